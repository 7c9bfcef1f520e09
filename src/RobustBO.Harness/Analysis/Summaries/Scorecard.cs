using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>Tables of what a user gets: true claims, and a good design in few calls. Studies of format 1 have none.</summary>
internal static class Scorecard
{
    public static IEnumerable<Table> Claims(ProblemResults problem) => problem.HasClaims
        ? [Claims("claims", "what was claimed, and what was true", [problem]) with { Problem = problem.Name }]
        : [];

    public static IEnumerable<Table> CallsToTargets(ProblemResults problem)
    {
        if (!problem.HasGrades)
            yield break;

        var goals = Goals();
        Cell[] Row(VariantResults variant) =>
        [
            variant.Name,
            .. goals.SelectMany(goal => new[] { MedianCalls(variant.Grades, goal.Calls), Reached(variant.Grades, goal.Calls) }),
        ];
        yield return new Table(
            "reach",
            "calls to each target, median, and the share of runs that got there",
            [
                Column.Text("variant"),
                .. goals.SelectMany(goal => new Column[]
                {
                    new($"calls_to_{goal.Key}", $"to {goal.Heading}"), new($"reached_{goal.Key}", "share"),
                }),
            ],
            [.. problem.Variants.Select(Row)])
        {
            Problem = problem.Name,
            Notes =
            [
                "A target is reached at the first call from which the recommendation stays truly feasible and within that share "
                    + "of the optimum. The last asks only for that graded regret.",
                "> N means that at least half the runs had not got there when they ended, after at most N calls.",
            ],
        };
    }

    /// <summary>Over the problems on which every variant ran.</summary>
    public static IEnumerable<Table> Overall(StudyResults study)
    {
        if (study.Problems.Where(problem => problem.HasClaims).ToList() is { Count: > 1 } judged)
            yield return Claims("all-claims", "Claims over all problems", judged);
        if (study.Graded() is not [_, ..] problems)
            yield break;

        var goals = Goals();
        double Share(string variant, Func<RunGrades, int?> calls) =>
            problems.Average(problem => problem.Variant(variant).Grades.Average(run => calls(run) is null ? 0.0 : 1));
        yield return new Table(
            "all-reach",
            "The share of runs that reach each target, over all problems",
            [
                Column.Text("variant"),
                .. goals.Select(goal => new Column($"reached_{goal.Key}", goal.Heading)),
                new("reached", "all five"),
            ],
            [
                .. problems[0].Variants.Select(variant => (Cell[])
                [
                    variant.Name,
                    .. goals.Select(goal => Cell.Percent(Share(variant.Name, goal.Calls))),
                    Cell.Percent(goals.SkipLast(1).Average(goal => Share(variant.Name, goal.Calls))),
                ]),
            ])
        {
            Notes = ["Each problem weighs the same. The last column is the mean of the first five."],
        };
    }

    /// <summary>A share to two or three digits, as a percentage.</summary>
    public static string Percent(double share, int digits = 2) =>
        double.IsFinite(share) ? Cell.Round(100 * share, digits) + "%" : Cell.Round(share);

    private static Table Claims(string name, string title, List<ProblemResults> problems)
    {
        static double Regret(RunGrades run) => (run.IsTrueYes() ? run.RelativeRegret : null) ?? double.PositiveInfinity;
        var arms = problems.SelectMany(problem => problem.Variants.Select(variant => (problem.Facts.KnowsOptimum, variant)));
        Cell[] Row(IGrouping<string, (bool KnowsOptimum, VariantResults Variant)> group)
        {
            var runs = group.SelectMany(arm => arm.Variant.Grades).ToList();
            var falseShare = Proportion.Exact(runs.Count(run => run.IsFalseYes()), runs.Count);
            var regret = Quantile.Median(group.Where(arm => arm.KnowsOptimum && arm.Variant.Runs.Count > 0)
                .Select(arm => Quantile.Median(arm.Variant.Grades.Select(Regret))));
            return
            [
                group.Key,
                runs.Count,
                runs.Count(run => run.IsTrueYes()),
                runs.Count(run => run.IsFalseYes()),
                new($"{Percent(falseShare.Value)} [{Percent(falseShare.Low)}, {Percent(falseShare.High)}]",
                    falseShare.Value, falseShare.Low, falseShare.High),
                runs.Count(run => !run.Claimed && !run.Denied),
                runs.Count(run => run.Denied),
                new(Percent(regret), regret),
                Covered(runs.Select(run => run.ObjectiveCovered)),
                Covered(runs.Select(run => run.ReliabilityCovered)),
            ];
        }

        return new Table(
            name,
            title,
            [
                Column.Text("variant"),
                new("runs", "runs"),
                new("true_yes", "true yes"),
                new("false_yes", "false yes"),
                new("false_share", "false share", ColumnKind.Interval),
                new("undecided", "undecided"),
                new("no", "no"),
                new("relative_regret", "median regret"),
                new("objective_covered", "objective covered"),
                new("reliability_covered", "reliability covered"),
            ],
            [.. arms.GroupBy(arm => arm.variant.Name).Select(Row)])
        {
            Notes =
            [
                "A yes is true if no probability of failure is above 1.02 α. A run that failed or made no claim is undecided.",
                "The false share is of all runs [exact 95% interval]. Covered is how often a 95% interval held the truth.",
                "The regret is relative to the optimum, and infinite for every run but a true yes"
                    + (problems.Count > 1 ? "; this is the median of the problems' medians." : "."),
            ],
        };
    }

    private static List<(string Key, string Heading, Func<RunGrades, int?> Calls)> Goals() =>
    [
        .. RunGrades.Targets.Select((target, index) =>
            (Invariant($"{target}"), Percent(target), (Func<RunGrades, int?>)(run => run.CallsToTargets[index]))),
        (Invariant($"graded_{RunGrades.GradedTarget}"), $"graded {Percent(RunGrades.GradedTarget)}",
            run => run.CallsToGradedTarget),
    ];

    private static Cell MedianCalls(IReadOnlyList<RunGrades> runs, Func<RunGrades, int?> calls) =>
        Quantile.Median(runs.Select(run => calls(run) ?? double.PositiveInfinity)) is var median && double.IsInfinity(median)
            ? new Cell(Invariant($"> {runs.Max(run => run.Calls)}"), median)
            : median;

    private static Cell Reached(IReadOnlyList<RunGrades> runs, Func<RunGrades, int?> calls) =>
        Cell.Percent((double)runs.Count(run => calls(run) is not null) / runs.Count);

    private static Cell Covered(IEnumerable<bool?> outcomes) =>
        Cell.Percent(outcomes.OfType<bool>().Select(covered => covered ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average());
}
