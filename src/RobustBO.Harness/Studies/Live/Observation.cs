using System.Text.Json.Serialization;
using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Studies.Live;

/// <summary>One function's value at one point, as the journal holds it.</summary>
/// <param name="Value">Null for a failed evaluation.</param>
/// <param name="Error">Why it failed, if that is known.</param>
internal sealed record Observation(
    string Function,
    IReadOnlyList<double> X,
    IReadOnlyList<double> U,
    double? Value,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Error = null)
{
    /// <summary>The same for two observations only if they are of one function at one point.</summary>
    [JsonIgnore]
    public string Key => KeyOf(Function, X, U);

    public static string KeyOf(Request request) => KeyOf(request.Function, request.X, request.U);

    public static Observation Of(string function, IReadOnlyList<double> x, IReadOnlyList<double> u, Outcome outcome) =>
        new(function, x, u, double.IsFinite(outcome.Value) ? outcome.Value : null, outcome.Error);

    // Adding zero turns −0 into 0.
    private static string KeyOf(string function, IEnumerable<double> x, IEnumerable<double> u) =>
        $"{string.Join(' ', x.Concat(u).Select(value => Numbers.Exact(value + 0.0)))} {function}";
}
