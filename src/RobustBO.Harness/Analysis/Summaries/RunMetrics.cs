namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>
/// The best truly feasible design so far, from the moment when it changed. Where <see cref="ProblemFacts.Graded"/>, it is the
/// recommendation, and its loss the graded regret.
/// </summary>
/// <param name="Spent">The budget used, in <see cref="ProblemFacts.BudgetUnit"/>.</param>
/// <param name="Loss">Its regret or, with no known optimum, its objective signed so that lower is better.</param>
/// <param name="Distance">To the optimum, in the unit box; NaN with no known optimum.</param>
internal readonly record struct CurvePoint(int Spent, double Cost, double Loss, double Distance)
{
    /// <summary>Before any feasible design has been found.</summary>
    public static CurvePoint None { get; } = new(0, 0, double.PositiveInfinity, double.PositiveInfinity);
}

/// <summary>All that summaries and the regression gate need of one run. A baseline stores it.</summary>
internal sealed record RunMetrics
{
    public required int Seed { get; init; }

    public bool Failed { get; init; }

    /// <summary>Of the recommendation, in the sense of <see cref="CurvePoint.Loss"/>; null if there is none.</summary>
    public double? Loss { get; init; }

    /// <summary>Of the recommendation; null if there is none.</summary>
    public double? Reliability { get; init; }

    public bool Feasible { get; init; }

    /// <summary>After the initial design: of the objective, and then of each constraint.</summary>
    public required IReadOnlyList<int> Calls { get; init; }

    public double Cost { get; init; }

    public double Seconds { get; init; }

    /// <summary>Empty for a failed run, which therefore ranks last.</summary>
    public required IReadOnlyList<CurvePoint> Curve { get; init; }

    public required string Digest { get; init; }

    /// <summary>See <see cref="StepMarks"/>.</summary>
    public required string Steps { get; init; }

    /// <summary>Null for a run that was stored in format 1.</summary>
    public RunGrades? Grades { get; init; }

    public CurvePoint After(int spent) => Curve.LastOrDefault(point => point.Spent <= spent, CurvePoint.None);

    public CurvePoint AfterCost(double cost) => Curve.LastOrDefault(point => point.Cost <= cost, CurvePoint.None);

    public CurvePoint Final() => Curve.Count > 0 ? Curve[^1] : CurvePoint.None;

    /// <summary>The recommendation's loss, and +∞ unless it is feasible.</summary>
    public double FeasibleLoss() => Feasible && Loss is { } loss ? loss : double.PositiveInfinity;

    /// <summary>The budget used when the loss first reached the target; +∞ if it never did.</summary>
    public double SpentToReach(double target) =>
        Curve.Where(point => point.Loss <= target).Select(point => (double)point.Spent).FirstOrDefault(double.PositiveInfinity);

    /// <summary>A constraint's share of the constraint evaluations; NaN if there were none.</summary>
    public double Share(int constraint) => (double)Calls[constraint + 1] / Calls.Skip(1).Sum();
}
