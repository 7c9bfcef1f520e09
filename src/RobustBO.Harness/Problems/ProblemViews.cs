using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Problems;

/// <summary>Decides how much of a problem file's structure each kind of optimiser sees.</summary>
internal static class ProblemViews
{
    /// <param name="format">The file's.</param>
    /// <param name="opaque">The problem with no formula or simulator.</param>
    /// <param name="simulators">The file's simulators.</param>
    /// <param name="functions">Its functions, with their formulas.</param>
    public static ProblemDefinition Of(
        ProblemFormat format,
        Problem opaque,
        List<(ProblemSimulator Declared, Evaluator Evaluator)> simulators,
        List<(ProblemFunction Declared, Evaluator Evaluator)> functions)
    {
        List<ProblemFunction> declared = [.. functions.Select(function => function.Declared)];
        List<Evaluator> programs =
        [
            .. simulators.Select(simulator => simulator.Evaluator),
            .. functions.Where(function => function.Declared.Formula is null).Select(function => function.Evaluator),
        ];
        if (!format.IsFirst)
        {
            var problem = opaque.Rebuilt(simulators.Select(simulator => simulator.Declared), declared);
            return ProblemDefinition.Of(problem.With(calls: problem.DefaultCalls), programs) with { Format = format };
        }

        // A format 1 file of nothing but formulas is a benchmark, whose formulas stand in for simulators.
        List<Evaluator> evaluators = [.. functions.Select(function => function.Evaluator)];
        if (programs.Count == 0)
            return ProblemDefinition.Of(opaque, evaluators);
        if (simulators is not [var (model, run)])
            return new ProblemDefinition(opaque, opaque.Rebuilt([], declared), evaluators, programs);

        var usesModel = functions.ToLookup(function => function.Declared.Formula?.Uses.Any(model.Outputs.Contains) == true);
        var priced = new ProblemSimulator(FreeName(model.Name, declared), model.Inputs, model.Outputs)
        {
            Cost = usesModel[true].Max(function => function.Declared.Cost),
            IgnoreFailures = model.IgnoreFailures,
            MeasurementNoise = model.MeasurementNoise,
        };
        var overModel = new ModelEvaluator(run, [.. usesModel[true].Select(function => (FormulaEvaluator)function.Evaluator)]);

        // Format 1's default is a budget, also where the library's would be a cap on calls.
        var structured = opaque.Rebuilt([priced], declared, budget: opaque.Budget);
        return new ProblemDefinition(opaque, structured, [.. usesModel[false].Select(f => f.Evaluator), overModel], programs);
    }

    // Format 1 lets a function with a command of its own be called "model".
    private static string FreeName(string name, List<ProblemFunction> functions) =>
        functions.Exists(function => function.Formula is null && function.Name == name) ? FreeName($"[{name}]", functions) : name;
}
