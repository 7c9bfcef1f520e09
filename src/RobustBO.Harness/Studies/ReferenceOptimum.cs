using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Harness.Studies;

/// <summary>Solves a problem that has no <c>[optimum]</c> before its study starts, where that is quick.</summary>
internal static class ReferenceOptimum
{
    private const int MostDesignVariables = 10;

    public static Optimum? Find(StudyProblem problem, RunOptions options, CancellationToken cancellation)
    {
        var definition = problem.Definition;
        var unknown = $"No optimum of {definition.Name} is known, so objectives are reported instead of regrets.";
        if (!definition.IsCheap || problem.ScoringSamples == 0)
        {
            options.Notify?.Invoke(unknown);
            return null;
        }

        if (definition.Problem.Design.Count > MostDesignVariables)
        {
            options.Notify?.Invoke($"{unknown} 'robustbo problem solve' finds one to put in its file.");
            return null;
        }

        options.Notify?.Invoke($"Solving {definition.Name} for its reference optimum.");
        var solution = Solver.Solve(definition, Precision.Solving, options.Jobs, cancellation);
        if (solution.Assessment.IsFeasible)
            return new Optimum(solution.X, solution.Assessment.Objective.Value, Solved: true) { Price = solution.Price };

        options.Notify?.Invoke($"{unknown} Solving found no feasible design.");
        return null;
    }
}
