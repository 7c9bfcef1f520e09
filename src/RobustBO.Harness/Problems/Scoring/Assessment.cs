using MathNet.Numerics.Distributions;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>How a probability of failure was measured.</summary>
internal enum Estimator
{
    /// <summary>Counted among independent runs.</summary>
    Runs,

    /// <summary>Counted among scrambled Sobol points.</summary>
    Sampling,

    /// <summary>By <see cref="LineSample"/>.</summary>
    Lines,

    /// <summary>Taken as 0, since even widened draws never failed.</summary>
    Search,

    /// <summary>0 or 1, since nothing is uncertain.</summary>
    Exact,
}

/// <summary>A target's measured probability of failure, with its standard error and its 99% interval.</summary>
internal sealed record TargetAssessment(
    ReliabilityTarget Target, Measurement Failure, Interval Interval, Estimator Estimator, int Samples)
{
    public const double Confidence = 0.99;

    private const double Tail = (1 - Confidence) / 2;

    /// <summary>By the estimate alone.</summary>
    public bool IsMet => Failure.Value <= Target.Alpha;

    public Verdict Verdict =>
        Interval.Upper <= Target.Alpha ? Verdict.Yes : Interval.Lower > Target.Alpha ? Verdict.No : Verdict.Undecided;

    /// <summary>The exact interval of Clopper and Pearson.</summary>
    public static Interval Binomial(double failures, double runs) => new(
        failures <= 0 ? 0 : Beta.InvCDF(failures, runs - failures + 1, Tail),
        failures >= runs ? 1 : failures <= 0 ? 1 - Math.Pow(Tail, 1 / runs) : Beta.InvCDF(failures + 1, runs - failures, 1 - Tail));

    /// <summary>Student's interval from the replicates, widened on each side by some slack.</summary>
    public static Interval Around(Measurement failure, double slack = 0)
    {
        var margin = StudentT.InvCDF(0, 1, Draws.Replicates - 1, 1 - Tail) * failure.Error + slack;
        return new Interval(Math.Max(0, failure.Value - margin), Math.Min(1, failure.Value + margin));
    }
}

/// <summary>What the true functions say of one design.</summary>
/// <param name="Objective">Its mean, quantile, or mean and spread, as the problem asks; NaN if it is never finite.</param>
/// <param name="Targets">In the order of <see cref="Requirement.Of"/>.</param>
/// <param name="BrokenRules">The known rules that do not hold.</param>
internal sealed record Assessment(Measurement Objective, IReadOnlyList<TargetAssessment> Targets, IReadOnlyList<string> BrokenRules)
{
    /// <summary>By the estimates alone. <see cref="Verdict"/> allows for their errors.</summary>
    public bool IsFeasible => IsWithin(1);

    public Verdict Verdict =>
        BrokenRules.Count > 0 || Targets.Any(target => target.Verdict == Verdict.No) ? Verdict.No
        : double.IsFinite(Objective.Value) && Targets.All(target => target.Verdict == Verdict.Yes) ? Verdict.Yes
        : Verdict.Undecided;

    /// <summary>The target that uses the largest share of its α.</summary>
    public TargetAssessment Tightest => Targets.MaxBy(target => target.Failure.Value / target.Target.Alpha)!;

    /// <summary>That of the tightest target.</summary>
    public Measurement Reliability => Tightest.Failure with { Value = 1 - Tightest.Failure.Value };

    /// <summary>Whether the rules hold, and no probability of failure is above that multiple of its α.</summary>
    public bool IsWithin(double factor) => BrokenRules.Count == 0
        && double.IsFinite(Objective.Value)
        && Targets.All(target => target.Failure.Value <= factor * target.Target.Alpha);
}
