using System.Security.Cryptography;
using RobustBO.Harness.Execution;
using RobustBO.Numerics;
using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>Identifies everything about a problem that can change a run or its score. Comments and descriptions cannot.</summary>
internal static class Fingerprint
{
    private const int Probes = 8;

    public static string Of(ProblemDefinition definition) =>
        Hash.OfLines([.. Declarations(definition), .. definition.Evaluators.SelectMany(e => Behaviour(definition, e))]);

    private static IEnumerable<string> Declarations(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        return
        [
            Invariant($"{problem.Sense} {problem.Alpha} {problem.Initial} {problem.Budget}"),
            .. problem.Design.Select(variable => Invariant($"{variable.Name} {variable.Min} {variable.Max}")),
            .. problem.Uncertain.Select(variable => $"{variable.Name} {variable.Distribution}"),
            .. problem.Correlations.Select(link => Invariant($"{link.First} {link.Second} {link.Rho}")),
            .. problem.Functions.Select(function => Invariant($"{function.Name} {function.Cost}")),
            definition.Optimum is { Solved: false } given
                ? string.Join(' ', given.X.Append(given.Objective).Select(Numbers.Exact))
                : "",
        ];
    }

    private static IEnumerable<string> Behaviour(ProblemDefinition definition, Evaluator evaluator) =>
    [
        evaluator.Description,
        .. evaluator.Files.Select(HashOfFile),
        .. evaluator.IsCheap ? ProbeValues(definition, evaluator) : [],
    ];

    private static string HashOfFile(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }

    // Rounded, because the last bits differ between processors.
    private static IEnumerable<string> ProbeValues(ProblemDefinition definition, Evaluator evaluator)
    {
        var random = new RandomStream(0, "fingerprint", 0);
        for (var probe = 0; probe < Probes; probe++)
        {
            var x = definition.DesignAt([.. definition.Problem.Design.Select(_ => random.NextUniform())]);
            double[] u = [.. definition.Problem.Uncertain.Select(_ => random.NextUniform())];
            definition.Problem.ToUncertain(u);
            foreach (var outcome in evaluator.Call(x, u, CancellationToken.None))
                yield return Numbers.Rounded(outcome.Value, digits: 5);
        }
    }
}
