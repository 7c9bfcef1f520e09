using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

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
    /// <summary>What a 99% interval leaves out on each side.</summary>
    public const double Tail = 0.005;

    /// <summary>The probability as a share of α.</summary>
    public double Usage => Failure.Value / Target.Alpha;

    /// <summary>By the estimate alone.</summary>
    public bool IsMet => Failure.Value <= Target.Alpha;

    public DesignVerdict Verdict =>
        Interval.Upper <= Target.Alpha ? DesignVerdict.Yes
        : Interval.Lower > Target.Alpha ? DesignVerdict.No
        : DesignVerdict.Undecided;

    /// <summary>The exact interval of Clopper and Pearson: the probabilities at which the count lies in neither tail.</summary>
    public static Interval Binomial(int failures, int runs)
    {
        static double Root(Func<double, double> tail) =>
            Math.Exp(Bisection.FindRoot(t => tail(Math.Exp(t)) - Tail, -60, 0, 1e-10));
        return new(
            failures == 0 ? 0 : Root(p => Tails(failures, runs, p).AtLeast),
            failures == runs ? 1 : Root(p => Tails(failures, runs, p).AtMost));
    }

    /// <summary>The binomial chances of at most and at least that many failures, which need not be a whole number.</summary>
    public static (double AtMost, double AtLeast) Tails(double failures, double runs, double probability) => (
        failures >= runs ? 1 : 1 - Beta.CDF(failures + 1, runs - failures, probability),
        failures <= 0 ? 1 : Beta.CDF(failures, runs - failures + 1, probability));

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
internal sealed record Assessment(
    Measurement Objective, IReadOnlyList<TargetAssessment> Targets, IReadOnlyList<string> BrokenRules)
{
    /// <summary>By the estimates alone. <see cref="Verdict"/> allows for their errors.</summary>
    public bool IsFeasible => IsWithin(1);

    public DesignVerdict Verdict =>
        BrokenRules.Count > 0 || Targets.Any(target => target.Verdict == DesignVerdict.No) ? DesignVerdict.No
        : double.IsFinite(Objective.Value) && Targets.All(target => target.Verdict == DesignVerdict.Yes) ? DesignVerdict.Yes
        : DesignVerdict.Undecided;

    /// <summary>The largest sample that any target took.</summary>
    public int Samples => Targets.Max(target => target.Samples);

    /// <summary>The target that uses the largest share of its α.</summary>
    public TargetAssessment Tightest => Targets.MaxBy(target => target.Usage)!;

    /// <summary>That of the tightest target.</summary>
    public Measurement Reliability => Tightest.Failure with { Value = 1 - Tightest.Failure.Value };

    /// <summary>Whether the rules hold, and no probability of failure is above that multiple of its α.</summary>
    public bool IsWithin(double factor) => BrokenRules.Count == 0
        && double.IsFinite(Objective.Value)
        && Targets.All(target => target.Failure.Value <= factor * target.Target.Alpha);
}
