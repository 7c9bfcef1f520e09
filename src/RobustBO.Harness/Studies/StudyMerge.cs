using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Joins studies that were made apart. Nothing is written unless every run is sound and free of conflict.</summary>
internal static class StudyMerge
{
    private const string Remedy = "Merge only studies of one build, with the same problems and settings.";

    /// <summary>A study that is at <paramref name="path"/> already is extended.</summary>
    /// <returns>The merged study, and how many runs were added to it.</returns>
    public static (StudyFolder Folder, int Added) Into(
        string path, IEnumerable<string> sources, Action<string>? warn, CancellationToken cancellation)
    {
        List<StudyFolder> parts = [.. sources.Select(StudyFolder.Open)];
        using var held = FolderLock.Take(path, OpenStudy.LockName, writer: "run", warn);
        OpenStudy.RequireNoStrays(path);
        var target = StudyFolder.Exists(path) ? StudyFolder.Open(path) : null;
        parts = target is null ? parts : [target, .. parts];

        var manifest = parts[0].Manifest;
        foreach (var (index, part) in parts.Index().Skip(1))
        {
            parts.Take(index).ToList().ForEach(earlier => RequireAlike(earlier, part));
            manifest = new ManifestMerge(part.Location, Remedy).Merge(manifest, part.Manifest);
        }

        var added = Choose(parts, cancellation).Where(choice => choice.Value != target).ToList();
        var merged = StudyFolder.Create(
            path, manifest with { Provenance = Provenance.Together([.. parts.Select(part => part.Manifest.Provenance)]) });
        foreach (var (run, source) in added)
        {
            cancellation.ThrowIfCancellationRequested();
            merged.Copy(run, source);
        }

        return (merged, added.Count);
    }

    // Beyond what extending a study asks, the runs must have been made by the same code and scored against the same optimum.
    private static void RequireAlike(StudyFolder first, StudyFolder second)
    {
        var remedy = $"That sets it apart from {second.Location}. {Remedy}";
        new ManifestMerge(first.Location, remedy).Merge(first.Manifest, second.Manifest);
        var shared = first.Manifest.Problems.Join(second.Manifest.Problems, one => one.Name, one => one.Name, (a, b) => (a, b));
        foreach (var (ours, theirs) in shared)
        {
            if ((ours.Optimum?.Objective, ours.Optimum?.Price) != (theirs.Optimum?.Objective, theirs.Optimum?.Price))
            {
                throw new InputException(
                    first.Location, $"it scored {Names.Quote(ours.Name)} against another optimum than {second.Location}",
                    "Put the [optimum] that 'robustbo problem solve' finds in the problem's file, and run them again.");
            }

            var rebuilt = ours.Variants.FirstOrDefault(
                variant => theirs.Variants.Any(other => other.Name == variant.Name && other.Build != variant.Build));
            if (rebuilt is not null)
                throw new InputException(first.Location, $"it ran another build of {Names.Quote(rebuilt.Name)}", remedy);
        }
    }

    // A run that several have must be the same in all, except that one which failed gives way, as it does on resuming.
    private static Dictionary<RunKey, StudyFolder> Choose(List<StudyFolder> parts, CancellationToken cancellation)
    {
        var chosen = new Dictionary<RunKey, (StudyFolder Source, RunRow Row)>();
        var conflicts = new List<string>();
        foreach (var (part, run) in parts.SelectMany(part => part.Finished().Select(run => (part, run))))
        {
            cancellation.ThrowIfCancellationRequested();
            var row = part.Read(run).Run;
            if (!chosen.TryGetValue(run, out var earlier) || (earlier.Row.Status, row.Status) is (Status.Failed, Status.Ok))
                chosen[run] = (part, row);
            else if (row.Status == Status.Ok && row.Digest != earlier.Row.Digest)
                conflicts.Add($"{run} differs between {earlier.Source.Location} and {part.Location}");
        }

        const int MostNamed = 10;
        var more = conflicts.Count > MostNamed ? $"; and so do {conflicts.Count - MostNamed} more runs" : "";
        return conflicts.Count == 0
            ? chosen.ToDictionary(choice => choice.Key, choice => choice.Value.Source)
            : throw new InputException(
                "merge", Names.Printable(string.Join("; ", conflicts.Take(MostNamed))) + more,
                "Give each machine its own seeds, or delete the unwanted run's file under runs/ in one of the two.");
    }
}
