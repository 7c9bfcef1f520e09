namespace RobustBO.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>A regression, or a run that failed.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;

    /// <summary>Too few seeds, or the problems differ.</summary>
    public const int CannotTell = 3;

    /// <summary>What shells report for Ctrl-C.</summary>
    public const int Interrupted = 130;
}
