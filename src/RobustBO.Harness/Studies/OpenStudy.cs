using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>
/// A study whose folder has been created or extended for it, and is locked against other writers until disposed.
/// </summary>
internal sealed class OpenStudy : IDisposable
{
    public const string LockName = ".lock";

    private readonly FolderLock folderLock;

    private OpenStudy(FolderLock folderLock, StudyFolder folder, Study study) =>
        (this.folderLock, Folder, Study) = (folderLock, folder, study);

    public StudyFolder Folder { get; }

    /// <summary>The study that was asked for, with the optima that the folder holds.</summary>
    public Study Study { get; }

    public static OpenStudy In(string path, Study study, RunOptions options, CancellationToken cancellation)
    {
        foreach (var problem in study.Problems)
            problem.Definition.RequireEvaluable();
        var wanted = Manifests.Describe(study);

        var folderLock = FolderLock.Take(path, LockName, writer: "run", options.Notify);
        try
        {
            RequireNoStrays(path);
            var folder = StudyFolder.Exists(path) && !options.Fresh ? StudyFolder.Open(path) : null;
            var stored = folder is null ? null
                : options.Renew ? Renewal.Unchanged(folder.Manifest, wanted)
                : options.Redo ? Renewal.Others(folder.Manifest, wanted)
                : folder.Manifest;
            var merged = stored is null || options.Renew
                ? wanted
                : new ManifestMerge(path, options.ConflictRemedy).Merge(stored, wanted);
            var resolved = new Study([.. study.Problems.Select(problem => WithOptimum(problem, stored, options, cancellation))]);
            if (options.Fresh || options.Renew || options.Redo)
            {
                var kept = stored?.Runs().SelectMany(run => StudyFolder.Tables.Select(table => folder!.PathOf(table, run))) ?? [];
                Array.ForEach([.. Traces(path, "*.parquet").Except(kept)], File.Delete);
            }

            return new OpenStudy(folderLock, StudyFolder.Create(path, WithOptima(merged, resolved)), resolved);
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }
    }

    /// <summary>Refuses a folder that has traces, but no description of them.</summary>
    public static void RequireNoStrays(string path)
    {
        if (!StudyFolder.Exists(path) && Traces(path, "*.parquet").FirstOrDefault() is { } stray)
            throw new InputException(stray, "this trace has no study.json beside its table", "Choose another folder with --out.");
    }

    /// <summary>The runs that are missing, or that failed before.</summary>
    public Study Unfinished() => Study.Where(run => !Folder.HasSucceeded(run));

    /// <summary>Deletes the half-written files that killed processes left.</summary>
    public void RemoveDrafts() => Array.ForEach([.. Traces(Folder.Location, "*" + AtomicFile.DraftExtension)], File.Delete);

    public void Dispose() => folderLock.Dispose();

    private static IEnumerable<string> Traces(string path, string pattern) => StudyFolder.Tables
        .Select(table => Path.Combine(path, table))
        .Where(Directory.Exists)
        .SelectMany(table => Directory.EnumerateFiles(table, pattern, SearchOption.AllDirectories));

    private static StudyProblem WithOptimum(
        StudyProblem problem, StudyManifest? stored, RunOptions options, CancellationToken cancellation)
    {
        var definition = problem.Definition;
        var optimum = stored?.Problems.FirstOrDefault(record => record.Name == definition.Name) is { } known
            ? known.Optimum
            : definition.Optimum ?? ReferenceOptimum.Find(problem, options, cancellation);
        return problem with { Definition = definition with { Optimum = optimum } };
    }

    private static StudyManifest WithOptima(StudyManifest manifest, Study study)
    {
        var optima = study.Problems.ToDictionary(problem => problem.Definition.Name, problem => problem.Definition.Optimum);
        ProblemRecord Update(ProblemRecord record) =>
            record with { Optimum = optima.GetValueOrDefault(record.Name, record.Optimum) };
        return manifest with { Problems = [.. manifest.Problems.Select(Update)] };
    }
}
