using System.Text.RegularExpressions;

namespace RobustBO.Tests;

/// <summary>The examples of docs/library.md, word for word.</summary>
internal sealed partial class ManualTests
{
    // The least w·t with w·t² above the load's 95% quantile, 11.645, has t at its upper bound.
    private const double LeastArea = 11.644854 / 3;

    [Test]
    public void Every_example_in_the_manual_is_in_this_file()
    {
        string Read(string name) => File.ReadAllText(Path.Combine(TestContext.CurrentContext.TestDirectory, "manual", name));
        var examples = CodeBlock().Matches(Read("library.md"))
            .Select(block => Space().Replace(block.Groups[1].Value, " ").Trim());
        var source = Space().Replace(Read("ManualTests.cs"), " ");
        Assert.That(examples.ToList(), Is.Not.Empty.And.All.Matches<string>(example => source.Contains(example!)));
    }

    [Test]
    public void A_problem_from_lambdas()
    {
        var problem = Beam();

        Recommendation best = new Optimizer(problem, Variant.Auto, seed: 1).Run();

        IsTheOptimum(best);
    }

    [Test]
    public void A_simulator_and_known_formulas()
    {
        var fem = new ProblemSimulator("fem", inputs: ["w", "t", "load"], outputs: ["stress"])
        {
            Call = (v, y) => y[0] = v[2] / (v[0] * v[1] * v[1]),
        };
        var problem = Problem.Of(
            "beam",
            design: [new DesignVariable("w", 1, 3), new DesignVariable("t", values: [2, 2.5, 3])],
            uncertain: [new UncertainVariable("load", Distribution.Normal(mean: 10, sd: 1))],
            simulators: [fem],
            objective: new ProblemFunction("objective") { Formula = new(["w", "t"], v => v[0] * v[1]) },
            constraints: [new ProblemFunction("strong") { Formula = new(["stress"], v => v[0] - 1), Alpha = 0.05 }])
            .With(calls: 20);
        Recommendation best = new Optimizer(problem, Variant.Auto, seed: 1).Run();

        IsTheOptimum(best);
    }

    [Test]
    public void A_catalogue()
    {
        var rods = new Catalogue(["M16", "M20", "M24"], new Dictionary<string, double[]> { ["area"] = [157, 245, 353] });
        var problem = Problem.Of(
            "tie",
            design: [new DesignVariable("rod", rods) { Start = rods.PlaceOf("M24") }],
            uncertain: [new UncertainVariable("pull", Distribution.GammaByMean(mean: 60e3, sd: 9e3)) { Unit = "N" }],
            simulators: [new ProblemSimulator("fem", ["rod.area", "pull"], ["stress"], (v, y) => y[0] = v[1] / v[0])],
            objective: new ProblemFunction("objective") { Formula = Formula.Of("rod.area") },
            constraints: [new ProblemFunction("strong") { Formula = new(["stress"], v => v[0] - 355) }]);
        string rod = rods.NameAt(new Optimizer(problem, Variant.Auto, seed: 1).Run().X[0]);

        // The pull's 95% quantile is 75.5 kN, which needs 213 mm².
        Assert.That(rod, Is.EqualTo("M20"));
    }

    [Test]
    public void Assessing_one_design()
    {
        var problem = Beam();

        var assessment = new Optimizer(problem.At([2.0, 2.5]), Variant.Assess with { Precision = 0.1 }, seed: 1);
        TargetEstimate strong = assessment.Run().Targets[0];

        // The beam carries 12.5, which is 2.5 standard deviations above the mean load.
        Assert.That(strong.AchievedBeta, Is.EqualTo(2.5).Within(0.02));
    }

    [Test]
    public void Ask_and_tell_with_saving()
    {
        var (problem, path) = (Beam(), Path.GetTempFileName());

        var optimizer = new Optimizer(problem, Variant.Auto, seed: 1);
        while (optimizer.Ask() is { Count: > 0 } requests)
        {
            foreach (var request in requests)
                optimizer.Tell(request, Simulate(request));
            File.WriteAllText(path, optimizer.Save());
        }

        Recommendation best = Optimizer.Load(problem, File.ReadAllText(path)).Recommend();

        File.Delete(path);
        IsTheOptimum(best);
    }

    [Test]
    public async Task Several_evaluations_at_once()
    {
        var (optimizer, progress) = (new Optimizer(Beam(), Variant.Auto, seed: 1), new Recorder());

        using var timeout = new CancellationTokenSource(TimeSpan.FromHours(8));
        Recommendation best = await optimizer.RunAsync(
            (request, cancellation) => Task.Run(() => Simulate(request), cancellation), jobs: 4, progress, timeout.Token);

        IsTheOptimum(best);
        Assert.That(progress.Ids, Is.EquivalentTo(optimizer.Evaluations.Select(evaluation => evaluation.Request.Id)));
    }

    [Test]
    public void A_variant_of_your_own()
    {
        var careful = Variant.Auto with { Name = "careful", Confidence = 0.999, StopTolerance = 0.01 };

        IsTheOptimum(new Optimizer(Beam(), careful, seed: 1).Run());
    }

    private static Problem Beam()
    {
        var problem = new Problem(
            "beam",
            design: [new DesignVariable("w", 1, 3), new DesignVariable("t", 1, 3)],
            uncertain: [new UncertainVariable("load", Distribution.Normal(mean: 10, sd: 1))],
            objective: ProblemFunction.Objective((x, u) => x[0] * x[1]),
            constraints: [new ProblemFunction("strength", (x, u) => u[0] - (x[0] * x[1] * x[1]))],
            alpha: 0.05)
        { Budget = 20 };
        return problem;
    }

    private static double Simulate(Request request) => Toy.Evaluate(Beam(), request);

    private static void IsTheOptimum(Recommendation best) =>
        Assert.That(best.Feasible ? best.X[0] * best.X[1] : double.NaN, Is.InRange(LeastArea, 1.01 * LeastArea));

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Space();

    private sealed class Recorder : IProgress<Evaluation>
    {
        public List<int> Ids { get; } = [];

        public void Report(Evaluation value) => Ids.Add(value.Request.Id);
    }
}
