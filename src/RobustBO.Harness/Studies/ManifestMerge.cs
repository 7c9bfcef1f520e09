using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Extends a folder's study by more problems, variants or seeds, and refuses whatever would mix unlike runs.</summary>
/// <param name="remedy">What to do about a conflict, if not what the flags of <c>run</c> offer.</param>
internal sealed class ManifestMerge(string place, string? remedy = null)
{
    public StudyManifest Merge(StudyManifest stored, StudyManifest wanted)
    {
        if (!stored.IsOfSameBuild(wanted))
        {
            var builds = $"{stored.Provenance.Algorithm}, and this is {wanted.Provenance.Algorithm}";
            throw Conflict($"its runs come from another build of the algorithm ({builds})");
        }

        return stored with { Problems = Union(stored.Problems, wanted.Problems, problem => problem.Name, Merge) };
    }

    private ProblemRecord Merge(ProblemRecord stored, ProblemRecord wanted)
    {
        if (stored.Rules != wanted.Rules)
            throw Conflict($"it ran {Names.Quote(stored.Name)} with {Rules(stored)}, and this has {Rules(wanted)}");
        if (stored.Calls != wanted.Calls)
            throw Conflict($"it ran {Names.Quote(stored.Name)} with {Cap(stored)}, not {Cap(wanted)}");

        (string Key, double Stored, double Wanted)[] protocol =
        [
            ("budget", stored.Budget, wanted.Budget),
            ("initial", stored.Initial, wanted.Initial),
            ("alpha", stored.Alpha, wanted.Alpha),
            ("scoring_samples", stored.ScoringSamples, wanted.ScoringSamples),
        ];
        if (Array.Find(protocol, entry => entry.Stored != entry.Wanted) is ({ } key, var before, var now))
            throw Conflict($"it ran {Names.Quote(stored.Name)} with {key} = {Numbers.Exact(before)}, not {Numbers.Exact(now)}");
        if (stored.Fingerprint != wanted.Fingerprint)
            throw Conflict(
                $"it ran another definition of {Names.Quote(stored.Name)}: the problem or a file that it names has changed");

        return stored with
        {
            Origin = wanted.Origin,
            Variants = Union(stored.Variants, wanted.Variants, variant => variant.Name, Merge),
        };
    }

    private static string Rules(ProblemRecord problem) =>
        problem.Rules is { } rules ? string.Join(" and ", rules.Lines()) : "no tolerance or cost";

    private static string Cap(ProblemRecord problem) =>
        problem.Calls is { } calls ? $"calls = {Numbers.Whole(calls)}" : $"budget = {Numbers.Whole(problem.Budget)}";

    private VariantRecord Merge(VariantRecord stored, VariantRecord wanted)
    {
        string Setting(VariantRecord variant, string key) => variant.Settings.GetValueOrDefault(key, "nothing");
        if (stored.Settings.Keys.Union(wanted.Settings.Keys).FirstOrDefault(key => Setting(stored, key) != Setting(wanted, key))
            is { } changed)
            throw Conflict(
                $"it ran {Names.Quote(stored.Name)} with {changed} = {Setting(stored, changed)}, not {Setting(wanted, changed)}");
        return wanted with
        {
            Seeds = [.. stored.Seeds.Union(wanted.Seeds).Order()],
            Settings = stored.Settings,
            Build = stored.Build,
        };
    }

    private List<T> Union<T>(IReadOnlyList<T> stored, IReadOnlyList<T> wanted, Func<T, string> name, Func<T, T, T> merge)
    {
        var union = stored.ToList();
        foreach (var item in wanted)
        {
            // Names become folders, and many file systems ignore case.
            var index = union.FindIndex(known => name(known).Equals(name(item), StringComparison.OrdinalIgnoreCase));
            if (index < 0)
                union.Add(item);
            else if (name(union[index]) == name(item))
                union[index] = merge(union[index], item);
            else
                throw Conflict(
                    $"it has {Names.Quote(name(union[index]))}, which differs from {Names.Quote(name(item))} only in case");
        }

        return union;
    }

    private InputException Conflict(string cause) => new(
        place,
        cause,
        remedy ?? "Choose another folder with --out. Or add --fresh to delete these runs, or --renew to keep only those that "
            + "this study would repeat unchanged.");
}
