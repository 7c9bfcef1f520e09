using System.Runtime.CompilerServices;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>A target, with the places of its constraints among the problem's functions.</summary>
internal sealed record Requirement(ReliabilityTarget Target, int[] Functions)
{
    /// <summary>Below this probability, direct sampling would need many millions of draws to be right to 1%.</summary>
    public const double Rare = 0.005;

    public double Alpha => Target.Alpha;

    /// <summary>The problem's targets. With none, an objective that fails still counts against the shared α.</summary>
    public static Requirement[] Of(Problem problem)
    {
        var names = problem.Functions.Select(function => function.Name).ToList();
        return [.. problem.Targets.DefaultIfEmpty(new([], problem.Alpha))
            .Select(target => new Requirement(target, [.. target.Constraints.Select(name => names.IndexOf(name))]))];
    }

    /// <summary>The places of the known rules: the constraints that belong to no target, and must simply hold.</summary>
    public static int[] Rules(Problem problem) =>
        [.. Enumerable.Range(1, problem.Constraints.Count).Except(Of(problem).SelectMany(target => target.Functions))];

    public static bool Holds(double constraint) => constraint <= 0 && double.IsFinite(constraint);

    /// <summary>Whether a row of the functions' values fails. So does any that is not finite, the objective's included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fails(double[][] values, int row)
    {
        var holds = double.IsFinite(values[0][row]);
        foreach (var function in Functions)
            holds &= Holds(values[function][row]);
        return !holds;
    }

    /// <summary>The weight of the draws that fail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double FailingWeight(double[][] values, double[] weights)
    {
        var sum = 0.0;
        for (var row = 0; row < weights.Length; row++)
            sum += Fails(values, row) ? weights[row] : 0;
        return sum;
    }
}
