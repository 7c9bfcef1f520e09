using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>A paper's tables: problems by methods, with each row's best, and those that a test cannot tell from it.</summary>
internal static class MethodTables
{
    private const double Significance = 0.05;

    private static readonly int FewestSeeds = SignedRank.FewestPairs(Significance / 2);

    public static IReadOnlyList<string> Names { get; } = ["comparison", "comparison-calls"];

    public static IEnumerable<Table> Of(StudyResults study)
    {
        var started = study.Problems.Where(problem => problem.Variants.Any(variant => variant.Runs.Count > 0)).ToList();
        if (started.Count == 0)
            yield break;

        var measures = started.Select(problem => RunMeasure.Final(problem).Name).Distinct().ToList();
        var ties = measures.Contains("graded regret")
            ? $"Graded regrets below {Scorecard.Percent(RegretScale.Graded.Floor)} count as equal. "
            : "";
        yield return Tabulate(
            Names[0],
            $"The median {(measures is [var only] ? only : "result")} of the final recommendation",
            started,
            RunMeasure.Final,
            ties + "A failed run ranks last.");

        if (started.FindAll(problem => problem.HasGrades) is [_, ..] graded)
        {
            yield return Tabulate(
                Names[1],
                $"The median calls to a truly feasible design within {Scorecard.Percent(RunMeasure.CallsTarget)} of the optimum",
                graded,
                _ => RunMeasure.CallsToTarget(),
                "> N means that at least half the runs ended short of it, after at most N calls.");
        }
    }

    private static Table Tabulate(
        string name, string title, List<ProblemResults> problems, Func<ProblemResults, RunMeasure> measure, string note)
    {
        var arms = problems.SelectMany(problem => problem.Variants).Where(variant => variant.Runs.Count > 0).ToList();
        string[] methods = [.. arms.Select(variant => variant.Name).Distinct()];
        var isMixed = problems.DistinctBy(problem => measure(problem).Name).Count() > 1;
        var rows = problems.ConvertAll(problem => (Cell[])
        [
            problem.Name, .. isMixed ? new Cell[] { measure(problem).Name } : [], .. Row(problem, measure(problem), methods),
        ]);
        var unfinished = problems.SelectMany(problem => problem.Variants).Sum(variant => variant.Unfinished);
        return new Table(
            name,
            title,
            [
                Column.Text("problem"),
                .. isMixed ? new[] { Column.Text("measure") } : [],
                .. methods.Select(method => new Column($"{method}.median", method, ColumnKind.Tested)),
            ],
            rows)
        {
            Label = $"tab:{name}",
            Notes =
            [
                Key([.. rows.SelectMany(row => row)]) + note,
                $"Runs on each problem: {Counts(arms)}."
                    + (unfinished > 0 ? Invariant($" The study is unfinished: {unfinished} more are to come.") : ""),
            ],
        };
    }

    private static IEnumerable<Cell> Row(ProblemResults problem, RunMeasure measure, string[] methods)
    {
        var arms = problem.Variants.Where(variant => measure.Losses(variant).Length > 0).ToList();
        var scores = arms.ToDictionary(arm => arm.Name, arm => measure.Score(Quantile.Median(measure.Losses(arm))));
        var best = arms.OrderBy(arm => Quantile.Median(measure.Losses(arm))).ThenByDescending(arm => arm.Runs.Count)
            .FirstOrDefault();

        // Nothing is marked where one method ran alone, or where none got anywhere.
        var isContest = arms.Count > 1 && double.IsFinite(scores[best!.Name]);
        var tests = isContest ? Against(best!, arms, measure) : [];
        Cell Describe(VariantResults arm)
        {
            var (median, low, high) = measure.Quartiles(measure.Losses(arm));
            var test = tests.GetValueOrDefault(arm.Name);
            return new Cell(measure.Text(median, arm), median, low, high, test?.P ?? double.NaN)
            {
                Mark = !isContest ? CellMark.None
                    : scores[arm.Name] == scores[best!.Name] && test is not { IsWorse: true } ? CellMark.Best
                    : test is null ? CellMark.Untested
                    : test.IsWorse ? CellMark.None
                    : CellMark.Tied,
            };
        }

        return methods.Select(method => arms.Find(arm => arm.Name == method) is { } arm
            ? Describe(arm)
            : new Cell("n/a", double.NaN, double.NaN, double.NaN, double.NaN));
    }

    /// <summary>A test of each rival that shares enough seeds with the best for one to fire.</summary>
    private static Dictionary<string, RowTest> Against(VariantResults best, List<VariantResults> arms, RunMeasure measure)
    {
        double Score(RunMetrics run) => measure.Score(measure.Loss(run));
        var rivals = (
            from arm in arms
            where arm.Name != best.Name
            let pairs = arm.PairWith(best)
            let differences = Array.FindAll(
                SignedRank.Differences(pairs.Select(pair => Score(pair.Ours)), pairs.Select(pair => Score(pair.Theirs))),
                difference => !double.IsNaN(difference))
            where differences.Length >= FewestSeeds
            select new { arm.Name, Test = SignedRank.Test(differences) }).ToList();
        var adjusted = Holm.Adjust(rivals.ConvertAll(rival => rival.Test.TwoSided));
        var tests = new Dictionary<string, RowTest>();
        for (var index = 0; index < rivals.Count; index++)
        {
            var test = rivals[index].Test;
            tests[rivals[index].Name] = new(adjusted[index], adjusted[index] <= Significance && test.Greater < test.Less);
        }
        return tests;
    }

    private static string Key(List<Cell> cells)
    {
        string If(CellMark mark, string text) => cells.Exists(cell => cell.Mark == mark) ? text : "";
        return If(CellMark.Best, "The best of each row is in bold. ")
            + If(CellMark.Tied, "† Not significantly worse than the best (two-sided signed-rank test on the seeds that both "
                + Invariant($"have, at {Significance} with Holm's correction over the row). "))
            + If(CellMark.Untested, Invariant($"‡ Not tested, as it shares fewer than {FewestSeeds} seeds with the best. "));
    }

    private static string Counts(List<VariantResults> arms)
    {
        var counts = (
            from method in arms.GroupBy(arm => arm.Name)
            let fewest = method.Min(arm => arm.Runs.Count)
            let most = method.Max(arm => arm.Runs.Count)
            group method.Key by fewest == most ? Numbers.Whole(most) : Invariant($"{fewest} to {most}")).ToList();
        return counts is [var only]
            ? $"{only.Key} of each method"
            : string.Join("; ", counts.Select(alike => $"{alike.Key} of {string.Join(", ", alike)}"));
    }

    private sealed record RowTest(double P, bool IsWorse);
}
