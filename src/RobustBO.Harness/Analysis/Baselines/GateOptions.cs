namespace RobustBO.Harness.Baselines;

/// <summary>What counts as a regression. A change must be both significant and larger than its margin.</summary>
public sealed record GateOptions
{
    /// <summary>Fail on any run that differs from the baseline's.</summary>
    public bool Exact { get; init; }

    /// <summary>
    /// The rise in mean curve area that is tolerated, in decades of regret: 0.3 is twice the regret throughout.
    /// </summary>
    public double AreaMargin { get; init => field = Above(0, value, "The area margin"); } = 0.25;

    /// <summary>The rise in the recommendation's mean log10 regret that is tolerated.</summary>
    public double RecommendationMargin { get; init => field = Above(0, value, "The recommendation margin"); } = 0.3;

    /// <summary>The fall in the share of truly feasible recommendations that is tolerated.</summary>
    public double FeasibleMargin { get; init => field = Above(0, value, "The feasible margin"); } = 0.1;

    /// <summary>The ratio of run times that is tolerated; null reports time without gating on it.</summary>
    public double? MaxSlowdown { get; init => field = value is { } ratio ? Above(1, ratio, "The slowdown") : null; }

    private static double Above(int least, double value, string name) => value > least && double.IsFinite(value)
        ? value
        : throw new ArgumentException(FormattableString.Invariant($"{name} must be a number above {least}, not {value}."));
}
