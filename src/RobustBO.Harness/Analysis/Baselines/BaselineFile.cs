using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Baselines;

/// <summary>
/// A baseline as JSON, with a line for each run. Its checksum covers values alone, so a formatter does no harm.
/// </summary>
internal static class BaselineFile
{
    private const string Kind = "robustbo-baseline";
    private const int CurrentFormat = 2;
    private const int LargestFile = 1 << 29;
    private const string Remedy = "Restore it from version control, or write it again with 'robustbo record'.";

    private static readonly JsonSerializerOptions Compact = StoredJson.Options;
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public static void Write(Baseline baseline, string path)
    {
        var missing = baseline.Results.Problems.SelectMany(problem => problem.Variants).Sum(variant => variant.Unfinished);
        if (missing > 0)
            throw new InputException(baseline.Place, $"the study lacks {missing} of its runs", "Finish it with 'robustbo run'.");
        if (Path.Exists(path) && !IsReplaceable(path))
            throw new InputException(path, "this is no baseline, so it will not be replaced", "Give another file's name.");

        AtomicFile.Write(path, Encoding.UTF8.GetBytes(ToJson(baseline)), durable: true);
    }

    public static Baseline Read(string path) => Parse(TextFile.Read(path, LargestFile), path);

    /// <param name="path">What messages call it.</param>
    public static Baseline Parse(string text, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(text, new() { AllowDuplicateProperties = false });
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("kind", out var kind) || kind.ToString() != Kind)
                throw new InputException(path, "this is not a baseline", "Give a file that 'robustbo record' wrote.");
            if (root.TryGetProperty("format", out var format) && format.GetInt32() > CurrentFormat)
                throw InputException.NewerFormat(path, format.GetInt32(), CurrentFormat, "baseline");
            if (!root.TryGetProperty(BaselineChecksum.Key, out var checksum) || checksum.ToString() != BaselineChecksum.Of(root))
                throw new InputException(path, "the baseline has been edited: it does not match its checksum", Remedy);
            return Restore(root, path);
        }
        catch (Exception error) when (
            error is JsonException or InvalidOperationException or FormatException or ArgumentException or KeyNotFoundException)
        {
            var place = error is JsonException { LineNumber: { } line } ? $"{path}:{line + 1}" : path;
            throw new InputException(place, "the baseline is truncated or damaged", Remedy, error);
        }
    }

    private static bool IsReplaceable(string path) => File.Exists(path)
        && (new FileInfo(path).Length == 0
            || TextFile.Read(path, LargestFile).Contains($"\"{Kind}\"", StringComparison.Ordinal));

    private static string ToJson(Baseline baseline)
    {
        var runs =
            from problem in baseline.Results.Problems
            from variant in problem.Variants
            from run in variant.Runs
            select StoredRun.Of(problem, variant.Name, run);
        var content = new Content(
            Kind,
            baseline.Manifest.Format == 1 ? 1 : CurrentFormat,
            JsonNode.Parse(baseline.Manifest.ToJson())!,
            baseline.BuiltIn,
            baseline.Results.Problems.ToDictionary(problem => problem.Name, problem => problem.Scale),
            [.. runs]);
        var root = JsonSerializer.SerializeToNode(content, Compact)!.AsObject();
        root.Insert(2, BaselineChecksum.Key, BaselineChecksum.Of(JsonSerializer.SerializeToElement(root, Compact)));

        var members = root.Select(member => $"\"{member.Key}\": " + (member.Value is JsonArray lines
            ? $"[\n{string.Join(",\n", lines.Select(line => "  " + line!.ToJsonString(Compact)))}\n]"
            : member.Value!.ToJsonString(Indented)));
        return TableWriter.Lines("{", "  " + string.Join(",\n", members).Replace("\n", "\n  "), "}");
    }

    private static Baseline Restore(JsonElement root, string path)
    {
        var manifest = StudyManifest.FromJson(root.GetProperty("study").GetRawText(), path);
        var runs = new Dictionary<RunKey, RunMetrics>();
        foreach (var line in root.GetProperty("runs").EnumerateArray())
        {
            var run = StoredRun.Read(line);
            var key = new RunKey(line.GetProperty("problem").ToString(), line.GetProperty("variant").ToString(), run.Seed);

            // An outside algorithm's claim was once stored as a mere expectation.
            if (run.Grades is { Claimed: true } && manifest.Problem(key.Problem).Variant(key.Variant).Custom)
                run = run with { Grades = run.Grades with { Assured = true } };
            runs.Add(key, run);
        }

        RegretScale ScaleOf(string problem)
        {
            double Part(string name) => root.GetProperty("scales").GetProperty(problem).GetProperty(name).GetDouble();
            return new(Part("origin"), Part("floor"), Part("cap"));
        }

        return new Baseline(path, manifest, TraceMetrics.Collect(manifest, run => runs[run]).WithScales(ScaleOf))
        {
            BuiltIn = Members<IReadOnlyDictionary<string, string>>(
                root.GetProperty("built_in"), settings => Members(settings, value => value.ToString())),
        };
    }

    private static Dictionary<string, T> Members<T>(JsonElement members, Func<JsonElement, T> read)
    {
        var values = new Dictionary<string, T>();
        foreach (var member in members.EnumerateObject())
            values.Add(member.Name, read(member.Value));
        return values;
    }

    private sealed record Content(
        string Kind,
        int Format,
        JsonNode Study,
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> BuiltIn,
        IReadOnlyDictionary<string, RegretScale> Scales,
        IReadOnlyList<StoredRun> Runs);
}
