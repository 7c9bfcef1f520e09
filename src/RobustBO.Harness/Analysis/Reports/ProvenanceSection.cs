using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Which builds made the runs, and the commands that make the report and the runs again.</summary>
internal static class ProvenanceSection
{
    /// <param name="hasTraces">Whether the report is of a study's folder, and not of a baseline.</param>
    /// <param name="flags">Those that the report was asked for with.</param>
    public static ReportSection Of(JoinedStudy study, bool hasTraces, IReadOnlyList<string> flags)
    {
        var manifest = study.Study.Manifest;
        var guests = study.Joined.Select(guest => guest.Variant.Name).ToHashSet();
        var isFromProgram = manifest.Problems.Any(problem => problem.Origin is null
            || problem.Variants.Any(variant => variant is { Custom: true, StudyFile: null } && !guests.Contains(variant.Name)));
        var baseline = hasTraces ? "baseline.json" : Word(Path.GetFileName(study.Study.Place));
        var options = string.Concat(flags.Select(flag => " " + Word(flag)));
        var verify = $"robustbo verify {baseline} {(isFromProgram ? "NEW" : "--out NEW")}";
        var opening = $"The first command writes this report from {(hasTraces ? "the traces in DIR" : "the baseline")}. ";
        return new ReportSection("Provenance", null, [Builds(manifest), .. Joined(study), Settings(manifest)], [])
        {
            Paragraphs =
            [
                opening + (isFromProgram ? "A program made the runs: once it has made them again in NEW, the others check them."
                    : hasTraces ? "The other two make those traces again, in NEW."
                    : "The other two make its runs again, in NEW, and report on those."),
                .. study.LeftOut(),
            ],
            Commands = hasTraces
                ? [$"robustbo report DIR{options}", $"robustbo record DIR --to {baseline}", verify]
                : [$"robustbo report {baseline}{options}", verify, $"robustbo report NEW{options}"],
        };
    }

    /// <summary>Text as one word of a shell's command.</summary>
    private static string Word(string text) =>
        text.All(each => char.IsAsciiLetterOrDigit(each) || "-_./@=,".Contains(each))
            ? text
            : $"'{TableWriter.OneLine(text).Replace("'", @"'\''")}'";

    private static Table Builds(StudyManifest manifest) => new(
        "provenance",
        "The build that made the runs",
        [Column.Text("item"), Column.Text("value")],
        [
            ["version", manifest.Provenance.Version],
            ["commit", manifest.Provenance.Commit ?? "unknown"],
            ["algorithm", manifest.Provenance.Algorithm],
            ["runtime", manifest.Provenance.Runtime],
            ["processor", manifest.Provenance.Processor],
            .. manifest.Problems.Select(problem => new Cell[] { $"fingerprint of {problem.Name}", problem.Fingerprint }),
        ]);

    private static IEnumerable<Table> Joined(JoinedStudy study)
    {
        if (!study.Joined.Any())
            yield break;

        var rows =
            from guest in study.Joined
            group guest by (guest.Variant.Name, guest.Part.Place, guest.Build) into alike
            select new Cell[]
            {
                alike.Key.Name, alike.Key.Place, string.Join(", ", alike.Select(guest => guest.Problem)), alike.Key.Build,
                alike.First().Part.Manifest.Provenance.Processor,
            };
        yield return new Table(
            "joined",
            "The builds that made the runs from elsewhere",
            [.. "variant from problems build processor".Split(' ').Select(key => Column.Text(key))],
            [.. rows])
        {
            Notes = ["They were not run again: another build may do better or worse, and seconds do not compare."],
        };
    }

    private static Table Settings(StudyManifest manifest)
    {
        static string List(IEnumerable<KeyValuePair<string, string>> settings) =>
            string.Join(", ", settings.Select(setting => $"{setting.Key} = {setting.Value}"));

        var variants = manifest.Problems.SelectMany(problem => problem.Variants).DistinctBy(variant => variant.Name).ToList();
        var shared = variants.SelectMany(variant => variant.Settings).Distinct()
            .Where(setting => variants.TrueForAll(variant => variant.Settings.Contains(setting))).ToList();
        var rows = variants.Select(variant => new Cell[] { variant.Name, List(variant.Settings.Except(shared)) });
        return new Table("variants", "Where the variants differ", [Column.Text("variant"), Column.Text("settings")], [.. rows])
        {
            Notes = shared.Count == 0 ? [] : [$"In all of them: {List(shared)}."],
        };
    }
}
