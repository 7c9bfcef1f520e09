namespace RobustBO.Tests;

/// <summary>When <c>auto</c> stops, and what its cap may change before then.</summary>
public class StoppingTests
{
    /// <summary>More than a verification of the rod is expected to take, whatever the cap.</summary>
    private const int Reserve = 10;

    [Test]
    public void A_larger_cap_makes_the_same_calls_until_the_smaller_is_about_to_bind([Values(1, 2)] int seed)
    {
        List<Request> Calls(int cap)
        {
            var optimizer = Rod.Start(Rod.Problem(Wavy, calls: cap).WithTolerance(0), seed);
            optimizer.Run();
            return [.. optimizer.Evaluations.Select(call => call.Request)];
        }

        var most = Calls(36);
        foreach (var cap in new[] { 16, 22, 30 })
        {
            var calls = Calls(cap);
            Assert.That(calls, Has.Count.EqualTo(cap));
            Assert.That(calls.Take(cap - Reserve).Select(Inputs), Is.EqualTo(most.Take(cap - Reserve).Select(Inputs)));
        }
    }

    [Test]
    public void The_initial_design_does_not_grow_with_the_cap() => Assert.That(
        Rod.Start(Rod.Problem(calls: 5000)).Ask().Select(Inputs),
        Is.EqualTo(Rod.Start(Rod.Problem(calls: 20)).Ask().Select(Inputs)));

    [Test]
    public void A_cap_that_never_binds_changes_nothing()
    {
        var (small, large) = (Rod.Start(Rod.Problem(calls: 60)), Rod.Start(Rod.Problem(calls: 6000)));

        Assert.That(small.Run().X, Is.EqualTo(large.Run().X));
        Assert.That(small.Path(), Is.EqualTo(large.Path()));
        Assert.That(small.Recommend().Stopped, Is.EqualTo(StopReason.Converged));
    }

    [Test]
    public void A_saved_run_takes_another_tolerance_and_another_cost()
    {
        var problem = Rod.Problem(calls: 60, change: simulator => simulator with { Cost = 2 });
        var first = Rod.Start(problem.WithTolerance(0.05));
        Assert.That(first.Recommend().Stopped, Is.Null);
        Rod.IsTrueYes(first.Run(), Rod.Optimum(2), regret: 0.05);
        var (state, made) = (first.Save(), first.Evaluations.Count);

        var same = Optimizer.Load(problem.WithTolerance(0.05), state);
        Assert.That(same.Ask(), Is.Empty);
        Assert.That(same.Recommend().Stopped, Is.EqualTo(StopReason.Converged));

        var further = Optimizer.Load(problem.WithTolerance(0).WithCost((2 * (made + 3)) + 1), state).Run();
        Assert.That((further.Calls["fem"], further.Stopped), Is.EqualTo((made + 3, (StopReason?)StopReason.Budget)));
    }

    private static double Wavy(double area, double load) => Rod.Stress(area, load) + Math.Sin(5 * area * load / 4);

    private static string Inputs(Request call) => string.Join(' ', call.Inputs);
}
