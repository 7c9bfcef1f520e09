using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>The keys <c>tolerance</c> and <c>cost</c>, each of which may be left out.</summary>
internal sealed record StopRules(double? Tolerance = null, double? Cost = null)
{
    public static StopRules None { get; } = new();

    public static StopRules Of(Problem problem) => new(problem.Tolerance, problem.Cost);

    public static StopRules Read(TomlValue? tolerance, TomlValue? cost) => new(
        tolerance?.AsNumber() is < 0 or >= 1
            ? throw tolerance.Error(
                $"the tolerance must be a share from 0 to below 1, but is {tolerance.AsSetting()}",
                "Give 0.01 for 1%, or 0 to spend every call.")
            : tolerance?.AsNumber(),
        cost?.AsPositive());

    /// <summary>These rules, with the other's in place of those that are left out.</summary>
    public StopRules Over(StopRules? other) => new(Tolerance ?? other?.Tolerance, Cost ?? other?.Cost);

    /// <summary>Null if both are left out, so that nothing is stored of them.</summary>
    public StopRules? IfAny() => this == None ? null : this;

    /// <summary>Those that are given, as a file states them.</summary>
    public IEnumerable<string> Lines() => new[] { (Key: "tolerance", Value: Tolerance), (Key: "cost", Value: Cost) }
        .Where(rule => rule.Value is not null).Select(rule => Invariant($"{rule.Key} = {rule.Value}"));
}
