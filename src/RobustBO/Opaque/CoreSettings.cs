using Microsoft.FSharp.Core;
using RobustBO.Numerics;

namespace RobustBO;

/// <summary>States a problem and a variant in the core's terms.</summary>
internal static class CoreSettings
{
    /// <summary>Up to this many inputs, fixed candidates can fill the space, and lengths need no prior.</summary>
    private const int FewInputs = 4;

    public static Core.Settings Of(Problem problem, Variant variant, int seed, int threads)
    {
        var few = problem.Design.Count + problem.Uncertain.Count <= FewInputs;
        return new Core.Settings(
            designs: problem.Design.Count,
            uncertain: problem.Uncertain.Count,
            constraints: problem.Constraints.Count,
            alpha: problem.Alpha,
            law: FuncConvert.FromFunc<double[], double[]>(new Coordinates(problem).Draw),
            costs: [.. problem.Functions.Select(function => variant.WeighCost ? function.Cost : 1)],
            countsConstraints: variant.CostBudget is null,
            modelling: new Core.Modelling(
                Of(variant.Coupling), Families(variant.Kernel), variant.Warps, variant.LengthPrior ?? !few, variant.Inflation,
                variant.Nugget),
            sampling: Of(variant.Sampling),
            search: variant.Search switch
            {
                Search.Candidates => Core.Search.Candidates,
                Search.Continuous => Core.Search.Continuous,
                Search.Boundary => Core.Search.Boundary,
                _ => few ? Core.Search.Candidates : Core.Search.Continuous,
            },
            randomDesigns: variant.Search == Search.Random,
            effort: new Core.Effort(variant.GlobalPoints, variant.Starts, variant.LocalEvaluations),
            samples: variant.Samples,
            trajectories: variant.Trajectories,
            seed: unchecked((long)new RandomStream(seed, "salt", variant.Salt).NextBits()),
            threads: threads);
    }

    public static Core.Family[] Families(Kernel kernel) => kernel switch
    {
        Kernel.Matern52 => [Core.Family.Matern52],
        Kernel.Matern32 => [Core.Family.Matern32],
        Kernel.Gaussian => [Core.Family.Gaussian],
        Kernel.Learned => [Core.Family.Matern52, Core.Family.Gaussian],
        _ => throw new ArgumentOutOfRangeException(nameof(kernel)),
    };

    private static Core.Coupling Of(Coupling coupling) => coupling switch
    {
        Coupling.Separate => Core.Coupling.Separate,
        Coupling.Coupled => Core.Coupling.Coupled,
        Coupling.Learned => Core.Coupling.Learned,
        _ => throw new ArgumentOutOfRangeException(nameof(coupling)),
    };

    private static Core.Sampling Of(Sampling sampling) => sampling switch
    {
        Sampling.Common => Core.Sampling.Common,
        Sampling.Select => Core.Sampling.Select,
        Sampling.Each => Core.Sampling.Each,
        Sampling.Random => Core.Sampling.Random,
        Sampling.Value => Core.Sampling.Value,
        _ => throw new ArgumentOutOfRangeException(nameof(sampling)),
    };
}
