using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Finds the runs of a stored study that a wanted one would make again just as they are.</summary>
internal static class Renewal
{
    /// <summary>The wanted study cut down to those runs, with the stored optima that scored them.</summary>
    public static StudyManifest Unchanged(StudyManifest stored, StudyManifest wanted) => wanted with
    {
        Problems =
        [
            .. from now in wanted.Problems
               join before in stored.Problems on Identity(now) equals Identity(before)
               where now.Optimum is null || now.Optimum.Price == before.Optimum?.Price
               select now with { Optimum = before.Optimum, Variants = [.. Unchanged(before, now)] },
        ],
    };

    /// <summary>The stored study without the wanted one's variants; null if nothing is left.</summary>
    public static StudyManifest? Others(StudyManifest stored, StudyManifest wanted)
    {
        var redone = wanted.Runs().Select(run => run.Variant).ToHashSet();
        var problems = stored.Problems
            .Select(problem => problem with { Variants = [.. problem.Variants.Where(variant => !redone.Contains(variant.Name))] })
            .Where(problem => problem.Variants.Count > 0).ToList();
        return problems.Count == 0 ? null : stored with { Problems = problems };
    }

    private static IEnumerable<VariantRecord> Unchanged(ProblemRecord stored, ProblemRecord wanted) =>
        from now in wanted.Variants
        join before in stored.Variants on (now.Name, now.Build) equals (before.Name, before.Build)
        where now.Settings.ToHashSet().SetEquals(before.Settings)
        select now with { Seeds = [.. now.Seeds.Intersect(before.Seeds)] };

    private static (string, string, double, int, int) Identity(ProblemRecord problem) =>
        (problem.Name, problem.Fingerprint, problem.Alpha, problem.Budget, problem.ScoringSamples);
}
