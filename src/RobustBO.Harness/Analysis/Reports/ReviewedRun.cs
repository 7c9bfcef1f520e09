using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What the models say of a design, with no margin for their errors.</summary>
/// <param name="Failures">Each target's failure probability.</param>
/// <param name="Broken">The constraints that belong to no target, and do not hold.</param>
internal sealed record Appraisal(Band Objective, double[] Failures, string[] Broken)
{
    public bool Meets(Problem problem) =>
        Broken.Length == 0 && Failures.Zip(problem.Targets).All(pair => pair.First <= pair.Second.Alpha);
}

/// <summary>An optimisation as its design review sees it. Nothing here calls a simulator or reads a stand-in.</summary>
internal sealed class ReviewedRun(Optimization live, CancellationToken cancellation)
{
    /// <summary>The most figures of one kind, so that a page stays bounded.</summary>
    public const int MostFigures = 12;

    public CancellationToken Cancellation => cancellation;

    public Optimization Live => live;

    public Problem Problem { get; } = live.Problem;

    public IReadOnlyList<Evaluation> Calls { get; } = live.Evaluations;

    public Recommendation Best { get; } = live.Optimizer.Recommend();

    /// <summary>Null under the paper's method, or with too few values.</summary>
    public SurrogateReview? Review { get; } = live.Optimizer.Review;

    public bool HasDesign => OptimizationResult.IsPrediction(live, Best);

    /// <summary>The present design; null if no variable has a start.</summary>
    public double[]? Start => Problem.Design.Any(variable => variable.Start is not null)
        ? [.. Problem.Design.Select(variable => variable.Present)]
        : null;

    public static bool HasCrashed(Evaluation call) => !call.Outputs.All(double.IsFinite);

    public static string NameOf(ReliabilityTarget target) => target.Constraints.Count <= 3
        ? string.Join(" + ", target.Constraints)
        : $"{Count(target.Constraints.Count, "constraint")} together";

    /// <summary>A user's name in a sentence, where it could be taken for one of its words.</summary>
    public static string Quoted(string name) => $"‘{name}’";

    public static string Quoted(ReliabilityTarget target) => Quoted(NameOf(target));

    public static string Count(int count, string noun) => $"{Numbers.Whole(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A name that fits along a small panel.</summary>
    public static string Short(string name) => Chart.Label(name, longest: 22);

    /// <summary>The sentence that owns up to a cut, if there was one.</summary>
    public static string[] Cut(int all, int most, string what) =>
        all > most ? [$"Of the {Numbers.Whole(all)} {what}, the first {Numbers.Whole(most)} are drawn."] : [];

    /// <summary>The constraints that bind, as a sentence; null if none does.</summary>
    public string? Binding => Best.BindingConstraints.Count == 0
        ? null
        : $"The design is limited by {string.Join(", then ", Best.BindingConstraints.Select(Quoted))}.";

    public ReliabilityTarget? TargetOf(ProblemFunction constraint) =>
        Problem.Targets.FirstOrDefault(target => target.Constraints.Contains(constraint.Name));

    /// <summary>How much better the second objective is than the first, in the problem's sense.</summary>
    public double Gain(double from, double to) => live.Definition.Sign * (from - to);

    /// <summary>Each limit that a design misses, as a clause.</summary>
    public string[] Faults(Appraisal design) =>
    [
        .. design.Broken.Select(name => $"it breaks {Quoted(name)}"),
        .. from pair in Problem.Targets.Zip(design.Failures)
           where !(pair.Second <= pair.First.Alpha)
           select $"{Quoted(pair.First)} fails with probability {Cell.Round(pair.Second)}, "
               + $"where {Cell.Round(pair.First.Alpha)} is allowed",
    ];

    /// <summary>A quantity's name as it fits along an axis, with its unit.</summary>
    public string Axis(string name) => Short(name).Titled(Problem.UnitOf(name) is { } unit ? Short(unit) : null);

    public Appraisal Appraise(IReadOnlyList<double> x)
    {
        Cancellation.ThrowIfCancellationRequested();
        var (objective, (low, high)) = Review!.Objective(x);
        var values = Review.Draws(x, count: 2).Functions;
        var broken = Problem.Constraints.Where(g => TargetOf(g) is null && !values[g.Name].All(value => value <= 0));
        return new Appraisal(new Band(objective, low, high), Review.Failures(x), [.. broken.Select(g => g.Name)]);
    }
}
