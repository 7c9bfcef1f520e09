using System.Text.Json;
using System.Text.Json.Serialization;
using static System.FormattableString;

namespace RobustBO;

/// <summary>What the stored states of all methods share. Version 1 holds evaluations of functions, and version 2 calls.</summary>
internal static class StateFormat
{
    public const int NewestVersion = 2;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
    };

    public static string Write<T>(T state) => JsonSerializer.Serialize(state, Json);

    public static T Parse<T>(string state) =>
        JsonSerializer.Deserialize<T>(state, Json) ?? throw new JsonException("It is empty.");

    public static int VersionOf(string state) => Parse<Versioned>(state).FormatVersion;

    public static Optimizer Read(Problem problem, string state, Func<Header, Optimizer> restore)
    {
        try
        {
            if (VersionOf(state) is > NewestVersion and var version)
                throw new InvalidDataException($"The saved optimizer has format version {version}; update RobustBO to open it.");
            var (header, described) = (Parse<Header>(state), Describe(problem));
            if (!header.Problem.SequenceEqual(described))
            {
                var difference = header.Problem.Except(described).FirstOrDefault() ?? "other variables or functions";
                throw new InvalidDataException($"The saved optimizer belongs to another problem, which had {difference}.");
            }

            return restore(header);
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InvalidDataException($"The saved optimizer is damaged: {error.Message}", error);
        }
    }

    /// <summary>What must stay the same of a problem. A problem that version 1 could hold keeps its lines.</summary>
    public static string[] Describe(Problem problem) =>
    [
        Invariant($"alpha {problem.Alpha}"),
        $"sense {problem.Sense}",
        .. problem.Design.Select(v => Invariant($"design {v.Name} from {v.Min} to {v.Max}")),
        .. problem.Uncertain.Select(v => $"uncertain {v.Name} {v.Text}"),
        .. problem.Correlations.Select(c => Invariant($"correlation {c.Rho} of {c.First} and {c.Second}")),
        .. problem.Constraints.Select(c => $"constraint {c.Name}"),
        .. problem.Design.Where(v => v.LogScale).Select(v => $"a log scale for {v.Name}"),
        .. problem.Design.Where(v => v.Values.Count > 0)
            .Select(v => $"{v.Name} among {string.Join(' ', v.Values.Select(value => Invariant($"{value}")))}"),
        .. problem.Simulators.Select(s =>
            $"simulator {s.Name} from {string.Join(' ', s.Inputs)} to {string.Join(' ', s.Outputs)}"),
        .. problem.Simulators.SelectMany(s => s.Derived).Select(input => $"{input.Key} = {input.Value}"),
        .. problem.Functions.Where(f => f.Formula is not null).Select(f => $"{f.Name} = {f.Formula}"),
        .. problem.Functions.Where(f => (f.Alpha ?? f.Quantile ?? f.Sds) is not null)
            .Select(f => Invariant($"{f.Name} with alpha {f.Alpha}, quantile {f.Quantile}, sds {f.Sds}")),
    ];

    internal sealed record Header(string[] Problem, string Variant, IReadOnlyDictionary<string, string> Settings, int Seed);

    private sealed record Versioned(int FormatVersion);
}
