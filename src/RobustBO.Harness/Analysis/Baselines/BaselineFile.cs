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

    private static readonly JsonSerializerOptions Compact = new(StoredJson.Options) { AllowDuplicateProperties = false };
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

    public static Baseline Read(string path)
    {
        var text = TextFile.Read(path, LargestFile);
        try
        {
            var root = JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject;
            if (root?["kind"]?.ToString() != Kind)
                throw new InputException(path, "this is not a baseline", "Give a file that 'robustbo record' wrote.");
            if (root["format"]?.GetValue<int>() is > CurrentFormat and var format)
                throw InputException.NewerFormat(path, format, CurrentFormat, "baseline");
            if (!root.Remove("checksum", out var checksum) || checksum?.ToString() != Checksum(root))
                throw new InputException(path, "the baseline has been edited: it does not match its checksum", Remedy);
            return Restore(root.Deserialize<Content>(Compact)!, path);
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

    private static string Checksum(JsonObject root) => Hash.OfLines(Tokens(root));

    private static IEnumerable<string> Tokens(JsonNode? node) => node switch
    {
        null => ["null"],
        JsonArray items => ["[", .. items.SelectMany(Tokens), "]"],
        JsonObject members => members.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .SelectMany(pair => Tokens(pair.Value).Prepend(pair.Key)).Prepend("{").Append("}"),
        _ when node.GetValueKind() == JsonValueKind.Number => [Numbers.Exact(node.GetValue<double>())],
        _ => [$"{node.GetValueKind()} {node}"],
    };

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
        root.Insert(2, "checksum", Checksum(root));

        var members = root.Select(member => $"\"{member.Key}\": " + (member.Value is JsonArray lines
            ? $"[\n{string.Join(",\n", lines.Select(line => "  " + line!.ToJsonString(Compact)))}\n]"
            : member.Value!.ToJsonString(Indented)));
        return TableWriter.Lines("{", "  " + string.Join(",\n", members).Replace("\n", "\n  "), "}");
    }

    private static Baseline Restore(Content content, string path)
    {
        var manifest = StudyManifest.FromJson(content.Study.ToJsonString(), path);

        // An outside algorithm's claim was once stored as a mere expectation.
        StoredRun Upgraded(StoredRun run) =>
            run.Grades is { Claimed: true } && manifest.Problem(run.Problem).Variant(run.Variant).Custom
                ? run with { Grades = run.Grades with { Assured = true } }
                : run;
        var runs = content.Runs.Select(Upgraded)
            .ToDictionary(run => new RunKey(run.Problem, run.Variant, run.Seed), run => run.ToMetrics());
        var results = TraceMetrics.Collect(manifest, run => runs[run]).WithScales(name => content.Scales[name]);
        return new Baseline(path, manifest, results) { BuiltIn = content.BuiltIn };
    }

    private sealed record Content(
        string Kind,
        int Format,
        JsonNode Study,
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> BuiltIn,
        IReadOnlyDictionary<string, RegretScale> Scales,
        IReadOnlyList<StoredRun> Runs);
}
