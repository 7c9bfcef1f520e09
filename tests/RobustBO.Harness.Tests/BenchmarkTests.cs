namespace RobustBO.Harness.Tests;

internal sealed class BenchmarkTests
{
    [Test]
    public void Pits_a_users_algorithm_against_ours()
    {
        using var folder = new TemporaryFolder();
        var ramp = new Problem(
            "ramp",
            [new DesignVariable("x", 0, 2)],
            [new UncertainVariable("u", Distribution.Uniform(0, 1))],
            ProblemFunction.Objective((x, u) => x[0] + u[0]),
            [new ProblemFunction("g", (x, u) => u[0] - x[0])],
            alpha: 0.1);

        var results = new Benchmark { Seeds = [1, 2, 3], Budget = 10 }
            .AddProblem("analytic-2d")
            .AddProblem(ramp)
            .AddVariant(Variant.Mmcs)
            .AddAlgorithm("mine", (problem, seed) => new RandomSearch(problem, seed))
            .Run(folder.Root);

        var ours = results.Where(run => run is { Problem: "ramp", Variant: "MMCS" }).Select(run => run.X[0]);
        Assert.That(results.Select(run => run.Error), Has.Exactly(12).Items.And.All.Null);
        Assert.That(ours, Is.EqualTo(new[] { 0.9, 0.9, 0.9 }).Within(0.02));
        Assert.That(CommandLine.Output("summary", folder.Root), Does.Contain("mine").And.Contain("ramp"));
    }

    [Test]
    public void An_algorithm_cannot_call_the_true_functions_and_a_new_version_is_not_mixed_in()
    {
        using var folder = new TemporaryFolder();
        var bowl = new Problem("bowl", [new("x", -1, 1)], [], ProblemFunction.Objective((x, _) => x[0] * x[0]), []);
        Problem? seen = null;
        IReadOnlyList<RunResult> Run(string version) => new Benchmark { Seeds = [1] }
            .AddProblem(bowl)
            .AddAlgorithm("mine", (problem, seed) => new RandomSearch(seen = problem, seed), version)
            .Run(folder.Root);

        var result = Run("1").Single();

        Assert.That(result.Regret, Is.EqualTo(result.X[0] * result.X[0]).Within(1e-6));
        Assert.That(seen!.Objective.Simulator, Is.Null);
        Assert.That(() => Run("2"), Throws.TypeOf<InputException>().With.Message.Contains("version = 1, not 2"));
    }
}
