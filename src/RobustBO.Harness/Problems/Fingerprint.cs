using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Numerics;
using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>Identifies everything about a problem that can change a run or its score. Comments and descriptions cannot.</summary>
internal static class Fingerprint
{
    private const int Probes = 8;

    public static string Of(ProblemDefinition definition) => Hash.OfLines(definition.Conventions.FingerprintLines(definition));

    /// <summary>What determines a simulator's outputs at given inputs.</summary>
    public static string OfSimulator(ProblemDefinition definition, int simulator)
    {
        var (structure, evaluator) = (definition.Problem.Structure, definition.Simulators[simulator]);
        var declared = structure.Simulators[simulator];

        // Compiled code has no text to identify it, so its values do. A lambda can be tried only within its problem's bounds.
        var probes = evaluator switch
        {
            CodeEvaluator code => [code.Probe],
            DelegateEvaluator => ProbePoints(definition).Select(at => structure.InputsAt(simulator, at.X, at.U)),
            _ => [],
        };
        return Hash.OfLines(
        [
            declared.Name, string.Join('\t', declared.Inputs), string.Join('\t', declared.Outputs), evaluator.Definition,
            .. evaluator.Files.Select(FileStamp.HashOf),
            .. probes.SelectMany(inputs => definition.Call(declared.Name, inputs, CancellationToken.None)).Select(Rounded),
        ]);
    }

    /// <summary>What determines a function's value at given (x,u).</summary>
    public static string OfFunction(ProblemDefinition definition, int function)
    {
        var structure = definition.Problem.Structure;
        IEnumerable<string> Behind(int simulator) =>
            structure.Inputs[simulator].Select(input => input.Formula.Text).Prepend(OfSimulator(definition, simulator));
        var tables = definition.Problem.Design.Select(x => x.Catalogue?.Digest).OfType<string>();
        return Hash.OfLines(
            [structure.Functions[function].Formula.Text, .. structure.SimulatorsOf(function).SelectMany(Behind), .. tables]);
    }

    public static IEnumerable<string> Lines(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        return
        [
            Invariant($"format 2 {problem.Sense} {Rounded(problem.Alpha)} {problem.GivenInitial}"),
            problem.Calls is { } calls ? Invariant($"calls {calls}") : Invariant($"budget {problem.Budget}"),
            .. problem.Design.Select(x =>
                Invariant($"{x.Name} {x.Min} {x.Max} {x.LogScale} {x.Start} ")
                + $"[{string.Join(' ', x.Values.Select(Numbers.Exact))}]{x.Catalogue?.Digest}"),
            .. Laws(definition),
            .. problem.Structure.Simulators.Select(simulator => Invariant($"{Habits(simulator)} {simulator.Cost}")),
            .. problem.Functions.Select((f, index) =>
                Invariant($"{f.Name} {f.Cost} {Rounded(f.Alpha)} {f.Quantile} {f.Sds} {OfFunction(definition, index)}")),
            GivenOptimum(definition.Optimum),
            .. StopRules.Of(problem).Lines(),
            .. problem.HasTargets ? Array.Empty<string>() : ["no target"],
            .. definition.Origin is null ? LambdaValues(definition) : [],
        ];
    }

    // A library user's formulas and laws have no text either.
    private static IEnumerable<string> LambdaValues(ProblemDefinition definition) => ProbePoints(definition)
        .SelectMany(point => definition.Evaluators.Where(evaluator => evaluator.IsCheap)
            .SelectMany(evaluator => evaluator.Call(point.X, point.U, CancellationToken.None)).Concat(point.U.Select(Outcome.Of)))
        .Select(Rounded);

    public static IEnumerable<string> Laws(ProblemDefinition definition) =>
    [
        .. definition.Problem.Uncertain.Select(variable => $"{variable.Name} {variable.Text}"),
        .. definition.Measured.Select(law => law.Digest),
        .. definition.Problem.Correlations.Select(link => Invariant($"{link.First} {link.Second} {link.Rho}")),
    ];

    public static string Habits(ProblemSimulator simulator) =>
        $"{simulator.Name} {simulator.IgnoreFailures} {simulator.MeasurementNoise}"
        + (simulator.Approximates is { } finer ? $" approximates {finer}" : "");

    public static string GivenOptimum(Optimum? optimum) => optimum is { Solved: false }
        ? string.Join(' ', optimum.X.Append(optimum.Objective).Concat(optimum.Price is { } price ? [price] : [])
            .Select(Numbers.Exact))
        : "";

    // What is computed is rounded, because its last bits differ between processors.
    public static string Rounded(Outcome outcome) => Numbers.Rounded(outcome.Value, digits: 5);

    private static string Rounded(double? alpha) => alpha is { } value ? Numbers.Rounded(value, digits: 10) : "";

    public static IEnumerable<(double[] X, double[] U)> ProbePoints(ProblemDefinition definition)
    {
        var (problem, random) = (definition.Problem, new RandomStream(0, "fingerprint", 0));
        for (var probe = 0; probe < Probes; probe++)
        {
            var x = definition.DesignAt([.. problem.Design.Select(_ => random.NextUniform())]);
            double[] u = [.. problem.Uncertain.Select(_ => random.NextUniform())];
            if (problem.Uncertain.Any(variable => variable.DependsOnDesign))
                u = problem.Copula.FromNormal(x, u.Select(Normal.quantile));
            else
                problem.ToUncertain(u);
            yield return (x, u);
        }
    }
}
