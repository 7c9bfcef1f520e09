namespace RobustBO.Tests;

/// <summary>Problems with simulators and known formulas.</summary>
internal sealed class StructuredTests
{
    [Test]
    public void The_answer_is_verified_near_its_design_before_the_cap([Values(2, 5.2)] double beta, [Values(1, 2)] int seed)
    {
        var optimizer = Rod.Start(Rod.Problem(beta: beta), seed);
        var answer = optimizer.Run();
        Rod.IsTrueYes(answer, Rod.Optimum(beta));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(answer.Calls["fem"], Is.LessThan(20));
            Assert.That(answer.Stopped, Is.EqualTo(StopReason.Converged));
            Assert.That(optimizer.Evaluations.Select(call => call.Request.X[0]), Has.Some.EqualTo(answer.X[0]).Within(0.5).Percent);
            Assert.That(answer.ObjectiveInterval, Is.EqualTo(new Interval(answer.X[0], answer.X[0])));
            Assert.That(answer.Targets[0].FailureProbability, Is.EqualTo(Rod.Failure(answer.X[0])).Within(3).Percent);
        }
    }

    [Test]
    public void With_no_calls_left_to_verify_it_a_design_is_undecided()
    {
        var optimizer = Rod.Start(Rod.Problem(calls: 0));
        foreach (var (area, load) in Enumerable.Range(0, 25).Select(i => (0.4 + (0.2 * (i / 5)), 6.0 + (3 * (i % 5)))))
            optimizer.Import("fem", [area, load], [Rod.Stress(area, load)]);
        var answer = optimizer.Run();
        Assert.That((answer.Verdict, answer.Feasible), Is.EqualTo((DesignVerdict.Undecided, false)));
        Assert.That(answer.Evidence, Does.Contain("Allow more calls"));
        Assert.That(answer.X[0], Is.EqualTo(Rod.Optimum(2)).Within(1).Percent);
    }

    [Test]
    public void A_box_with_no_feasible_design_gets_a_no() =>
        Assert.That(
            Rod.Start(Rod.Problem(area: new DesignVariable("area", 0.3, 0.6))).Run().Verdict, Is.EqualTo(DesignVerdict.No));

    [Test]
    public void Ten_rules_that_never_bind_change_no_call()
    {
        var rules = Enumerable.Range(0, 10).Select(i => new ProblemFunction($"rule{i}")
        {
            Formula = i % 2 == 0 ? new(["area"], v => v[0] - 5 - i) : new(["area", "load"], v => v[0] + v[1] - 50 - i),
        });
        var (plain, ruled) = (Rod.Start(Rod.Problem()), Rod.Start(Rod.Problem(rules: rules)));
        var (before, after) = (plain.Run(), ruled.Run());
        Assert.That(ruled.Path(), Is.EqualTo(plain.Path()));
        Assert.That((after.Verdict, after.X[0]), Is.EqualTo((DesignVerdict.Yes, before.X[0])));
    }

    [Test]
    public void A_problem_with_no_simulator_is_solved_with_no_calls()
    {
        var rod = Rod.Problem();
        var strong = new ProblemFunction("strong") { Formula = new(["area", "load", "strength"], v => (v[1] / v[0]) - v[2]) };
        var optimizer = Rod.Start(
            Problem.Of("rod", rod.Design, rod.Uncertain, [], rod.Objective, [strong], ReliabilityTarget.AlphaOf(3)));
        Assert.That(optimizer.Ask(), Is.Empty);
        Rod.IsTrueYes(optimizer.Recommend(), Rod.Optimum(3));
    }

    [Test]
    public void Only_allowed_values_are_run_and_the_start_comes_first()
    {
        double[] sizes = [0.4, 0.55, 0.7, 0.72, 0.9, 1.3];
        var optimizer = Rod.Start(Rod.Problem(area: new DesignVariable("area", sizes) { Start = 0.9 }));
        Rod.IsTrueYes(optimizer.Run(), sizes.First(size => Rod.Beta(size) >= 2), regret: 0);
        Assert.That(optimizer.Evaluations.Select(call => call.Request.Inputs[0]).Distinct(), Is.SubsetOf(sizes));
        Assert.That(optimizer.Evaluations[0].Request.Inputs, Is.EqualTo([0.9, 10]));
    }

    [Test]
    public async Task Side_by_side_calls_keep_to_the_cap_and_the_seats_and_apart()
    {
        var optimizer = Rod.Start(Rod.Problem(calls: 26, change: simulator => simulator with { Jobs = 3 }).WithTolerance(0));
        var (running, most) = (0, 0);
        var answer = await optimizer.RunCallsAsync(
            async (request, cancellation) =>
            {
                most = Math.Max(most, Interlocked.Increment(ref running));
                await Task.Delay(20, cancellation);
                Interlocked.Decrement(ref running);
                return optimizer.Call(request);
            },
            jobs: 8);
        Assert.That((answer.Calls["fem"], most <= 3), Is.EqualTo((26, true)));
        Assert.That(optimizer.Evaluations.Select(call => $"{call.Request.Inputs[0]:F7} {call.Request.Inputs[1]:F6}"), Is.Unique);
    }

    [Test]
    public void The_trade_off_follows_the_closed_form_and_ends_where_no_design_reaches()
    {
        var optimizer = Rod.Start(Rod.Problem(area: new DesignVariable("area", 0.3, 1)));
        optimizer.Run();
        var curve = optimizer.Tradeoff([1.5, 2.5, 3, 5]);
        foreach (var point in curve.SkipLast(1))
        {
            Assert.That(point.Objective, Is.EqualTo(Rod.Optimum(point.Beta)).Within(0.3).Percent);
            Assert.That(Rod.Optimum(point.Beta), Is.InRange(point.Band!.Value.Lower, point.Band.Value.Upper));
        }

        Assert.That(curve[^1], Is.EqualTo(new TradeoffPoint(5, null, null, null)));
    }

    [TestCase(0.95, null, Sense.Minimize, 1.644854)]
    [TestCase(null, 3.0, Sense.Minimize, 3.0)]
    [TestCase(0.05, null, Sense.Maximize, 1.644854)]
    [TestCase(null, 3.0, Sense.Maximize, 3.0)]
    public void A_quantile_or_a_spread_replaces_the_mean(double? quantile, double? sds, Sense sense, double k)
    {
        // The statistic of (x − 4)² + x·u is (x − 4)² + k·x, which is least at 4 − k/2.
        var sign = sense == Sense.Maximize ? -1 : 1;
        var loss = new Formula(["x", "u"], v => sign * (((v[0] - 4) * (v[0] - 4)) + (v[0] * v[1])));
        var problem = Problem.Of(
            "spread", [new DesignVariable("x", 0.5, 5)], [new UncertainVariable("u", Distribution.Normal(0, 1))], [],
            new ProblemFunction("objective") { Formula = loss, Quantile = quantile, Sds = sds }, []).With(sense: sense);
        var answer = Rod.Start(problem.WithTolerance(0)).Run();
        Assert.That(answer.X[0], Is.EqualTo(4 - (k / 2)).Within(0.02));
        Assert.That(answer.Objective, Is.EqualTo(sign * ((4 * k) - (k * k / 4))).Within(0.02));
    }

    [Test]
    public void A_published_variant_pays_in_calls_and_refuses_what_it_does_not_define()
    {
        var rod = Rod.Problem();
        var shared = Problem.Of(
            "rod", rod.Design, rod.Uncertain, rod.Simulators, rod.Objective,
            [new("strong") { Formula = rod.Constraints[0].Formula }]).With(calls: 24);
        var optimizer = new Optimizer(shared, Variant.Smcs, 1);
        optimizer.Ask();
        var answer = Optimizer.Load(shared, optimizer.Save()).Run();
        Assert.That((answer.Calls["fem"], answer.Verdict), Is.EqualTo((24, (DesignVerdict?)null)));
        Assert.That(answer.X[0], Is.EqualTo(Rod.Optimum(1.645)).Within(10).Percent);
        Assert.That(
            () => new Optimizer(rod, Variant.Ref, 1),
            Throws.ArgumentException.With.Message.EqualTo(
                "The method of REF does not define a constraint with a target of its own; use auto."));
    }

    [Test]
    public void Thousands_of_imported_calls_are_modelled_through_a_subset()
    {
        var (optimizer, random) = (Rod.Start(Rod.Problem(calls: 6)), new Random(1));
        for (var call = 0; call < 3000; call++)
        {
            var (area, load) = (0.3 + (2.7 * random.NextDouble()), 3 + (14 * random.NextDouble()));
            optimizer.Import("fem", [area, load], [Rod.Stress(area, load)]);
        }

        Rod.IsTrueYes(optimizer.Run(), Rod.Optimum(2));
    }
}
