using MathNet.Numerics.Distributions;

namespace RobustBO.Tests;

/// <summary>
/// The thinnest rod whose stress, load/area, stays below its strength. The strength never enters the simulator. Both are normal,
/// so the reliability index of an area a is (20·a − 10)/√(a² + 4), and every answer can be judged exactly.
/// </summary>
internal static class Rod
{
    public static double Stress(double area, double load) => load / area;

    public static double Beta(double area) => ((20 * area) - 10) / Math.Sqrt((area * area) + 4);

    public static double Optimum(double beta) => MathNet.Numerics.FindRoots.OfFunction(area => Beta(area) - beta, 0.3, 3);

    public static double Failure(double area) => Normal.CDF(0, 1, -Beta(area));

    public static Problem Problem(
        Func<double, double, double>? stress = null, double beta = 2, int calls = 20, DesignVariable? area = null,
        IEnumerable<ProblemFunction>? rules = null, Func<ProblemSimulator, ProblemSimulator>? change = null)
    {
        var simulator = new ProblemSimulator(
            "fem", ["area", "load"], ["stress"], (v, y) => y[0] = (stress ?? Stress)(v[0], v[1]));
        return RobustBO.Problem.Of(
            "rod",
            [area ?? new DesignVariable("area", 0.3, 3)],
            [new UncertainVariable("load", Distribution.Normal(10, 2)),
             new UncertainVariable("strength", Distribution.Normal(20, 1))],
            [change?.Invoke(simulator) ?? simulator],
            new ProblemFunction("objective") { Formula = Formula.Of("area") },
            [
                new ProblemFunction("strong")
                {
                    Formula = new(["stress", "strength"], v => v[0] - v[1]),
                    Alpha = ReliabilityTarget.AlphaOf(beta),
                },
                .. rules ?? [],
            ]).With(calls: calls);
    }

    public static Optimizer Start(Problem problem, int seed = 1) => new(problem, Toy.Named("auto"), seed);

    public static double[] Call(this Optimizer optimizer, Request request)
    {
        var outputs = new double[1];
        optimizer.Problem.Simulators[0].Call!([.. request.Inputs], outputs);
        return outputs;
    }

    /// <summary>A yes, for an area that is at least the optimum and no more than that share above it.</summary>
    public static void IsTrueYes(Recommendation answer, double optimum, double regret = 0.003)
    {
        Assert.That(answer.Verdict, Is.EqualTo(DesignVerdict.Yes), answer.Evidence);
        Assert.That(answer.X[0], Is.InRange(optimum, optimum * (1 + regret)));
    }
}
