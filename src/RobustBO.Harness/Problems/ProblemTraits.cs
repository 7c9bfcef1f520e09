namespace RobustBO.Harness.Problems;

/// <summary>What sets a problem apart, in a few words each.</summary>
internal static class ProblemTraits
{
    /// <summary>Those that its author lists, and then those that can be read from its definition.</summary>
    public static IEnumerable<string> Of(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        (bool Holds, string Trait)[] derived =
        [
            (problem.Simulators.Count == 1, "simulator"),
            (problem.Simulators.Count > 1, $"{problem.Simulators.Count} simulators"),
            (problem.Simulators.Any(simulator => simulator.Vectors.Count > 0), "vector"),
            (problem.Simulators.Any(simulator => simulator.Approximates is not null), "fidelities"),
            (problem.Constraints.Where((_, g) => !problem.Structure.SimulatorsOf(g + 1).Any()).Any(), "known rules"),
            (problem.Targets.Count > 1, $"{problem.Targets.Count} targets"),
            (problem.Targets.Any(target => target.Alpha < Limits.SmallestAlpha), "rare failure"),
            (problem.Design.Any(variable => variable.Values.Count > 1), "discrete"),
            (problem.Design.Any(variable => variable.Catalogue is not null), "catalogue"),
            (problem.Design.Any(variable => variable.LogScale), "log scale"),
            (problem.Uncertain.Any(variable => variable.DependsOnDesign), "laws of the design"),
            (definition.Measured.Count > 0, "measured laws"),
            (problem.Correlations.Count > 0, "correlated"),
            (problem.Objective.Quantile is not null, "quantile"),
            (problem.Objective.Sds is not null, "mean and sds"),
        ];
        return definition.Traits.Union(derived.Where(each => each.Holds).Select(each => each.Trait));
    }
}
