using RobustBO.Harness.Studies;
using RobustBO.Numerics;

namespace RobustBO.Harness.Tests;

/// <summary>The simplest algorithm: every function at a random point, for ever. It recommends the last design.</summary>
internal sealed class RandomSearch(Problem problem, int seed) : IOptimizer
{
    private readonly RandomStream random = new(seed, "random search", 0);
    private readonly List<Request> pending = [];
    private IReadOnlyList<double> last = [];
    private int step;
    private int id;

    public static Algorithm Algorithm { get; } =
        new("random", new Dictionary<string, string>(), (problem, seed, _) => new RandomSearch(problem, seed));

    public IReadOnlyList<Request> Ask()
    {
        if (pending.Count == 0)
        {
            for (var point = 0; point < (step == 0 ? problem.Initial : 1); point++)
                AskAtRandomPoint();
            step++;
        }

        return [.. pending];
    }

    public void Tell(Request request, double value)
    {
        pending.Remove(request);
        last = request.X;
    }

    public Recommendation Recommend() => new() { X = last, Objective = double.NaN, Reliability = double.NaN, Feasible = false };

    private void AskAtRandomPoint()
    {
        double[] x = [.. problem.Design.Select(variable => variable.Min + random.NextUniform() * (variable.Max - variable.Min))];
        double[] u = [.. problem.Uncertain.Select(_ => random.NextUniform())];
        problem.ToUncertain(u);
        pending.AddRange(problem.Functions.Select(function => new Request(id++, step, function.Name, x, u)));
    }
}
