using System.Text.Json;
using System.Text.Json.Serialization;
using RobustBO.Harness.Analysis.Summaries;

namespace RobustBO.Harness.Analysis.Baselines;

/// <summary>A run's line in a baseline file. Its names and their meanings are part of the format.</summary>
/// <param name="Area">For people who read the file; it follows from the curve.</param>
/// <param name="Curve">A checkpoint at every change: the budget used, the cost, the loss and the distance.</param>
internal sealed record StoredRun(
    string Problem,
    string Variant,
    int Seed,
    string Status,
    double Area,
    double? Loss,
    double? Reliability,
    bool Feasible,
    IReadOnlyList<int> Calls,
    double Cost,
    double Seconds,
    IReadOnlyList<double?[]> Curve,
    string Digest,
    string Steps,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] RunGrades? Grades = null)
{
    public static StoredRun Of(ProblemResults problem, string variant, RunMetrics run) => new(
        problem.Name,
        variant,
        run.Seed,
        run.Failed ? Studies.Traces.Status.Failed : Studies.Traces.Status.Ok,
        Math.Round(problem.Area(run), 4),
        run.Loss,
        run.Reliability,
        run.Feasible,
        run.Calls,
        run.Cost,
        run.Seconds,
        [.. run.Curve.Select(at => new double?[] { at.Spent, at.Cost, at.Loss, double.IsNaN(at.Distance) ? null : at.Distance })],
        run.Digest,
        run.Steps,
        run.Grades);

    public RunMetrics ToMetrics() => new()
    {
        Seed = Seed,
        Failed = Status == Studies.Traces.Status.Failed,
        Loss = Loss,
        Reliability = Reliability,
        Feasible = Feasible,
        Calls = Calls,
        Cost = Cost,
        Seconds = Seconds,
        Curve =
        [
            .. Curve.Select(at => at is [{ } spent, { } cost, { } loss, var distance]
                ? new CurvePoint((int)spent, cost, loss, distance ?? double.NaN)
                : throw new JsonException()),
        ],
        Digest = Digest,
        Steps = Steps,
        Grades = Grades is null || Grades.CallsToTargets.Count == RunGrades.Targets.Count ? Grades : throw new JsonException(),
    };
}
