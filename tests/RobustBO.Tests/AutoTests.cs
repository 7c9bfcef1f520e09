namespace RobustBO.Tests;

internal sealed class AutoTests
{
    [Test]
    public void The_answer_is_feasible_with_intervals_that_hold_the_truth([Range(1, 3)] int seed)
    {
        var answer = Toy.Start(Toy.Problem(), "auto", seed).Run();
        var (x, objective, reliability) = (answer.X[0], answer.ObjectiveInterval!.Value, answer.ReliabilityInterval!.Value);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(x, Is.InRange(0.9, 0.902));
            Assert.That(x, Is.InRange(objective.Lower, objective.Upper));
            Assert.That(x, Is.InRange(reliability.Lower, reliability.Upper));
            Assert.That(answer.BindingConstraints, Is.EqualTo(["g1"]));
        }
    }

    [Test]
    public void A_constraint_that_ignores_the_uncertainty_can_bind_beside_one_that_does_not([Range(1, 3)] int seed)
    {
        var problem = new Problem(
            "beam",
            [new DesignVariable("w", 1, 4), new DesignVariable("t", 1, 4)],
            [new UncertainVariable("load", Distribution.Normal(10, 1))],
            ProblemFunction.Objective((x, _) => x[0] * x[1]),
            [new("strength", (x, u) => u[0] - (x[0] * x[1] * x[1])), new("shape", (x, _) => x[1] - (1.5 * x[0]))])
        { Budget = 30 };

        // At the optimum t = 1.5·w, and w·t² is the load's 95% quantile.
        var optimum = 1.5 * Math.Pow(11.644854 / 2.25, 2.0 / 3);
        Assert.That(Toy.Start(problem, "auto", seed).Run().Objective, Is.InRange(optimum, 1.005 * optimum));
    }

    [Test]
    public void More_confidence_keeps_further_inside()
    {
        double At(double confidence) =>
            new Optimizer(Toy.Problem(budget: 0), Toy.Named("SMCS") with { Confidence = confidence }, 1).Run().X[0];
        Assert.That(At(0.999), Is.GreaterThan(At(0.6)));
    }

    [Test]
    public void An_objective_that_is_known_is_not_run_again()
    {
        var optimizer = Toy.Start(Toy.Problem(budget: 30), "auto");
        optimizer.Run();
        Assert.That(optimizer.Steps().Count(request => request.Function == "objective"), Is.LessThan(8));
    }

    [Test]
    public void A_cost_budget_is_never_exceeded()
    {
        var optimizer = new Optimizer(Toy.Problem(budget: 100).WithTolerance(0), Toy.Named("auto") with { CostBudget = 9.5 }, 1);
        optimizer.Run();
        Assert.That(optimizer.Steps(), Has.Length.EqualTo(9));
    }

    [Test]
    public void It_stops_when_nothing_more_is_to_be_gained()
    {
        var variant = Toy.Named("auto") with { StopTolerance = 1e-3 };
        var optimizer = new Optimizer(Toy.Problem(budget: 100).WithTolerance(0), variant, 1);
        Toy.IsNearOptimum(optimizer.Run(), tolerance: 0.003);
        Assert.That(optimizer.Steps(), Has.Length.LessThan(30));
        Assert.That(optimizer.Recommend().Stopped, Is.EqualTo(StopReason.Converged));
    }
}
