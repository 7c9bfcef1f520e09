using System.Text;
using RobustBO.Harness.Baselines;
using static System.FormattableString;

namespace RobustBO.Cli;

/// <summary>The flags and the ending that <c>verify</c> and <c>compare</c> share.</summary>
internal sealed class GateFlags
{
    private static readonly GateOptions Defaults = new();

    private readonly Option<bool> exact = new("--exact") { Description = "Fail on any run that differs." };

    private readonly Flag<GateFormat> format = new("--format", "table|markdown|json|junit", "How to print the verdicts.");

    private readonly Flag<string> junit = new("--junit", "FILE", "Also write them as JUnit XML.");

    private readonly (Option<string> Flag, Func<GateOptions, double, GateOptions> Set)[] limits =
    [
        (Limit("--area-margin", Invariant($"The tolerated rise in curve area, in decades. Default: {Defaults.AreaMargin}.")),
            (options, value) => options with { AreaMargin = value }),
        (Limit("--recommendation-margin", Invariant($"The same for the answer. Default: {Defaults.RecommendationMargin}.")),
            (options, value) => options with { RecommendationMargin = value }),
        (Limit("--feasible-margin", Invariant($"The tolerated fall in the feasible share. Default: {Defaults.FeasibleMargin}.")),
            (options, value) => options with { FeasibleMargin = value }),
        (Limit("--max-slowdown", "Also fail when runs take more than this many times as long."),
            (options, value) => options with { MaxSlowdown = value }),
    ];

    public Command AddTo(Command command)
    {
        foreach (var option in (Option[])[exact, format, junit, .. limits.Select(limit => limit.Flag)])
            command.Add(option);
        return command;
    }

    public GateOptions Read(ParseResult parse) => limits.Aggregate(
        Defaults with { Exact = parse.GetValue(exact) },
        (options, limit) => parse.Number(limit.Flag) is { } value
            ? InputException.At(limit.Flag.Name, () => limit.Set(options, value))
            : options);

    public int Conclude(ParseResult parse, GateResult result)
    {
        parse.Output().Write(result.ToString(parse.GetValue(format)));
        if (parse.GetValue(junit) is { Length: > 0 } path)
            AtomicFile.Write(path, Encoding.UTF8.GetBytes(result.ToString(GateFormat.JUnit)), durable: false);
        return result.Regressed ? ExitCode.Failed : result.Passed ? ExitCode.Done : ExitCode.CannotTell;
    }

    private static Flag<string> Limit(string name, string description) => new(name, "X", description);
}
