using System.Collections;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Scoring;

/// <summary>Fills in the true columns of one run's progress, and keeps track of its best truly feasible design.</summary>
/// <param name="range">The objective's spread over the box, if it is known.</param>
internal abstract class RunScorer(ProblemDefinition definition, double? range)
{
    private (double[] X, double Objective)? best;

    /// <summary>Of the design that was scored last.</summary>
    public TrueValues? Latest { get; private set; }

    protected static IEqualityComparer<double[]> SameDesign { get; } = EqualityComparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), x => StructuralComparisons.StructuralEqualityComparer.GetHashCode(x));

    /// <summary>Null when no optimum is known.</summary>
    protected GradedRegret? Grading { get; } =
        definition.Optimum is { } optimum ? new(optimum.Objective, optimum.Price, definition.Sign, range) : null;

    protected int Sign => definition.Sign;

    /// <summary>Takes note of a design that was evaluated.</summary>
    public virtual void Consider(double[] x)
    {
    }

    public ProgressRow Score(ProgressRow row, bool isFinal)
    {
        var truth = Latest = Measure(row.X, isFinal);
        var objective = double.IsFinite(truth.Objective.Value) ? truth.Objective.Value : (double?)null;
        var scored = row with
        {
            Objective = objective,
            Reliability = truth.Reliability.Value,
            BestObjective = best?.Objective,
            GradedRegret = truth.GradedRegret,
            FailureRatio = truth.FailureRatio,
        };
        if (definition.Optimum is not { } optimum)
            return scored;

        return scored with
        {
            Regret = Regret(objective, optimum.Objective),
            Distance = Distance(row.X, optimum.X),
            BestRegret = Regret(best?.Objective, optimum.Objective),
            BestDistance = best is var (x, _) ? Distance(x, optimum.X) : double.PositiveInfinity,
        };
    }

    protected abstract TrueValues Measure(double[] x, bool isFinal);

    protected bool Improves(double objective) => Sign * objective < (Sign * best?.Objective ?? double.PositiveInfinity);

    /// <summary>Takes note of a truly feasible design.</summary>
    protected void Offer(double[] x, double objective) => best = Improves(objective) ? (x, objective) : best;

    private double Regret(double? objective, double optimum) => Sign * objective - Sign * optimum ?? double.PositiveInfinity;

    // In the unit box, where any two rows of a catalogue are 1 apart.
    private double Distance(double[] x, IReadOnlyList<double> optimum) => Math.Sqrt(definition.Problem.Design
        .Select((variable, i) => variable.Catalogue is not null ? Math.Sign(x[i] - optimum[i])
            : variable.Min < variable.Max ? (x[i] - optimum[i]) / (variable.Max - variable.Min) : 0)
        .Sum(gap => gap * gap));
}

/// <summary>Scores by targets. One call does not evaluate a design, so the best is among the recommendations.</summary>
/// <param name="samples">The cap on the draws for one design.</param>
internal sealed class TargetScorer(
    ProblemDefinition definition, double? range, int samples, int threads, CancellationToken cancellation)
    : RunScorer(definition, range)
{
    /// <summary>Beyond this graded regret no target is near, so a rough look at the design will do.</summary>
    private const double LargestTarget = 0.1;

    /// <summary>For the steps whose feasibility a rough look leaves open.</summary>
    private static readonly Precision Closer =
        Precision.Rough with { Tolerance = 0.01, FewestDraws = 1 << 14, MostDraws = 1 << 18 };

    private readonly Dictionary<double[], Assessment> known = new(SameDesign);
    private readonly Func<double[], Assessment> rough = Gauge(definition, Precision.Rough, samples, threads, cancellation);
    private readonly Func<double[], Assessment> closer = Gauge(definition, Closer, samples, threads, cancellation);
    private readonly Func<double[], Assessment> fine = Gauge(definition, Precision.Fine, samples, threads, cancellation);
    private readonly bool isCheap = definition.IsCheap;

    protected override TrueValues Measure(double[] x, bool isFinal)
    {
        var assessment = isFinal && isCheap ? fine(x) : known.GetValueOrDefault(x) ?? (known[x] = Glance(x));
        var isSound = assessment.BrokenRules.Count == 0 && double.IsFinite(assessment.Objective.Value);
        if (assessment.IsWithin(TrueValues.LargestFeasibleRatio))
            Offer(x, assessment.Objective.Value);
        return new(assessment.Objective, assessment.Reliability, assessment.Tightest.Target, isSound, Grading?.Of(assessment));
    }

    private static Func<double[], Assessment> Gauge(
        ProblemDefinition definition, Precision precision, int samples, int threads, CancellationToken cancellation)
    {
        if (!definition.IsCheap)
            return x => DirectRuns.Measure(definition, x, samples, threads, warn: _ => { }, cancellation);
        var (fewest, most) = (Math.Min(precision.FewestDraws, samples), Math.Min(precision.MostDraws, samples));
        return new Assessor(definition, precision with { FewestDraws = fewest, MostDraws = most }, threads, cancellation).Measure;
    }

    private Assessment Glance(double[] x)
    {
        static bool IsInDoubt(TargetAssessment target) =>
            Math.Abs(target.Usage - TrueValues.LargestFeasibleRatio) < 3 * target.Failure.Error / target.Target.Alpha;
        var assessment = rough(x);
        return isCheap && Grading?.Of(assessment) <= LargestTarget && assessment.Targets.Any(IsInDoubt) ? closer(x) : assessment;
    }
}
