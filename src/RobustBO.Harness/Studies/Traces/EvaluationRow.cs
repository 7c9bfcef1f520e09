using System.Text.Json.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>One call of one function: a row of the evaluations table.</summary>
internal sealed record EvaluationRow
{
    [JsonPropertyName("problem")]
    public string Problem { get; init; } = "";

    [JsonPropertyName("variant")]
    public string Variant { get; init; } = "";

    [JsonPropertyName("seed")]
    public int Seed { get; init; }

    /// <summary>0 is the initial design.</summary>
    [JsonPropertyName("step")]
    public int Step { get; init; }

    [JsonPropertyName("function")]
    public string Function { get; init; } = "";

    [JsonPropertyName("x")]
    public double[] X { get; init; } = [];

    [JsonPropertyName("u")]
    public double[] U { get; init; } = [];

    [JsonPropertyName("value")]
    public double? Value { get; init; }

    [JsonPropertyName("status")]
    public string Status { get; init; } = "";

    /// <summary>Why the evaluation failed.</summary>
    [JsonPropertyName("error")]
    public string? Error { get; init; }
}
