namespace RobustBO.Tests;

/// <summary>Cases that are known to break optimisers, in every variant.</summary>
[TestFixtureSource(typeof(Toy), nameof(Toy.Variants))]
internal sealed class HardCaseTests(string variant)
{
    [Test]
    public void Repeated_and_nearly_repeated_points_do_no_harm()
    {
        var optimizer = Toy.Start(Toy.Problem(), variant);
        optimizer.TellAll(optimizer.Ask());
        foreach (var function in optimizer.Problem.Functions)
        {
            foreach (var x in new[] { 1.2345678905, 1.2345678905, 1.2345678905 + 1e-12, 0.4, 0.4 + 1e-12, 0.4 + 1e-8 })
                optimizer.Tell(function.Name, [x], [0.3], function.Simulator!([x], [0.3]));
        }

        Toy.IsNearOptimum(optimizer.Run());
    }

    [Test]
    public void A_parabola_survives_long_past_convergence_with_no_point_evaluated_twice()
    {
        var optimizer = Toy.Start(Toy.Problem((x, _) => (x[0] - 1.5) * (x[0] - 1.5), [Toy.Limit], budget: 80), variant);
        Toy.IsNearOptimum(optimizer.Run(), optimum: 1.5, tolerance: 0.01);
        Assert.That(optimizer.Path(), Is.Unique);
    }

    [TestCase(0)]
    [TestCase(7)]
    public void A_constant_objective_gives_a_feasible_design(double value)
    {
        var answer = Toy.Start(Toy.Problem((_, _) => value), variant).Run();
        Toy.IsNearOptimum(answer, optimum: 1.45, tolerance: 0.56);
        Assert.That(answer.Objective, Is.EqualTo(value).Within(1e-6));
    }

    [TestCase(0)]
    [TestCase(-2)]
    public void A_constant_constraint_that_holds_changes_nothing(double value) =>
        Toy.IsNearOptimum(Toy.Start(Toy.Problem(constraints: [(_, _) => value, Toy.Limit]), variant).Run());

    [Test]
    public void Two_identical_constraints_act_as_one() =>
        Toy.IsNearOptimum(Toy.Start(Toy.Problem(constraints: [Toy.Limit, Toy.Limit]), variant).Run());

    [TestCase(40)]
    [TestCase(-40)]
    public void Scaling_the_functions_leaves_the_designs_as_they_were(int power)
    {
        Simulator Scaled(Simulator simulator) => (x, u) => Math.ScaleB(simulator(x, u), power);
        var plain = Toy.Start(Toy.Problem(), variant);
        var scaled = Toy.Start(Toy.Problem(Scaled(Toy.Objective), [Scaled(Toy.Limit), Scaled(Toy.Slack)]), variant);
        Assert.That(scaled.Run().X, Is.EqualTo(plain.Run().X));
        Assert.That(scaled.Path(), Is.EqualTo(plain.Path()));
    }

    [Test]
    public void A_feasible_region_that_the_initial_design_misses_is_found()
    {
        var problem = Toy.Problem(constraints: [(x, u) => Math.Pow(x[0] - 1.3, 2) - 0.0004 + (0.0001 * u[0])], budget: 20);
        var optimizer = Toy.Start(problem, variant);
        Assert.That(optimizer.Ask().Where(r => r.Function == "g1").Select(r => Toy.Evaluate(problem, r)), Is.All.Positive);
        Toy.IsNearOptimum(optimizer.Run(), optimum: 1.3, tolerance: 0.018);
    }

    [TestCase(0)]
    [TestCase(1)]
    public void With_no_feasible_design_it_says_so_and_keeps_looking(double slope)
    {
        var optimizer = Toy.Start(Toy.Problem(constraints: [(x, u) => 3 + (slope * (u[0] - x[0])), Toy.Slack]), variant);
        var answer = optimizer.Run();
        using (Assert.EnterMultipleScope())
        {
            Assert.That(answer.Feasible, Is.False);
            Assert.That(answer.Reliability, Is.LessThan(0.1));
            Assert.That(optimizer.Path(), Is.Unique);
        }
    }

    [TestCase(true)]
    [TestCase(false)]
    public void The_search_keeps_away_from_the_half_of_the_box_that_gives_NaN(bool objectiveFails)
    {
        Simulator Fragile(Simulator simulator) => (x, u) => x[0] < 1 ? double.NaN : simulator(x, u);
        var problem = objectiveFails
            ? Toy.Problem(Fragile(Toy.Objective), [Toy.Limit], budget: 24)
            : Toy.Problem(constraints: [Fragile(Toy.Limit)], budget: 24);
        var optimizer = Toy.Start(problem, variant);
        Toy.IsNearOptimum(optimizer.Run(), optimum: 1.15, tolerance: 0.15);
        Assert.That(optimizer.Steps().Count(request => request.Function == "g1" && request.X[0] < 0.9), Is.LessThanOrEqualTo(4));
    }

    [Test]
    public void Failures_that_come_at_random_rule_nothing_out()
    {
        var calls = 0;
        var problem = Toy.Problem(constraints: [(x, u) => ++calls % 6 == 3 ? double.NaN : Toy.Limit(x, u)], budget: 30);
        Toy.IsNearOptimum(Toy.Start(problem, variant).Run(), optimum: 1, tolerance: 0.12);
    }

    [Test]
    public void A_function_that_always_fails_spends_the_budget_and_claims_nothing()
    {
        var optimizer = Toy.Start(Toy.Problem((_, _) => double.PositiveInfinity), variant);
        var answer = optimizer.Run();
        var repeats = optimizer.Path().Length - optimizer.Path().Distinct().Count();
        Assert.That((answer.Feasible, answer.Objective, optimizer.Steps().Length - repeats), Is.EqualTo((false, double.NaN, 18)));
        Assert.That(repeats, Is.EqualTo(variant == "auto" ? 2 : 0), "auto tries whether a failure comes again");
    }

    [Test]
    public void With_no_constraint_the_budget_counts_the_objective()
    {
        var optimizer = Toy.Start(Toy.Problem((x, u) => Math.Pow(x[0] - u[0], 2), [], budget: 10).WithTolerance(0), variant);
        Toy.IsNearOptimum(optimizer.Run(), optimum: 0.5, tolerance: 0.05);
        Assert.That(optimizer.Steps(), Has.Length.EqualTo(10));
    }

    [Test]
    public void With_no_uncertainty_no_value_is_asked_for_twice()
    {
        var problem = new Problem(
            "plain", [new DesignVariable("x", 0, 2)], [], ProblemFunction.Objective((x, _) => -x[0]),
            [new ProblemFunction("g1", (x, _) => 0.81 - (x[0] * x[0])), new ProblemFunction("g2", (x, _) => x[0] - 1.7)])
        { Budget = 30, Sense = Sense.Maximize };
        var optimizer = Toy.Start(problem, variant);
        var answer = optimizer.Run();
        Toy.IsNearOptimum(answer, tolerance: 0.01);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(answer.Objective, Is.EqualTo(-0.9).Within(0.01));
            Assert.That(optimizer.Path(), Is.Unique);
        }
    }
}
