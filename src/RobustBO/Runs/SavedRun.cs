using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using static System.FormattableString;

namespace RobustBO;

/// <summary>The stored form of a <see cref="Run"/>. Its property names are the format, and must not change.</summary>
internal sealed record SavedRun(
    int FormatVersion,
    string[] Problem,
    string Variant,
    IReadOnlyDictionary<string, string> Settings,
    int Seed,
    int Step,
    int QuietSteps,
    SavedCall[] Calls,
    JsonElement Method)
{
    private const int Version = 3;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
    };

    public static string Write(Run run) => JsonSerializer.Serialize(
        new SavedRun(
            Version, Describe(run.Problem), run.Variant.Name, run.Variant.Settings, run.Seed, run.Step, run.QuietSteps,
            [.. run.Ledger.Calls.Select(SavedCall.Of)], run.Method.Save()),
        Json);

    /// <summary>A variant, if one is given, takes the place of the saved one.</summary>
    public static Run Read(Problem problem, string state, OptimizerOptions options, Variant? variant = null)
    {
        try
        {
            var json = JsonNode.Parse(state) as JsonObject ?? throw new JsonException("It is no JSON object.");
            var version = json["format_version"].Deserialize<int?>() ?? throw new JsonException("It has no format_version.");
            if (version > Version)
                throw new InvalidDataException($"The saved optimizer has format version {version}; update RobustBO to open it.");
            var saved = Parse<SavedRun>(ToJson(version < Version ? EarlierStates.Upgrade(json) : json));
            var described = Describe(problem);
            if (!saved.Problem.SequenceEqual(described))
            {
                var difference = saved.Problem.Except(described).FirstOrDefault() ?? "other variables or functions";
                throw new InvalidDataException($"The saved optimizer belongs to another problem, which had {difference}.");
            }

            var run = new Run(problem, variant ?? RobustBO.Variant.Restore(saved.Variant, saved.Settings), saved.Seed, options);
            run.Restore(saved);
            return run;
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InvalidDataException($"The saved optimizer is damaged: {error.Message}", error);
        }
    }

    public static JsonElement ToJson<T>(T part) => JsonSerializer.SerializeToElement(part, Json);

    public static T Parse<T>(JsonElement part) => part.Deserialize<T>(Json) ?? throw new JsonException("It is empty.");

    /// <summary>What must stay the same of a problem. These lines are stored, so they may only be added to.</summary>
    private static string[] Describe(Problem problem) =>
    [
        problem.HasTargets ? Invariant($"alpha {problem.Alpha}") : "no target",
        $"sense {problem.Sense}",
        .. problem.Design.Select(v => Invariant($"design {v.Name} from {v.Min} to {v.Max}")),
        .. problem.Uncertain.Select(v => $"uncertain {v.Name} {v.Text}"),
        .. problem.Correlations.Select(c => Invariant($"correlation {c.Rho} of {c.First} and {c.Second}")),
        .. problem.Constraints.Select(c => $"constraint {c.Name}"),
        .. problem.Design.Where(v => v.LogScale).Select(v => $"a log scale for {v.Name}"),
        .. problem.Design.Where(v => v.Values.Count > 0 && v.Catalogue is null)
            .Select(v => $"{v.Name} among {string.Join(' ', v.Values.Select(value => Invariant($"{value}")))}"),
        .. problem.Design.Where(v => v.Catalogue is not null).Select(v => $"the rows {v.Catalogue!.Digest} for {v.Name}"),
        .. problem.Simulators.Select(s =>
            $"simulator {s.Name} from {string.Join(' ', s.Inputs)} to {string.Join(' ', s.Declared.Select(y => y.Label))}"),
        .. problem.Simulators.Where(s => s.Approximates is not null).Select(s => $"{s.Name} approximates {s.Approximates}"),
        .. problem.Simulators.SelectMany(s => s.Derived).Select(input => $"{input.Key} = {input.Value}"),
        .. problem.Functions.Where(f => f.Formula is not null).Select(f => $"{f.Name} = {f.Formula}"),
        .. problem.Functions.Where(f => (f.Alpha ?? f.Quantile ?? f.Sds) is not null)
            .Select(f => Invariant($"{f.Name} with alpha {f.Alpha}, quantile {f.Quantile}, sds {f.Sds}")),
    ];
}

/// <summary>The stored form of a call, with no outputs while it is pending.</summary>
internal sealed record SavedCall(
    int Id, int Step, string Simulator, IReadOnlyList<double> X, IReadOnlyList<double> U, IReadOnlyList<double> Inputs,
    bool Requested, IReadOnlyList<double>? Outputs)
{
    public static SavedCall Of(Evaluation call) => new(
        call.Request.Id, call.Request.Step, call.Request.Function, call.Request.X, call.Request.U, call.Request.Inputs,
        call.Requested, call.IsPending ? null : call.Outputs);
}
