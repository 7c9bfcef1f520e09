namespace RobustBO.Tests;

/// <summary>
/// Least x subject to u − x ≤ 0, with x in [0, 2] and u uniform on [0, 1]. Its reliability is min(x, 1), so at α = 0.1
/// the optimum is x = 0.9.
/// </summary>
internal static class Toy
{
    public static IEnumerable<string> Variants => Variant.BuiltIn.Select(variant => variant.Name);

    public static double Objective(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => x[0] + (0.2 * (u[0] - 0.5));

    public static double Limit(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => u[0] - x[0];

    public static double Slack(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => Math.Sin(3 * x[0] * u[0]) - 3;

    public static Problem Problem(Simulator? objective = null, Simulator[]? constraints = null, int budget = 12) => new(
        "toy",
        [new DesignVariable("x", 0, 2)],
        [new UncertainVariable("u", Distribution.Uniform(0, 1))],
        ProblemFunction.Objective(objective ?? Objective),
        (constraints ?? [Limit, Slack]).Select((simulator, p) => new ProblemFunction($"g{p + 1}", simulator)),
        alpha: 0.1)
    { Initial = 8, Budget = budget };

    public static Variant Named(string name) =>
        Variant.BuiltIn.Single(variant => variant.Name == name) with { AuditSamples = 1 << 14 };

    public static Optimizer Start(Problem problem, string variant, int seed = 1) => new(problem, Named(variant), seed);

    public static double Evaluate(Problem problem, Request request) =>
        problem.Functions.Single(function => function.Name == request.Function).Simulator!([.. request.X], [.. request.U]);

    public static void TellAll(this Optimizer optimizer, IEnumerable<Request> requests)
    {
        foreach (var request in requests)
            optimizer.Tell(request, Evaluate(optimizer.Problem, request));
    }

    /// <summary>Each evaluation's function and exact point.</summary>
    public static string[] Path(this Optimizer optimizer) =>
        [.. optimizer.Evaluations.Select(e => $"{e.Request.Function} {string.Join(' ', e.Request.X.Concat(e.Request.U))}")];

    public static Request[] Steps(this Optimizer optimizer) =>
        [.. optimizer.Evaluations.Select(evaluation => evaluation.Request).Where(request => request.Step > 0)];

    public static void IsNearOptimum(Recommendation answer, double optimum = 0.9, double tolerance = 0.03)
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(answer.Feasible, Is.True);
            Assert.That(answer.X[0], Is.EqualTo(optimum).Within(tolerance));
        }
    }
}
