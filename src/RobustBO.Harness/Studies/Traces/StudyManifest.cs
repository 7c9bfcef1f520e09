using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>The content of study.json: what was to be run, on which definitions, and by which build.</summary>
internal sealed record StudyManifest(int Format, Provenance Provenance, IReadOnlyList<ProblemRecord> Problems)
{
    public const int CurrentFormat = 2;

    /// <summary>How it is written, also inside other files.</summary>
    public static JsonSerializerOptions JsonOptions { get; } = new(ManifestJson.Default.Options)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Every planned run, in the study's own order.</summary>
    public IEnumerable<RunKey> Runs() =>
        from problem in Problems
        from variant in problem.Variants
        from seed in variant.Seeds
        select new RunKey(problem.Name, variant.Name, seed);

    public ProblemRecord Problem(string name) => Problems.First(problem => problem.Name == name);

    /// <summary>Whether the two studies' runs may share a folder.</summary>
    public bool IsOfSameBuild(StudyManifest other) =>
        (Format, Provenance.Algorithm) == (other.Format, other.Provenance.Algorithm);

    public string ToJson() => JsonSerializer.Serialize(this, JsonOptions) + "\n";

    public static StudyManifest FromJson(string json, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            if (document.RootElement.GetProperty("format").GetInt32() is > CurrentFormat and var format)
                throw InputException.NewerFormat(path, format, CurrentFormat);
            var manifest = document.Deserialize<StudyManifest>(JsonOptions)!;
            return manifest.Problems.All(problem => problem?.Variants.All(variant => variant is not null) == true)
                ? manifest
                : throw new JsonException();
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                path, "the study's description is truncated or damaged", "Restore it, or run with --fresh.", error);
        }
    }
}

/// <summary>A problem as a study ran it, readable without loading or compiling it.</summary>
/// <param name="ObjectiveRange">The spread of the mean objective over the box; null when the functions are not cheap.</param>
/// <param name="ScoringSamples">The cap on the scoring sample; 0 when the true columns are null.</param>
/// <param name="Origin">Null for a problem made of lambdas.</param>
/// <param name="Format">That of its file.</param>
/// <param name="Calls">The cap on all calls, which replaces <paramref name="Budget"/>.</param>
/// <param name="InitialIsFree">Whether the algorithm may choose another size than <paramref name="Initial"/>.</param>
/// <param name="Simulators">Their names, in format 2.</param>
internal sealed record ProblemRecord(
    string Name,
    string Fingerprint,
    double Alpha,
    int Initial,
    int Budget,
    bool Maximize,
    IReadOnlyList<DesignRecord> Design,
    IReadOnlyList<UncertainRecord> Uncertain,
    double ObjectiveCost,
    IReadOnlyList<ConstraintRecord> Constraints,
    Optimum? Optimum,
    double? ObjectiveRange,
    int ScoringSamples,
    ProblemOrigin? Origin,
    IReadOnlyList<VariantRecord> Variants,
    int Format = 1,
    int? Calls = null,
    bool InitialIsFree = false,
    IReadOnlyList<string>? Simulators = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] StopRules? Rules = null)
{
    public const int CurrentFormat = 2;

    [JsonIgnore]
    public bool IsScored => ScoringSamples > 0;

    /// <summary>The origin with its fitted laws. A study that was stored without them has their texts.</summary>
    [JsonIgnore]
    public ProblemOrigin? FittedOrigin => Origin is { Laws: null }
        ? Origin with { Laws = Uncertain.ToDictionary(input => input.Name, input => new FittedLaw(input.Distribution)) }
        : Origin;

    /// <summary>Whether its designs were judged by each target's own α, and not by one joint reliability.</summary>
    [JsonIgnore]
    public bool HasTargets => Format > 1;

    [JsonIgnore]
    public DigestScope Digested => DigestScope.Of(Format);

    public VariantRecord Variant(string name) => Variants.First(variant => variant.Name == name);
}

/// <summary>What a run's digest covers: the tables and columns that there were when its problem's format was new.</summary>
internal sealed record DigestScope(bool CoversCalls, string[] OmittedColumns)
{
    public static DigestScope Whole { get; } = new(true, []);

    public static DigestScope Of(int format) =>
        format > 1 ? Whole
        : new(false, ["calls", "graded_regret", "failure_ratio", "verdict", "objective_covered", "reliability_covered"]);
}

internal sealed record DesignRecord(string Name, double Min, double Max);

/// <param name="Low">With <paramref name="High"/>, its range, or its α/50 and 1 − α/50 quantiles where it is unbounded.</param>
internal sealed record UncertainRecord(string Name, string Distribution, double Low, double High);

internal sealed record ConstraintRecord(string Name, double Cost);

/// <param name="Custom">Whether it is a user's own algorithm, which cannot be rebuilt from its settings.</param>
/// <param name="Build">Identifies the compiled code that its runs depend on. In format 1, the study's does.</param>
/// <param name="Assigned">The settings that a sweep or a flag gave to a program, in place of its file's.</param>
internal sealed record VariantRecord(
    string Name,
    IReadOnlyDictionary<string, string> Settings,
    [property: JsonConverter(typeof(SeedsJsonConverter))] IReadOnlyList<int> Seeds,
    bool Custom = false,
    string? Build = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? StudyFile = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] SweepPoint? Sweep = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyDictionary<string, string>? Assigned = null);

/// <summary>A variant's place in a sweep.</summary>
/// <param name="Of">The sweep's name.</param>
/// <param name="Values">Of the swept settings, as <c>--set</c> would give them.</param>
internal sealed record SweepPoint(string Of, IReadOnlyDictionary<string, string> Values);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(StudyManifest))]
internal sealed partial class ManifestJson : JsonSerializerContext;
