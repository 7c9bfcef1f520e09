using System.Text.Json.Serialization;
using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Optimisation.Records;

/// <summary>One call and what it gave, as the journal holds it. The property names are the format, and must not change.</summary>
/// <param name="Simulator">Its name, or that of a function with no formula.</param>
/// <param name="Inputs">What it read, in its own order.</param>
/// <param name="X">The design that the call was chosen for. Like u, it is empty where an import does not say.</param>
/// <param name="U">The uncertain inputs.</param>
/// <param name="Outputs">Null for each that failed. Empty where a call is taken back, to be made again.</param>
internal sealed record CallRecord(
    string Simulator,
    IReadOnlyList<double> Inputs,
    IReadOnlyList<double> X,
    IReadOnlyList<double> U,
    IReadOnlyList<double?> Outputs)
{
    /// <summary>The request that it answers; null for an import, and in format 1.</summary>
    public int? Id { get; init; }

    /// <summary>Why it failed, if that is known.</summary>
    public string? Error { get; init; }

    /// <summary>How long it took, if it was made from here.</summary>
    public double? Seconds { get; init; }

    /// <summary>The version of the client's function that made it, if the client gave one.</summary>
    public string? Version { get; init; }

    /// <summary>Whether it holds the finished value of the function of that name, and so no raw output.</summary>
    public bool OfFunction { get; init; }

    /// <summary>Whether it takes the place of an earlier record of the same call.</summary>
    public bool Replaces { get; init; }

    /// <summary>Whether the call that it takes back still counts against the cap, as one that is retried does.</summary>
    public bool Charged { get; init; }

    /// <summary>The same for two records only if they are of one simulator at the same inputs.</summary>
    [JsonIgnore]
    public string Key => KeyOf(Simulator, Inputs);

    /// <summary>The outputs, with NaN for each that failed.</summary>
    [JsonIgnore]
    public double[] Values => [.. Outputs.Select(output => output ?? double.NaN)];

    [JsonIgnore]
    public bool HasCrashed => Outputs.All(output => output is null);

    [JsonIgnore]
    public bool HasPoint => X.Count + U.Count > 0;

    public static string KeyOf(Request request) => KeyOf(request.Function, request.Inputs);

    // Adding zero turns −0 into 0.
    public static string KeyOf(string simulator, IEnumerable<double> inputs) =>
        $"{string.Join(' ', inputs.Select(value => Numbers.Exact(value + 0.0)))} {simulator}";

    public static CallRecord Of(Request request, IEnumerable<Outcome> outcomes) =>
        new CallRecord(request.Function, request.Inputs, request.X, request.U, []) { Id = request.Id }.Giving(outcomes);

    public static CallRecord OfValue(string function, IReadOnlyList<double> x, IReadOnlyList<double> u, Outcome outcome) =>
        new CallRecord(function, [.. x, .. u], x, u, []) { OfFunction = true }.Giving([outcome]);

    /// <summary>The records that no later one replaces, in the order of their recording.</summary>
    public static IReadOnlyList<CallRecord> Standing(IEnumerable<CallRecord> records)
    {
        List<CallRecord> standing = [];
        foreach (var record in records)
        {
            if (record.Replaces && record.PlaceIn(standing) is >= 0 and var place)
                standing.RemoveAt(place);
            if (record.Outputs.Count > 0)
                standing.Add(record);
        }

        return standing;
    }

    public CallRecord Giving(IEnumerable<Outcome> outcomes)
    {
        List<Outcome> all = [.. outcomes];
        var errors = string.Join("; ", all.Select(outcome => outcome.Error).OfType<string>().Distinct());
        return this with
        {
            Outputs = [.. all.Select(outcome => double.IsFinite(outcome.Value) ? outcome.Value : (double?)null)],
            Error = errors is "" ? null : errors,
        };
    }

    /// <summary>The record that takes this call back, which makes its request pending again.</summary>
    public CallRecord Withdrawn() => this with { Outputs = [], Error = null, Seconds = null, Replaces = true };

    private int PlaceIn(List<CallRecord> records)
    {
        bool IsHere(CallRecord other) => other.Simulator == Simulator && other.Inputs.SequenceEqual(Inputs);
        return records.FindLastIndex(other => other.Id == Id && IsHere(other)) is >= 0 and var place
            ? place
            : records.FindLastIndex(IsHere);
    }
}
