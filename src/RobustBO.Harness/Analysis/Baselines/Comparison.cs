namespace RobustBO.Harness.Baselines;

/// <summary>How a variant's runs on one problem stand against the baseline's.</summary>
public enum Verdict
{
    /// <summary>Every run made the same evaluations and recommendations.</summary>
    Identical,

    /// <summary>The curve area is shown to be no worse than its margin allows, and nothing regressed.</summary>
    Equivalent,

    /// <summary>As <see cref="Equivalent"/>, and some measure is significantly better by more than its margin.</summary>
    Improved,

    /// <summary>Some measure is significantly worse by more than its margin, or more runs fail or claim falsely.</summary>
    Regressed,

    /// <summary>The seeds show neither a regression nor equivalence.</summary>
    Inconclusive,

    /// <summary>The problem has changed, or runs are missing.</summary>
    Incomparable,

    /// <summary>A run differs from the baseline's, and <see cref="GateOptions.Exact"/> was asked for.</summary>
    Diverged,
}

/// <summary>The change in one measure, paired by seed. Above 0 is worse.</summary>
/// <param name="Mean">The mean change.</param>
/// <param name="Interval">Its 90% interval, so that each end is a one-sided 95% bound.</param>
/// <param name="PWorse">The p-value for a change for the worse, corrected for the number of tests.</param>
/// <param name="PBetter">The same for a change for the better.</param>
public sealed record Effect(double Mean, Interval Interval, double PWorse, double PBetter);

/// <summary>The verdict on one problem and variant, with its evidence. The effects are null where no test was made.</summary>
public sealed record Comparison
{
    internal Comparison(string problem, string variant) => (Problem, Variant) = (problem, variant);

    /// <summary>The problem's name.</summary>
    public string Problem { get; }

    /// <summary>The variant's name.</summary>
    public string Variant { get; }

    /// <summary>The verdict.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>Why, in a sentence.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>How many seeds both sides have.</summary>
    public int Seeds { get; internal init; }

    /// <summary>The rise in curve area, in decades of regret.</summary>
    public Effect? Area { get; internal init; }

    /// <summary>The rise in the recommendation's log10 regret, with infeasible ones counted beyond the cap.</summary>
    public Effect? Recommendation { get; internal init; }

    /// <summary>The rise in the share of recommendations that are not truly feasible.</summary>
    public Effect? Infeasible { get; internal init; }

    /// <summary>The geometric mean of the run times over the baseline's.</summary>
    public double? TimeRatio { get; internal init; }

    /// <summary>About how many seeds would settle an inconclusive case; null for any other verdict.</summary>
    public int? SeedsNeeded { get; internal init; }

    /// <summary>The variant's settings that differ from the baseline's.</summary>
    public IReadOnlyList<string> ChangedSettings { get; internal init; } = [];

    /// <summary>How many of the baseline's seeds the new study does not plan.</summary>
    internal int Omitted { get; init; }
}
