using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Harness.Tests.Solving;

internal sealed class SolverTests
{
    [TestCase("analytic-2d")]
    [TestCase("analytic-4d")]
    [TestCase("single-4d")]
    [TestCase("youn-choi")]
    [TestCase("cantilever")]
    [TestCase("short-column")]
    [TestCase("side-impact")]
    public void Recovers_a_registered_optimum_without_being_told_it(string name)
    {
        var definition = Sample.Registered(name);
        Assert.That(
            Solve(definition with { Optimum = null }).Objective.Value,
            Is.EqualTo(definition.Optimum!.Objective).Within(0.1).Percent);
    }

    // The point of the plane Σx = z₀.₉₉₉ nearest to the origin has |x|² = z²/20.
    [Test]
    public void Copes_with_twenty_variables_and_a_small_alpha()
    {
        var names = Enumerable.Range(1, 20).Select(i => $"x{i}").ToList();
        var solution = Solve(Sample.Parse($$"""
            alpha = 0.001
            objective = "{{string.Join('+', names.Select(name => name + "^2"))}}"
            uncertain.u = { distribution = "normal", mean = 0, sd = 1 }
            constraints.g = "u - {{string.Join('-', names)}}"
            {{string.Join('\n', names.Select(name => $"design.{name} = {{ min = -1, max = 2 }}"))}}
            """));
        Assert.That(solution.Objective.Value, Is.EqualTo(3.090232306 * 3.090232306 / 20).Within(0.2).Percent);
    }

    [TestCase("objective = \"(x-0.3)^2 + (y-0.6)^2 + 1\"", 1.0, TestName = "No constraints")]
    [TestCase(
        "sense = \"maximize\"\nobjective = \"x + y\"\nconstraints = { a = \"x + 2*y - 1\", b = \"2*x + y - 1\" }",
        2 / 3.0,
        TestName = "A vertex")]
    [TestCase("objective = \"x + y + 1\"\nconstraints.g = \"-sqrt(x - 0.5)\"", 1.5, TestName = "A boundary made by failures")]
    public void Solves_problems_without_uncertainty(string functions, double expected)
    {
        var definition =
            Sample.Parse($"alpha = 0.05\ndesign = {{ x = {{ min = 0, max = 1 }}, y = {{ min = 0, max = 1 }} }}\n{functions}");
        Assert.That(Solve(definition).Objective.Value, Is.EqualTo(expected).Within(0.1).Percent);
    }

    [Test]
    public void Copes_with_functions_made_of_steps()
    {
        var problem = new Problem(
            "steps",
            [new("x", 0, 1), new("y", 0, 1)],
            [new("u", Distribution.Uniform(0, 1))],
            ProblemFunction.Objective((x, _) => Math.Floor(100 * x[0]) + Math.Floor(100 * x[1])),
            [new("g", (x, u) => u[0] - Math.Floor(100 * x[0]) / 100 - 0.405)]);
        Assert.That(Solve(ProblemDefinition.FromLambdas(problem)).Objective.Value, Is.EqualTo(55));
    }

    [TestCase("u - x", "1/(x - 0.7) - u", "g has a pole near x = 0.7")]
    [TestCase("u - x", "u/x - 1", "g has a pole near x = ")]
    [TestCase("u - x", "-1", "g is constant")]
    [TestCase("u - x", "sqrt(x - 1) - 5", "g failed in 2048 of 4096 calls")]
    [TestCase("u - x", "u - x/4", "No feasible design was found: the nearest has reliability 0.5")]
    [TestCase("[uncertain]", "y = { min = 0, max = 1 }\n[uncertain]", "y seems to affect no function")]
    [TestCase("u - x\"", "u - x\"\n[optimum]\nx = [0.9]\nobjective = 1.3", "The objective at [optimum] is 1.4")]
    [TestCase("u - x\"", "u - x\"\n[optimum]\nx = [0.8]\nobjective = 1.3", "[optimum] is not feasible")]
    [TestCase("u - x\"", "u - x\"\n[optimum]\nx = [1]\nobjective = 1.5", "better than [optimum]")]
    public void The_check_warns(string part, string replacement, string warning) =>
        Assert.That(
            ProblemCheck.Run(Sample.Parse(Sample.Ramp.Edit(part, replacement)), 1, default).Warnings, Has.Some.Contains(warning));

    [TestCase("analytic-4d")]
    [TestCase("cantilever")]
    [TestCase("short-column")]
    public void The_check_passes_a_sound_problem(string name) =>
        Assert.That(ProblemCheck.Run(Sample.Registered(name), 1, default).Warnings, Is.Empty);

    private static Solution Solve(ProblemDefinition definition)
    {
        var truth = new Truth(definition, new ScoringSample(definition.Problem, 1 << 19));
        var solution = Solver.Solve(truth);
        Assert.That(truth.IsFeasible(solution.Tally));
        return solution;
    }
}
