using RobustBO.Harness.Studies;
using RobustBO.Numerics;
using RobustBO.Paper;

namespace RobustBO.Tools.Calibration;

/// <summary>A way to break every variant of a study.</summary>
internal sealed record Fault(string Name, string Description, Func<Variant, Variant> Change, Strategy Strategy)
{
    public static Fault None { get; } = new("salt", "only salt differs", variant => variant, Strategy.Standard);

    public static IReadOnlyList<Fault> InAuto { get; } =
    [
        new("no-margin", "no margin", variant => variant with { Confidence = 0.5, Inflation = false }, Strategy.Standard),
        new("no-confirmation", "no confirmation", variant => variant with { Confirmation = false }, Strategy.Standard),
        new("wrong-scale", "designs on a scale 2% too large", variant => variant, Strategy.Standard)
        {
            Wrap = (optimizer, problem) => new Misreporting(optimizer, answer => Overscaled(answer, problem)),
        },
        new("unverified", "a yes that skips verification", variant => variant with { Confirmation = false }, Strategy.Standard)
        {
            Wrap = (optimizer, _) => new Misreporting(optimizer, Unverified),
        },
    ];

    public static IReadOnlyList<Fault> InThePapersMethod { get; } =
    [
        new(
            "least-informative",
            "the least informative (p,u)",
            variant => variant,
            Strategy.Standard with { Queries = LeastInformative }),
        new(
            "random-sampling",
            "sampling = \"random\"",
            variant => variant with { Sampling = Sampling.Random },
            Strategy.Standard),
        new("random-search", "search = \"random\"", variant => variant with { Search = Search.Random }, Strategy.Standard),
        new(
            "plain-ei",
            "EI without the feasibility factor",
            variant => variant,
            Strategy.Standard with { Target = GreatestImprovement }),
    ];

    private Func<IOptimizer, Problem, IOptimizer> Wrap { get; init; } = (optimizer, _) => optimizer;

    public Algorithm Plant(Algorithm sound, int salt)
    {
        var variant = Change(Variant.Restore(sound.Name, sound.Settings)) with { Salt = salt };
        return Algorithm.Of(variant) with
        {
            Create = (problem, seed, _) =>
                Wrap(new Optimizer(problem, variant, seed, new OptimizerOptions { Strategy = Strategy }), problem),
        };
    }

    // The design leaves the unit box on the wrong scale, and all that was said of it still is.
    private static Recommendation Overscaled(Recommendation answer, Problem problem) => Changed(
        answer,
        [.. problem.Design.Zip(answer.X, (range, x) => Math.Min(range.Max, range.Min + 1.02 * (x - range.Min)))],
        answer.Verdict);

    private static Recommendation Unverified(Recommendation answer) =>
        Changed(answer, answer.X, answer.Feasible ? DesignVerdict.Yes : DesignVerdict.Undecided);

    private static Recommendation Changed(Recommendation answer, IReadOnlyList<double> x, DesignVerdict? verdict) => new()
    {
        X = x,
        Objective = answer.Objective,
        Reliability = answer.Reliability,
        Feasible = answer.Feasible,
        Verdict = verdict,
        Confidence = answer.Confidence,
    };

    private static Target GreatestImprovement(Survey survey, Query[] asked, int step) =>
        new(survey.Pool.MaxBy(candidate => ExpectedImprovement.log(survey.Incumbent.Z.Mean, candidate.Z))!, 0);

    // The largest S_g in place of the smallest. Where the objective has a u of its own, it keeps it.
    private static Query[] LeastInformative(Survey survey, DesignPrediction design, Query[] asked, int step)
    {
        var plan = survey.Surrogate.Plan;
        var (constraints, together) = (plan.Settings.Constraints, plan.Settings.Sampling == Paper.Sampling.Common);
        var criterion = FeasibilityVariance.make(constraints, design.Marginals.Value);
        var ahead = LookaheadModule.make(
            together, criterion.Integration, MatrixModule.ofColumns(plan.Settings.Uncertain, plan.UncertainCandidates));
        double[] ones = [.. plan.UncertainCandidates.Select(_ => 1.0)];

        (Observed Observed, int[] Functions)[] choices = together
            ? [(Observed.All, [.. Enumerable.Range(0, constraints + 1)])]
            : [.. Enumerable.Range(0, constraints).Select(p => (Observed.NewOnly(p), new[] { p + 1 }))];
        var worstFirst =
            from choice in choices
            from candidate in FeasibilityVariance.losses(criterion, ahead, choice.Observed, ones).Zip(plan.UncertainCandidates)
            orderby candidate.First descending
            select Array.ConvertAll(choice.Functions, function => new Query(function, [.. design.X, .. candidate.Second]));
        var worst = worstFirst.First(queries =>
            !asked.Any(old => queries.Any(query => old.Function == query.Function && Point.same(old.Point, query.Point))));
        return together
            ? worst
            : [.. Strategy.Standard.Queries(survey, design, asked, step).Where(query => query.Function == 0), .. worst];
    }
}
