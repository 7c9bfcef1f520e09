using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Harness.Tests.Problems.Solving;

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
            Solve(definition with { Optimum = null }).Assessment.Objective.Value,
            Is.EqualTo(definition.Optimum!.Objective).Within(0.1).Percent);
    }

    [TestCase("rough/hinge")]
    [TestCase("rough/pass-fail")]
    public void Copes_with_flat_constraints(string name)
    {
        var definition = ProblemFile.Load(Repository.Path($"bench-problems/{name}.toml"));
        Assert.That(Solve(definition).Assessment.Objective.Value, Is.EqualTo(definition.Optimum!.Objective).Within(0.1).Percent);
    }

    [Test]
    public void A_price_leaves_the_fingerprint_of_a_first_format_file_as_it_was() =>
        Assert.That(
            Fingerprint.Of(Sample.Parse(Sample.Ramp + Sample.RampOptimum + "price = 0.175")),
            Is.EqualTo(Fingerprint.Of(Sample.Parse(Sample.Ramp + Sample.RampOptimum))));

    // The 0.9 quantile is (x − 1)² + 1.2816·x, which is least at x = 0.3592. The mean is least at 1.
    [Test]
    public void Optimises_a_quantile()
    {
        var solution = Solve(Sample.Parse("""
            format = 2
            objective = { formula = "(x - 1)^2 + x*u", quantile = 0.9 }
            design.x = { min = 0, max = 2 }
            uncertain.u = { distribution = "normal", mean = 0, sd = 1 }
            """));
        Assert.That(solution.Assessment.Objective.Value, Is.EqualTo(0.870958).Within(0.1).Percent);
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
        Assert.That(solution.Assessment.Objective.Value, Is.EqualTo(3.090232306 * 3.090232306 / 20).Within(0.2).Percent);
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
        Assert.That(Solve(definition).Assessment.Objective.Value, Is.EqualTo(expected).Within(0.1).Percent);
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
        Assert.That(Solve(LibraryProblem.Read(problem)).Assessment.Objective.Value, Is.EqualTo(55));
    }

    // x must be 1 + β₁ and y must be 2·β₂, so a unit of β costs 1 + 3·2. The fewest n that the rule allows is 3.
    [Test]
    public void Moves_all_targets_together_and_prices_them()
    {
        var solution = Solve(Sample.Parse("""
            format = 2
            objective = "x + 3*y + n"
            design.x = { min = 0.01, max = 100, scale = "log" }
            design.y = { min = 0, max = 9 }
            design.n = { min = 1, max = 9, step = 1 }
            uncertain.a = { distribution = "normal", mean = "x", sd = 1 }
            uncertain.b = { distribution = "normal", mean = 0, sd = 2 }
            constraints.rare = { formula = "a >= 1", beta = 5 }
            constraints.mild = { formula = "b <= y", beta = 2 }
            constraints.rule = "n^2 >= 5"
            """).AtBeta(4, "--beta"));

        Assert.That(solution.Assessment.Objective.Value, Is.EqualTo(5 + 6 + 3).Within(0.1).Percent);
        Assert.That(solution.X[2], Is.EqualTo(3));
        Assert.That(solution.Price, Is.EqualTo(7).Within(3).Percent);
    }

    [TestCase("u - x", "u - x + 1e10*max(0, (x - 1.8)/abs(x - 1.8))", "g gave 1E+10 at x = 1.")]
    [TestCase("min = 0, max = 2", "min = 0.001, max = 10", "x spans 4 decades")]
    [TestCase("u - x", "1/(x - 0.7) - u", "g has a pole near x = 0.7")]
    [TestCase("u - x", "u/x - 1", "g has a pole near x = ")]
    [TestCase("u - x", "-1", "g is constant")]
    [TestCase("u - x", "sqrt(x - 1) - 5", "g crashed in 2048 of 4096 calls")]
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

    [Test]
    public void The_check_lists_the_outputs_of_a_costly_simulator_from_four_calls()
    {
        var calls = 0;
        var problem = Problem.Of(
            "costly",
            [new("x", 0, 1)],
            [],
            [new ProblemSimulator("fem", ["x"], ["mass", "sag"], (x, y) => (y[0], y[1]) = (x[0], calls++ == 0 ? -9999 : x[0]))],
            new ProblemFunction(ProblemFunction.ObjectiveName) { Formula = RobustBO.Formula.Of("mass") },
            [new("stiff") { Formula = new(["sag"], sag => sag[0] - 0.3) }]);

        var (table, warnings, _) = ProblemCheck.Run(Sample.Costly(problem), 1, default);

        Assert.That((calls, table.Rows.Count), Is.EqualTo((4, 4)));
        Assert.That(warnings, Has.One.StartsWith("sag gave -9999"));
    }

    private static Solution Solve(ProblemDefinition definition)
    {
        var solution = Solver.Solve(definition, Precision.Fine);
        Assert.That(solution.Assessment.IsFeasible);
        return solution;
    }
}
