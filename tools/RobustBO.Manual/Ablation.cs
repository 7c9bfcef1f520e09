using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Manual;

/// <summary>The comparisons of results/ablation that bear on each part of auto, as one table.</summary>
internal static class Ablation
{
    private static readonly (string Part, string Problem, string With, string Without)[] Comparisons =
    [
        ("a confidence", "analytic-4d", "auto", "no-confidence"),
        ("a growing audit", "analytic-4d", "auto", "small-audit"),
        ("the choice of kernel", "analytic-4d", "auto", "matern-only"),
        ("the smaller nugget", "analytic-4d", "auto", "large-nugget"),
        ("warps", "cantilever", "auto", "no-warps"),
        ("the length prior", "side-impact", "auto", "no-prior"),
        ("value sampling", "analytic-4d", "auto", "no-value"),
        ("value sampling", "cantilever", "auto", "no-value"),
        ("learned groups: all separate", "related", "auto", "separate"),
        ("learned groups: all coupled", "related", "auto", "coupled"),
        ("learned groups: all separate", "unrelated", "auto", "separate"),
        ("learned groups: all coupled", "unrelated", "auto", "coupled"),
        ("weighing cost, at cost 60", "proxy", "weighed-60", "blind-60"),
        ("the same, but given 90", "proxy", "weighed-60", "blind-90"),
        ("weighing cost, at cost 60", "costs", "weighed-60", "blind-60"),
        ("the same, but given 90", "costs", "weighed-60", "blind-90"),
        ("wider variances", "related", "auto", "no-inflation"),
        ("wider variances", "cantilever", "auto", "no-inflation"),
        ("wider variances", "costs", "weighed-60", "sure-60"),
        ("boundary search", "pockets", "auto", "no-boundary"),
        ("boundary search", "analytic-4d", "auto", "no-boundary"),
        ("boundary search", "cantilever", "auto", "no-boundary"),
        ("boundary search", "side-impact", "auto", "no-boundary"),
    ];

    private static readonly string[] Headings = ["regret", "p", "infeasible", "interval missed", "objective calls"];

    public static Table Tabulate(Published study) => new(
        "ablation",
        "What each part of auto earns",
        [
            Column.Text("without"),
            Column.Text("on"),
            new("seeds", "seeds"),
            .. Headings.Select(heading => new Column(heading, heading)),
        ],
        [.. Comparisons.Select(entry =>
            Row(study, entry.Part, study.Results.Problem(entry.Problem), entry.With, entry.Without))]);

    private static Cell[] Row(Published study, string part, ProblemResults problem, string with, string without)
    {
        VariantResults[] arms = [.. new[] { with, without }.Select(name => problem.Variants.Single(arm => arm.Name == name))];
        string Both(Func<VariantResults, double> measure) =>
            string.Join(" → ", arms.Select(arm => Cell.Round(measure(arm), digits: 2)));
        double Missed(VariantResults arm) => study.Assertions
            .Where(said => (said.Run.Problem, said.Run.Variant) == (problem.Name, arm.Name) && said.Reliability is not null)
            .Select(said => said.Reliability == false ? 1.0 : 0).DefaultIfEmpty(double.NaN).Sum();

        var duel = Standings.Duels(problem)
            .Single(pair => (pair.Variant, pair.Against) == (with, without) || (pair.Variant, pair.Against) == (without, with));
        return
        [
            part,
            problem.Name,
            arms[0].Runs.Count,
            Both(arm => Quantile.Median(arm.Runs.Select(run => run.FeasibleLoss()))),
            Cell.Of(duel.Recommendation.P, digits: 2),
            Both(arm => arm.Runs.Count(run => !run.Feasible)),
            Both(Missed),
            Both(arm => arm.Runs.Average(run => run.Calls[0])),
        ];
    }
}
