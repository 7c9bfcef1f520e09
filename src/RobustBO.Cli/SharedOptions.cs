namespace RobustBO.Cli;

internal enum ResultFormat
{
    Table,
    Json,
}

/// <summary>Arguments and flags that several commands take.</summary>
internal static class SharedOptions
{
    public static Argument<string> Problem() =>
        new("problem") { Description = "A registered name, or the path of a problem file." };

    public static Argument<string> Folder() => new("dir") { Description = "A folder that 'run' wrote." };

    public static Flag<int?> Jobs() => new("--jobs", "N", "The cap on all threads. Default: every core.");

    public static Flag<string> Cost() =>
        new("--cost", "C", "The cap on the sum of the calls' costs. Alone, it lifts the default cap on calls.");

    public static Flag<string> Tolerance() => new(
        "--tolerance", "SHARE", "auto stops within this share of the best possible. Default: 0.002; 0 spends every call.");

    public static Flag<string> Design() => new("--x", "X", "The design, as in 1.5,IPE400. Default: each variable's start.");

    public static Flag<string> Sheet() => new("--sheet", "NAME", "The sheet to read, if a workbook has several.");

    public static Flag<ResultFormat> Format() => new("--format", "table|json", "How to print the result.");
}
