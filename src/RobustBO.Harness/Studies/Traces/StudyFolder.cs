using System.Text;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>
/// A study on disk: study.json, and TABLE/PROBLEM/VARIANT/SEED.parquet for each table and finished run.
/// Runs are read one at a time, so a study of any size fits in memory.
/// </summary>
internal sealed class StudyFolder
{
    public const string RunsTable = "runs";
    public const string EvaluationsTable = "evaluations";
    public const string ProgressTable = "progress";
    public const string CallsTable = "calls";

    private const string ManifestName = "study.json";
    private const int LargestManifest = 1 << 28;
    private const int LongestPlainName = 64;

    private StudyFolder(string path, StudyManifest manifest) => (Location, Manifest) = (path, manifest);

    public static IReadOnlyList<string> Tables { get; } = [RunsTable, EvaluationsTable, ProgressTable, CallsTable];

    public string Location { get; }

    public StudyManifest Manifest { get; }

    private bool StoresCalls => Manifest.Format > 1;

    public static string ManifestPath(string path) => Path.Combine(path, ManifestName);

    public static bool Exists(string path) => File.Exists(ManifestPath(path));

    public static StudyFolder Open(string path)
    {
        if (!Exists(path))
        {
            var cause = Directory.Exists(path) ? $"the folder has no {ManifestName}" : "there is no such folder";
            throw new InputException(path, cause, "Give the folder that 'robustbo run --out' wrote.");
        }

        return new StudyFolder(
            path, StudyManifest.FromJson(TextFile.Read(ManifestPath(path), LargestManifest), ManifestPath(path)));
    }

    /// <summary>Writes study.json, in place of any that is there.</summary>
    public static StudyFolder Create(string path, StudyManifest manifest)
    {
        AtomicFile.Write(ManifestPath(path), Encoding.UTF8.GetBytes(manifest.ToJson()), durable: true);
        return new StudyFolder(path, manifest);
    }

    public bool IsFinished(RunKey run) =>
        Tables.All(table => File.Exists(PathOf(table, run)) || (table == CallsTable && !StoresCalls));

    public bool HasSucceeded(RunKey run) => IsFinished(run) && ReadRun(run).Status == Status.Ok;

    /// <summary>The planned runs that have ended, well or not, in the study's own order.</summary>
    public IEnumerable<RunKey> Finished() => Manifest.Runs().Where(IsFinished);

    public RunRow ReadRun(RunKey run) => ParquetFile.Read<RunRow>(PathOf(RunsTable, run), Stamp(run))[0];

    public IReadOnlyList<EvaluationRow> ReadEvaluations(RunKey run) =>
        ParquetFile.Read<EvaluationRow>(PathOf(EvaluationsTable, run), Stamp(run));

    public IReadOnlyList<ProgressRow> ReadProgress(RunKey run) =>
        ParquetFile.Read<ProgressRow>(PathOf(ProgressTable, run), Stamp(run));

    /// <summary>In a folder of format 1, each evaluation was a call.</summary>
    public IReadOnlyList<CallRow> ReadCalls(RunKey run)
    {
        if (StoresCalls)
            return ParquetFile.Read<CallRow>(PathOf(CallsTable, run), Stamp(run));
        var problem = Manifest.Problem(run.Problem);
        string[] variables = [.. problem.Design.Select(x => x.Name), .. problem.Uncertain.Select(u => u.Name)];
        return [.. ReadEvaluations(run).Select(row => CallRow.Of(row, variables))];
    }

    /// <summary>All the tables of a run, checked against its digest.</summary>
    public RunTrace Read(RunKey run)
    {
        var trace = new RunTrace(
            ReadRun(run), ReadEvaluations(run), ReadProgress(run), ReadCalls(run), Manifest.Problem(run.Problem).Digested);
        return trace.Key == run && trace.Sealed().Run.Digest == trace.Run.Digest
            ? trace
            : throw new InputException(
                PathOf(RunsTable, run), "the run's traces do not match its digest", "Delete the file and run the study again.");
    }

    /// <summary>Stores a run. Its row in the runs table comes last, and marks it as finished.</summary>
    public void Write(RunTrace trace)
    {
        var (run, stamp) = (trace.Key, Stamp(trace.Key));

        // Waiting for the disk would double the time of a very short run, which is cheap to redo after a power cut.
        var durable = trace.Run.Seconds >= 1;
        if (File.Exists(PathOf(RunsTable, run)))
            File.Delete(PathOf(RunsTable, run));
        AtomicFile.Write(PathOf(EvaluationsTable, run), ParquetFile.Encode(trace.Evaluations, stamp), durable);
        AtomicFile.Write(PathOf(CallsTable, run), ParquetFile.Encode(trace.Calls, stamp), durable);
        AtomicFile.Write(PathOf(ProgressTable, run), ParquetFile.Encode(trace.Progress, stamp), durable);
        AtomicFile.Write(PathOf(RunsTable, run), ParquetFile.Encode([trace.Run], stamp), durable);
    }

    /// <summary>Takes a finished run from a study that describes it in the same way, byte for byte.</summary>
    public void Copy(RunKey run, StudyFolder source)
    {
        if (File.Exists(PathOf(RunsTable, run)))
            File.Delete(PathOf(RunsTable, run));
        foreach (var table in Tables.Reverse().Where(table => table != CallsTable || StoresCalls))
            AtomicFile.Write(PathOf(table, run), File.ReadAllBytes(source.PathOf(table, run)), durable: false);
    }

    public string PathOf(string table, RunKey run) =>
        Path.Combine(Location, table, FileName(run.Problem), FileName(run.Variant), $"{Numbers.Whole(run.Seed)}.parquet");

    /// <summary>A user's name as a file name that is harmless on every system, and differs when the name does.</summary>
    public static string FileName(string name)
    {
        var plain = string.Concat(name.Take(LongestPlainName).Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '_'));
        return plain == name && name[0] is not ('-' or '_') ? name : $"{plain.TrimStart('-', '_')}+{Hash.OfLines([name])[..8]}";
    }

    private string Stamp(RunKey run)
    {
        var problem = Manifest.Problem(run.Problem);
        var variant = problem.Variant(run.Variant);
        var settings = variant.Settings.Select(setting => $"{setting.Key}={setting.Value}");
        double[] scoring = [problem.Alpha, problem.Budget, problem.ScoringSamples, problem.Optimum?.Objective ?? double.NaN];
        return Hash.OfLines(
        [
            run.ToString(), variant.Build ?? Manifest.Provenance.Algorithm, problem.Fingerprint,
            .. scoring.Select(Numbers.Exact), .. settings.Order(StringComparer.Ordinal),
        ]);
    }
}
