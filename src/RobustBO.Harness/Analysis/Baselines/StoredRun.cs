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

    /// <summary>Reads a line. The serializer would spend longer on compiling itself than on a thousand runs.</summary>
    public static RunMetrics Read(JsonElement line) => new()
    {
        Seed = line.GetProperty("seed").GetInt32(),
        Failed = line.GetProperty("status").ValueEquals(Studies.Traces.Status.Failed),
        Loss = Number(line.GetProperty("loss")),
        Reliability = Number(line.GetProperty("reliability")),
        Feasible = line.GetProperty("feasible").GetBoolean(),
        Calls = Items(line.GetProperty("calls"), count => count.GetInt32()),
        Cost = line.GetProperty("cost").GetDouble(),
        Seconds = line.GetProperty("seconds").GetDouble(),
        Curve = Items(line.GetProperty("curve"), at => at.GetArrayLength() == 4
            ? new CurvePoint((int)at[0].GetDouble(), at[1].GetDouble(), at[2].GetDouble(), Number(at[3]) ?? double.NaN)
            : throw new JsonException()),
        Digest = line.GetProperty("digest").GetString() ?? throw new JsonException(),
        Steps = line.GetProperty("steps").GetString() ?? throw new JsonException(),
        Grades = line.TryGetProperty("grades", out var grades) && !IsNull(grades) ? ReadGrades(grades) : null,
    };

    private static RunGrades ReadGrades(JsonElement grades) => new(
        grades.GetProperty("calls").GetInt32(),
        grades.GetProperty("claimed").GetBoolean(),
        grades.GetProperty("assured").GetBoolean(),
        grades.GetProperty("denied").GetBoolean(),
        Flag(grades.GetProperty("truly_feasible")),
        Number(grades.GetProperty("failure_ratio")),
        Number(grades.GetProperty("graded_regret")),
        Number(grades.GetProperty("relative_regret")),
        Flag(grades.GetProperty("objective_covered")),
        Flag(grades.GetProperty("reliability_covered")),
        Items(grades.GetProperty("calls_to_targets"), Count) is var calls && calls.Length == RunGrades.Targets.Count
            ? calls
            : throw new JsonException(),
        Count(grades.GetProperty("calls_to_graded_target")));

    private static T[] Items<T>(JsonElement list, Func<JsonElement, T> read)
    {
        var (items, index) = (new T[list.GetArrayLength()], 0);
        foreach (var item in list.EnumerateArray())
            items[index++] = read(item);
        return items;
    }

    private static bool IsNull(JsonElement value) => value.ValueKind == JsonValueKind.Null;

    private static double? Number(JsonElement value) => IsNull(value) ? null : value.GetDouble();

    private static int? Count(JsonElement value) => IsNull(value) ? null : value.GetInt32();

    private static bool? Flag(JsonElement value) => IsNull(value) ? null : value.GetBoolean();
}
