using System.Text.Json.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>One call of one simulator, with its raw outputs: a row of the calls table. An opaque function is its own.</summary>
internal sealed record CallRow
{
    [JsonPropertyName("problem")]
    public string Problem { get; init; } = "";

    [JsonPropertyName("variant")]
    public string Variant { get; init; } = "";

    [JsonPropertyName("seed")]
    public int Seed { get; init; }

    [JsonPropertyName("step")]
    public int Step { get; init; }

    [JsonPropertyName("simulator")]
    public string Simulator { get; init; } = "";

    /// <summary>Failed if any output is.</summary>
    [JsonPropertyName("status")]
    public string Status { get; init; } = "";

    [JsonPropertyName("error")]
    public string? Error { get; init; }

    /// <summary>With <see cref="U"/>, the point that the call was chosen for.</summary>
    [JsonPropertyName("x")]
    public double[] X { get; init; } = [];

    [JsonPropertyName("u")]
    public double[] U { get; init; } = [];

    [JsonPropertyName("input_names")]
    public string[] InputNames { get; init; } = [];

    [JsonPropertyName("inputs")]
    public double[] Inputs { get; init; } = [];

    [JsonPropertyName("output_names")]
    public string[] OutputNames { get; init; } = [];

    /// <summary>NaN for each that failed.</summary>
    [JsonPropertyName("outputs")]
    public double[] Outputs { get; init; } = [];

    /// <summary>The call that an evaluation of an opaque function was.</summary>
    public static CallRow Of(EvaluationRow row, string[] variables) => new()
    {
        Problem = row.Problem,
        Variant = row.Variant,
        Seed = row.Seed,
        Step = row.Step,
        Simulator = row.Function,
        Status = row.Status,
        Error = row.Error,
        X = row.X,
        U = row.U,
        InputNames = variables,
        Inputs = [.. row.X, .. row.U],
        OutputNames = [row.Function],
        Outputs = [row.Value ?? double.NaN],
    };
}
