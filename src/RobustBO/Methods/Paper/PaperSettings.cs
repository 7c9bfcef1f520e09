using Microsoft.FSharp.Core;

namespace RobustBO;

/// <summary>States a problem and a variant in the terms of the paper's method.</summary>
internal static class PaperSettings
{
    /// <summary>Up to this many inputs, fixed candidates can fill the space, and lengths need no prior.</summary>
    private const int FewInputs = 4;

    public static Paper.Settings Of(Run run)
    {
        var (problem, variant) = (run.Problem, run.Variant);
        return new Paper.Settings(
            designs: problem.Design.Count,
            uncertain: problem.Uncertain.Count,
            constraints: problem.Constraints.Count,
            alpha: problem.Alpha,
            law: FuncConvert.FromFunc<double[], double[]>(new Coordinates(problem).Draw),
            costs: [.. problem.Functions.Select(function => variant.WeighCost ? function.Cost : 1)],
            countsConstraints: variant.CostBudget is null,
            modelling: new Paper.Modelling(
                Enum.Parse<Paper.Coupling>($"{variant.Coupling}"), KernelFamilies.Of(variant.Kernel), variant.Warps,
                variant.LengthPrior ?? !HasFewInputs(problem), variant.Inflation, variant.Nugget),
            sampling: Enum.Parse<Paper.Sampling>($"{variant.Sampling}"),
            search: SearchOf(problem, variant),
            randomDesigns: variant.Search == Search.Random,
            effort: new Paper.Effort(variant.Candidates, variant.GlobalPoints, variant.Starts, variant.LocalEvaluations),
            samples: variant.Samples,
            trajectories: variant.Trajectories,
            seed: run.SaltedSeed,
            threads: run.Options.Threads);
    }

    /// <summary>Refuses what the method does not define.</summary>
    public static void RequireDefined(Problem problem, Variant variant)
    {
        var undefined = problem.Constraints.Any(g => g.Alpha is not null) ? "a constraint with a target of its own"
            : problem.Objective is not { Quantile: null, Sds: null } ? "an objective other than the mean"
            : problem.Design.Any(x => x.Values.Count > 0) ? "discrete or fixed design variables"
            : problem.Uncertain.Any(u => u.DependsOnDesign) ? "a law that depends on the design"
            : problem.Alpha < Limits.SmallestAlpha ? "an alpha below 0.0001"
            : null;
        Require.That(undefined is null, $"The method of {variant.Name} does not define {undefined}; use auto.");
    }

    public static Paper.Search SearchOf(Problem problem, Variant variant) => variant.Search switch
    {
        Search.Candidates => Paper.Search.Candidates,
        Search.Continuous => Paper.Search.Continuous,
        Search.Boundary => Paper.Search.Boundary,
        _ => HasFewInputs(problem) ? Paper.Search.Candidates : Paper.Search.Continuous,
    };

    private static bool HasFewInputs(Problem problem) => problem.Design.Count + problem.Uncertain.Count <= FewInputs;
}
