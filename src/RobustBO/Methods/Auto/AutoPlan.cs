using RobustBO.Numerics;

namespace RobustBO;

/// <summary>States a problem, a variant and a budget in the terms of <c>auto</c>.</summary>
internal static class AutoPlan
{
    private const double DefaultTolerance = 0.002;

    /// <summary>None for a part that the method no longer has.</summary>
    public static Auto.Part PartOf(AutoPart part) => Enum.TryParse<Auto.Part>(part.ToString(), out var own) ? own : default;

    public static Auto.Plan Of(Run run, DesignSpace space)
    {
        var (problem, variant) = (run.Problem, run.Variant);
        var (structure, names) = (problem.Structure, problem.Constraints.Select(constraint => constraint.Name).ToList());
        var isMaximum = problem.Sense == Sense.Maximize;
        Auto.Simulator Simulator(ProblemSimulator simulator, int index) => new(
            inputs: [.. problem.ModelInputs[index].Formulas.Select(input => Formula(input))],
            given: problem.ModelInputs[index].Given,
            outputs: [.. Enumerable.Range(structure.FirstOutput(index), simulator.Outputs.Count)],
            vectors: [.. simulator.Declared.Where(output => output.Size > 1)
                .Select(vector => Enumerable.Range(structure.FirstOutput(index) + vector.First, vector.Size).ToArray())],
            approximates: simulator.Approximates is { } finer ? new(structure.IndexOf(finer)) : null,
            cost: variant.WeighCost ? simulator.Cost : 1,
            simulator.IgnoreFailures,
            simulator.MeasurementNoise);

        var stated = new Auto.Problem(
            space.Levels, space.Unordered, space.FromUnit, problem.Design.Count, problem.Uncertain.Count, problem.Copula.Prepare,
            simulators: [.. structure.Simulators.Select(Simulator)],
            objective: Formula(structure.Functions[0], negated: isMaximum),
            statistic: problem.Objective switch
            {
                { Quantile: { } level } => Auto.Statistic.NewQuantile(isMaximum ? 1 - level : level),
                { Sds: { } sds } => Auto.Statistic.NewMeanPlus(sds),
                _ => Auto.Statistic.Mean,
            },
            constraints: [.. structure.Functions.Skip(1).Select(constraint => Formula(constraint))],
            targets: [.. problem.Targets.Select(t =>
                new Auto.Target([.. t.Constraints.Select(name => names.IndexOf(name))], t.Alpha))],
            problem.Alpha);
        var families = KernelFamilies.Of(variant.Kernel);
        var settings = new Auto.Settings(
            variant.Kernel == Kernel.Learned ? [.. families, Family.Matern32] : families,
            variant.Warps, variant.Inflation, variant.Confirmation, PartOf(variant.Without),
            variant.Confidence.GetValueOrDefault(), problem.Tolerance ?? DefaultTolerance,
            variant.AuditSamples, variant.Starts, variant.LocalEvaluations,
            run.SaltedSeed, run.Options.Threads);
        return Auto.PlanModule.make(stated, settings);
    }

    /// <summary>What is left of the run's budget.</summary>
    public static Auto.Resource[] Resources(Run run)
    {
        var (budget, simulators) = (run.Budget, run.Problem.Structure.Simulators);
        var count = new Auto.Resource(
            budget.Allowed - budget.Spent, [.. simulators.Select((_, index) => (double)budget.PriceOf(index))]);
        return double.IsFinite(budget.CostLeft)
            ? [count, new Auto.Resource(budget.CostLeft, [.. simulators.Select(simulator => simulator.Cost)])]
            : [count];
    }

    private static Auto.Formula Formula(BoundFormula bound, bool negated = false) => new(
        bound.Columns, (columns, count, result) =>
    {
        bound.Formula.Compute(columns, count, result);
        if (negated)
            Lanes.scale(-1, result, result);
    });
}
