using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>A variant's place by the graded regret of its recommendations, over (problem, seed) pairs.</summary>
/// <param name="MedianRegret">The median of the problems' medians.</param>
/// <param name="P">Of a two-sided signed-rank test against the leader, with Holm's correction; NaN for the leader.</param>
internal sealed record GradedPlace(string Variant, int Pairs, double MeanRank, double MedianRegret, double P);

/// <summary>Ranks variants on what a user gets.</summary>
internal static class GradedRanking
{
    /// <summary>The best first; empty if no problem has graded runs of every variant.</summary>
    public static IReadOnlyList<GradedPlace> Of(StudyResults study)
    {
        if (study.Graded() is not [var first, ..] problems)
            return [];

        string[] names = [.. first.Variants.Select(variant => variant.Name)];
        var scores = (
            from problem in problems
            from seed in problem.CommonSeeds()
            select Array.ConvertAll(names, name => Score(problem, problem.Variant(name).Runs.First(run => run.Seed == seed))))
            .ToList();
        var ranks = scores.ConvertAll(row => Ranks.Of(row));
        int[] order = [.. Enumerable.Range(0, names.Length).OrderBy(index => ranks.Average(row => row[index]))];
        var tests = Holm.Adjust([.. order.Skip(1).Select(index =>
            SignedRank.Test(scores.Select(row => row[index] - row[order[0]])).TwoSided)]);
        return
        [
            .. order.Select((index, place) => new GradedPlace(
                names[index],
                scores.Count,
                ranks.Average(row => row[index]),
                Quantile.Median(problems.Select(problem =>
                    Quantile.Median(problem.Variant(names[index]).Runs.Select(problem.GradedRegret)))),
                place == 0 ? double.NaN : tests[place - 1])),
        ];
    }

    /// <summary>The log10 graded regret. Below the floor regrets tie, since the optimum itself is known no better.</summary>
    public static double Score(ProblemResults problem, RunMetrics run) =>
        Math.Round(Math.Log10(Math.Clamp(problem.GradedRegret(run), RegretScale.Graded.Floor, 1e300)), 8);

    public static IEnumerable<Table> Tables(StudyResults study)
    {
        if (Of(study) is not { Count: > 1 } places)
            yield break;

        string[] omitted = [.. study.Problems.Except(study.Graded()).Select(problem => problem.Name)];
        yield return new Table(
            "ranking",
            "Ranks by the recommendation's graded regret over all problems",
            [
                Column.Text("variant"),
                new("pairs", "runs"),
                new("mean_rank", "mean rank"),
                new("graded_regret", "median graded regret"),
                new("p", "p against the first"),
            ],
            [
                .. places.Select(place => new Cell[]
                {
                    place.Variant,
                    place.Pairs,
                    place.MeanRank,
                    new(Scorecard.Percent(place.MedianRegret), place.MedianRegret),
                    Cell.Of(place.P, digits: 2),
                }),
            ])
        {
            Notes =
            [
                "Variants are ranked on each problem and seed, from 1 for the best. p is from a two-sided signed-rank test on "
                    + "log graded regret over those pairs, with Holm's correction.",
                .. omitted.Length == 0
                    ? []
                    : new[] { $"Left out, for want of an optimum or of runs of every variant: {string.Join(", ", omitted)}." },
            ],
        };
    }
}
