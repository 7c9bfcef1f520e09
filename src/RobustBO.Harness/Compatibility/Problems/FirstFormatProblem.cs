using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Problems;
using static System.FormattableString;

namespace RobustBO.Harness.Compatibility.Problems;

/// <summary>Restates a problem of format 1 as simulators and formulas, and keeps the fingerprint that it had.</summary>
internal static class FirstFormatProblem
{
    public static Conventions Conventions { get; } = new(1, FingerprintLines)
    {
        ListsTargets = false,
        UpgradeHint = ", with format = 2",
        DefaultVariants = ["REF", "SMCS", "MMCU", "MMCS"],
    };

    /// <summary>Whether a problem made in code uses nothing that format 1 lacks, and so may have results from then.</summary>
    public static bool CanState(Problem problem) => problem.Alpha >= Limits.SmallestAlpha
        && problem.Functions.All(function => function is { Formula: null, Alpha: null, Quantile: null, Sds: null })
        && problem.Design.All(variable => variable is { Values.Count: 0, LogScale: false, Start: null })
        && !problem.Uncertain.Any(variable => variable.DependsOnDesign);

    /// <param name="bare">The problem with no formula or simulator.</param>
    /// <param name="models">The file's <c>[model]</c>, if it has one.</param>
    /// <param name="functions">Its functions, with their formulas.</param>
    /// <param name="programs">What runs the model, and each function with no formula.</param>
    public static ProblemDefinition Of(
        Problem bare,
        List<ProblemSimulator> models,
        List<(ProblemFunction Declared, Evaluator Evaluator)> functions,
        List<Evaluator> programs)
    {
        // A file of nothing but formulas is a benchmark, whose formulas stand in for simulators.
        List<Evaluator> evaluators = [.. functions.Select(function => function.Evaluator)];
        if (programs.Count == 0)
            return ProblemDefinition.Of(bare, evaluators) with { Conventions = Conventions };

        List<ProblemFunction> declared = [.. functions.Select(function => function.Declared)];
        var hiding = Conventions with { HidesStructure = true };
        if (models is not [var model])
            return new ProblemDefinition(bare.Rebuilt([], declared), evaluators, programs) { Conventions = hiding };

        var usesModel = functions.ToLookup(function => function.Declared.Formula?.Uses.Any(model.Outputs.Contains) == true);
        var priced = new ProblemSimulator(FreeName(model.Name, declared), model.Inputs, model.Outputs)
        {
            Cost = usesModel[true].Max(function => function.Declared.Cost),
            IgnoreFailures = model.IgnoreFailures,
            MeasurementNoise = model.MeasurementNoise,
        };
        var overModel = new ModelEvaluator(programs[0], [.. usesModel[true].Select(f => (FormulaEvaluator)f.Evaluator)]);

        // Format 1's default is a budget, also where the library's would be a cap on calls.
        var problem = bare.Rebuilt([priced], declared, budget: bare.Budget);
        return new(problem, [.. usesModel[false].Select(f => f.Evaluator), overModel], programs) { Conventions = hiding };
    }

    // Format 1 lets a function with a command of its own be called "model".
    private static string FreeName(string name, List<ProblemFunction> functions) =>
        functions.Exists(function => function.Formula is null && function.Name == name) ? FreeName($"[{name}]", functions) : name;

    // Stored results carry these lines' hash. So what format 1 has gained since adds a line only where it is used, and the
    // optimum's price, on which no digest depends, adds none.
    private static IEnumerable<string> FingerprintLines(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        IEnumerable<string> Behaviour(Evaluator evaluator) =>
        [
            evaluator.Description,
            .. evaluator.Files.Select(FileStamp.HashOf),
            .. (evaluator.IsCheap ? Fingerprint.ProbePoints(definition) : [])
                .SelectMany(point => evaluator.Call(point.X, point.U, CancellationToken.None)).Select(Fingerprint.Rounded),
        ];

        return
        [
            Invariant($"{problem.Sense} {problem.Alpha} {problem.Initial} {problem.Budget}"),
            .. problem.Design.Select(variable => Invariant($"{variable.Name} {variable.Min} {variable.Max}")),
            .. Fingerprint.Laws(definition),
            .. problem.Functions.Select(function => Invariant($"{function.Name} {function.Cost}")),
            Fingerprint.GivenOptimum(definition.Optimum is { } optimum ? optimum with { Price = null } : null),
            .. definition.Evaluators.SelectMany(Behaviour),
            .. problem.Calls is { } calls ? [Invariant($"calls {calls}")] : Array.Empty<string>(),
            .. StopRules.Of(problem).Lines(),
            .. problem.Structure.Simulators.Where(each => each.IgnoreFailures || each.MeasurementNoise)
                .Select(Fingerprint.Habits),
        ];
    }
}
