using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>
/// The tables that describe a study. Failed and infeasible runs rank last in all of them, and are never dropped.
/// </summary>
internal static class Summary
{
    public static IReadOnlyList<string> TableNames { get; } =
    [
        "convergence", "results", "calls", "claims", "reach", "intervals", "targets", "pairs",
        "ranks", "all-claims", "all-reach", "ranking",
    ];

    /// <summary>Regrets to reach, as shares of the objective's range.</summary>
    public static IReadOnlyList<double> TargetShares { get; } = [1e-1, 1e-2, 1e-3, 1e-4];

    private static readonly double[] BudgetShares = [0.1, 0.25, 0.5, 1];

    /// <param name="target">A regret to reach or, with no known optimum, an objective; null for shares of the range.</param>
    public static IReadOnlyList<Table> Tables(StudyResults study, double? target = null) =>
    [
        .. study.Problems.SelectMany(problem => Tables(problem, target)),
        .. Standings.Overall(study),
        .. Scorecard.Overall(study),
        .. GradedRanking.Tables(study),
    ];

    public static IReadOnlyList<Table> Tables(ProblemResults problem, double? target = null) =>
    [
        .. Brief(problem),
        .. Scorecard.CallsToTargets(problem),
        Intervals(problem),
        .. problem.Facts.Graded && target is null ? [] : new[] { Targets(problem, target) },
        .. Standings.Pairs(problem),
    ];

    /// <summary>What <c>run</c> prints.</summary>
    public static IReadOnlyList<Table> Brief(StudyResults study) =>
    [
        .. study.Problems.SelectMany(Brief),
        .. study.Problems.Count > 1 ? Scorecard.Overall(study) : [],
        .. GradedRanking.Tables(study),
    ];

    public static IReadOnlyList<Table> Brief(ProblemResults problem) =>
        [Convergence(problem), Results(problem), Calls(problem), .. Scorecard.Claims(problem)];

    private static Table Convergence(ProblemResults problem)
    {
        var facts = problem.Facts;
        int[] budgets = [.. BudgetShares.Select(share => (int)Math.Ceiling(share * facts.Budget)).Distinct()];
        return ByVariant(
            problem,
            "convergence",
            $"{facts.CurveMeasure} by {facts.BudgetUnit}, median [quartiles]",
            budgets.Select(spent =>
                new Column(Invariant($"{facts.Keys.Curve}_at_{spent}"), Invariant($"after {spent}"), ColumnKind.Quartiles)),
            variant => budgets.Select(spent => Quartiles(facts, WithCurves(facts, variant).Select(run => run.After(spent).Loss))),
            [.. Caveats(problem)]);
    }

    private static Table Results(ProblemResults problem) => ByVariant(
        problem,
        "results",
        "the final recommendation, median [quartiles]",
        [
            new("runs", "runs"),
            new("failed", "failed"),
            new("feasible", problem.Facts.Predicted ? "predicted feasible" : "truly feasible"),
            new(problem.Facts.Keys.Final, problem.Facts.Measure, ColumnKind.Quartiles),
            new("reliability", "reliability", ColumnKind.Quartiles),
        ],
        variant =>
        [
            variant.Runs.Count,
            variant.Runs.Count(run => run.Failed),
            variant.Runs.Count(run => run.Feasible),
            Quartiles(problem.Facts, WithLosses(problem.Facts, variant).Select(problem.FinalLoss)),
            Cell.Of(
                Quantile.Quartiles(variant.Runs.Select(run => run.Failed ? 0 : run.Reliability).OfType<double>()),
                ReliabilityDigits(problem.Facts)),
        ],
        (problem.Facts.HasTargets
            ? "Feasible means that every target is met, and the reliability is that of the tightest. "
            : Invariant($"Feasible means a reliability of at least {1 - problem.Facts.Alpha:0.########}. "))
            + (problem.Facts.Graded
                ? $"A failed run counts as {Cell.Round(problem.RegretOfFailure())}."
                : $"An infeasible or failed run counts as {Cell.Round(problem.Facts.Shown(double.PositiveInfinity))}."));

    private static Table Calls(ProblemResults problem) =>
        problem.Facts.HasTargets ? SimulatorCalls(problem) : Evaluations(problem);

    private static Table SimulatorCalls(ProblemResults problem) => ByVariant(
        problem,
        "calls",
        "calls in all, their cost after the initial design, and time, mean per run",
        [new("calls", "calls"), new("cost", "cost"), new("seconds", "seconds")],
        variant => [Mean(variant, run => run.Grades!.Calls), Mean(variant, run => run.Cost), Mean(variant, run => run.Seconds)]);

    private static double Mean(VariantResults variant, Func<RunMetrics, double> measure) =>
        variant.Runs.Select(measure).DefaultIfEmpty(double.NaN).Average();

    private static Table Evaluations(ProblemResults problem) => ByVariant(
        problem,
        "calls",
        "evaluations after the initial design and time, mean per run",
        [
            new("objective_evaluations", "objective calls"),
            new("constraint_evaluations", "constraint calls"),
            .. problem.Facts.Constraints.Select(name => new Column($"share_{name}", name)),
            new("cost", "cost"),
            new("seconds", "seconds"),
        ],
        variant =>
        {
            var constraintCalls = Mean(variant, run => run.Calls.Skip(1).Sum());
            return
            [
                Mean(variant, run => run.Calls[0]),
                constraintCalls,
                .. problem.Facts.Constraints.Select(
                    (_, index) => Cell.Percent(Mean(variant, run => run.Calls[index + 1]) / constraintCalls)),
                Mean(variant, run => run.Cost),
                Mean(variant, run => run.Seconds),
            ];
        });

    private static Table Intervals(ProblemResults problem)
    {
        var facts = problem.Facts;
        return ByVariant(
            problem,
            "intervals",
            "estimates [95% bootstrap interval]",
            [
                new("area", "mean curve area", ColumnKind.Interval),
                .. facts.Graded
                    ? []
                    : new Column[] { new(facts.Keys.Curve, $"median final best {facts.Measure}", ColumnKind.Interval) },
                new(facts.Keys.Final, $"median recommended {facts.Measure}", ColumnKind.Interval),
            ],
            variant =>
            [
                Bootstrap.Mean(WithCurves(facts, variant).Select(problem.Area)),
                .. facts.Graded
                    ? []
                    : new[] { Show(facts, Bootstrap.Median(WithCurves(facts, variant).Select(run => run.Final().Loss))) },
                Show(facts, Bootstrap.Median(WithLosses(facts, variant).Select(problem.FinalLoss))),
            ],
            $"Curve area: the mean over the budget of log10 {(facts.Graded ? "graded" : "best")} regret, held between "
                + $"{Cell.Round(problem.Scale.Floor)} and {Cell.Round(problem.Scale.Cap)}. Lower is better.");
    }

    private static Table Targets(ProblemResults problem, double? target)
    {
        var facts = problem.Facts;
        (string Key, double Loss)[] targets = target is { } chosen
            ? [("target", facts.Shown(chosen))]
            : [.. TargetShares.Select(share => (Invariant($"{share}_of_range"), problem.Scale.Target(share)))];
        return ByVariant(
            problem,
            "targets",
            $"{facts.BudgetUnit} to reach a {facts.CurveMeasure}, median [quartiles]",
            targets.Select(goal => new Column(
                $"evaluations_to_{goal.Key}", $"to {Cell.Round(facts.Shown(goal.Loss), Digits(facts))}", ColumnKind.Quartiles)),
            variant => targets.Select(
                goal => (Cell)Quantile.Quartiles(WithCurves(facts, variant).Select(run => run.SpentToReach(goal.Loss)))),
            (target is null ? "The targets are 10%, 1%, 0.1% and 0.01% of the objective's range. " : "")
                + "A run that never gets there counts as inf.");
    }

    // Where predictions stand in for the truth, a run that made none has no figure, which is not the same as a bad one.
    private static IEnumerable<RunMetrics> WithLosses(ProblemFacts facts, VariantResults variant) =>
        variant.Runs.Where(run => !facts.Predicted || run.Failed || run.Loss is not null);

    private static IEnumerable<RunMetrics> WithCurves(ProblemFacts facts, VariantResults variant) =>
        WithLosses(facts, variant).Where(run => !facts.Predicted || run.Failed || run.Reliability is not null);

    private static IEnumerable<string> Caveats(ProblemResults problem)
    {
        if (problem.Variants.Sum(variant => variant.Unfinished) is > 0 and var unfinished)
            yield return Invariant(
                $"Unfinished: {unfinished} of {problem.Variants.Sum(v => v.Seeds.Count)} runs are still to come.");
        if (problem.Facts.Predicted)
            yield return "The functions are too slow to score, so these figures are the optimiser's own predictions.";
        if (!problem.Facts.KnowsOptimum)
            yield return "No optimum is known: tables give objectives, and regrets are measured from the best one found.";
    }

    private static Table ByVariant(
        ProblemResults problem,
        string name,
        string title,
        IEnumerable<Column> columns,
        Func<VariantResults, IEnumerable<Cell>> cells,
        params string[] notes) =>
        new(name, title, [Column.Text("variant"), .. columns], [.. problem.Variants.Select(v => (Cell[])[v.Name, .. cells(v)])])
        {
            Problem = problem.Name,
            Notes = notes,
        };

    private static Cell Quartiles(ProblemFacts facts, IEnumerable<double> losses) => Show(facts, Quantile.Quartiles(losses));

    private static Cell Show(ProblemFacts facts, Band loss)
    {
        var (first, second) = (facts.Shown(loss.Low), facts.Shown(loss.High));
        return Cell.Of(new Band(facts.Shown(loss.Value), Math.Min(first, second), Math.Max(first, second)), Digits(facts));
    }

    // Objectives differ from each other only in their later digits, and reliabilities in those of α.
    private static int Digits(ProblemFacts facts) => facts.KnowsOptimum ? 3 : 5;

    private static int ReliabilityDigits(ProblemFacts facts) => 2 + (int)Math.Ceiling(-Math.Log10(facts.Alpha) - 1e-9);
}
