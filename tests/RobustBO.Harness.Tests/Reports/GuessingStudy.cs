using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies;
using RobustBO.Numerics;

namespace RobustBO.Harness.Tests.Reports;

/// <summary>Quick studies with real traces, by an optimiser that only guesses.</summary>
internal static class GuessingStudy
{
    /// <summary>Minimises x, which is feasible from 0.95 up.</summary>
    public const string Ramp = """
        name = "ramp"
        alpha = 0.05
        budget = 8
        objective = "x"
        [design]
        x = { min = 0, max = 2 }
        [uncertain]
        u = { distribution = "uniform", min = 0, max = 1 }
        [constraints]
        g1 = "u - x"
        g2 = "x - 3"

        """;

    public const string Optimum = "[optimum]\nx = [0.95]\nobjective = 0.95\n";

    /// <param name="crashes">Whether the run with a given seed throws.</param>
    public static string Run(string folder, string problem, string[] variants, int seeds, Func<int, bool>? crashes = null)
    {
        var algorithms = variants.Select(name => new Algorithm(
            name,
            new Dictionary<string, string>(),
            (definition, seed, _) => crashes?.Invoke(seed) == true ? throw new ArithmeticException() : new Guesser(definition, name, seed)));
        var study = Study.Of([ProblemFile.Parse(problem, "problem.toml")], [.. algorithms], [.. Enumerable.Range(1, seeds)]);
        study = new Study([study.Problems[0] with { ScoringSamples = 1024 }]);
        return StudyRunner.Execute(study, Harness.Traces.StudyFolder.Create(folder, Manifests.Describe(study)), new RunOptions(), default).Folder.Location;
    }

    private sealed class Guesser(Problem problem, string name, int seed) : IOptimizer
    {
        private readonly RandomStream random = new(seed, name, 0);
        private double[] x = [];
        private int step;

        public IReadOnlyList<Request> Ask()
        {
            x = [.. problem.Design.Select(variable => variable.Min + random.NextUniform() * (variable.Max - variable.Min))];
            double[] u = [.. problem.Uncertain.Select(_ => random.NextUniform())];
            problem.ToUncertain(u);
            Request[] requests = [.. problem.Functions.Select((function, index) => new Request(100 * step + index, step, function.Name, x, u))];
            step++;
            return requests;
        }

        public void Tell(Request request, double value)
        {
        }

        public Recommendation Recommend() => new() { X = x, Objective = x[0], Reliability = 0.99, Feasible = true };
    }
}
