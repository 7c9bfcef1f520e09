namespace RobustBO.Tests;

internal sealed class OptimizerTests
{
    [TestCase("common", 7, 4)]
    [TestCase("select", 7, 7)]
    [TestCase("each", 7, 4)]
    [TestCase("random", 7, 7)]
    public void The_budget_counts_constraint_evaluations(string sampling, int budget, int objectiveCalls)
    {
        var optimizer = new Optimizer(Toy.Problem(budget: budget), Variant.Ref.With("sampling", sampling), 1);
        optimizer.Run();
        var calls = optimizer.Steps().CountBy(request => request.Function == "objective").ToDictionary();
        Assert.That((calls[false], calls[true]), Is.EqualTo((budget, objectiveCalls)));
    }

    [TestCase("common", 1)]
    [TestCase("each", 3)]
    public void Functions_share_their_u_only_under_common_sampling(string sampling, int distinct)
    {
        var optimizer = new Optimizer(Toy.Problem(), Variant.Ref.With("sampling", sampling), 1);
        optimizer.TellAll(optimizer.Ask());
        Assert.That(optimizer.Ask().Select(request => request.U[0]).Distinct().Count(), Is.EqualTo(distinct));
    }

    [Test]
    public void Salt_and_variant_change_the_run_but_not_the_initial_design()
    {
        Optimizer[] runs = [new(Toy.Problem(), Variant.Ref, 3), new(Toy.Problem(), Variant.Ref with { Salt = 1 }, 3)];
        Array.ForEach(runs, run => run.Run());
        var opening = InitialDesign.Of(Toy.Problem(), 3);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(runs[0].Path()[..opening.Count], Is.EqualTo(runs[1].Path()[..opening.Count]));
            Assert.That(runs[0].Path(), Is.Not.EqualTo(runs[1].Path()));
            Assert.That(Toy.Start(Toy.Problem(), "auto", 3).Ask().Select(r => r.X[0]), Is.EqualTo(opening.Select(r => r.X[0])));
        }
    }

    [TestCaseSource(typeof(Toy), nameof(Toy.Variants))]
    public void Neither_threads_nor_the_order_of_telling_nor_looking_at_answers_changes_a_run(string variant)
    {
        var plain = Toy.Start(Toy.Problem(), variant);
        var other = new Optimizer(Toy.Problem(), Toy.Named(variant), 1, new OptimizerOptions { Threads = 3 });
        while (other.Ask() is { Count: > 0 } requests)
        {
            other.Incumbent();
            other.TellAll(requests.Reverse());
            other.Incumbent();
        }

        Assert.That(other.Recommend().X, Is.EqualTo(plain.Run().X));
        Assert.That(other.Path(), Is.EqualTo(plain.Path()));
    }

    [TestCase("MMCS")]
    [TestCase("auto")]
    public void Threads_do_not_change_a_run_that_is_large_enough_to_use_them(string variant)
    {
        Simulator Wave(int p) => (x, u) => Math.Sin(p + (2 * x[p]) + u[0]) + (x[5 - p] * u[1]) - 0.9;
        var problem = new Problem(
            "wide",
            Enumerable.Range(0, 6).Select(i => new DesignVariable($"x{i}", 0, 1)),
            Enumerable.Range(0, 2).Select(i => new UncertainVariable($"u{i}", Distribution.Normal(0.5, 0.1))),
            ProblemFunction.Objective(Wave(4)),
            Enumerable.Range(0, 3).Select(p => new ProblemFunction($"g{p}", Wave(p))))
        { Initial = 90, Budget = 3 };
        var runs = new[] { 1, 3 }.Select(n => new Optimizer(problem, Toy.Named(variant), 1, new() { Threads = n })).ToList();
        Assert.That(runs[1].Run().X, Is.EqualTo(runs[0].Run().X));
        Assert.That(runs[1].Save(), Is.EqualTo(runs[0].Save()));
    }

    [Test]
    public void Telling_twice_is_harmless_but_a_conflict_or_a_stranger_is_refused()
    {
        var optimizer = Toy.Start(Toy.Problem(), "REF");
        var request = optimizer.Ask()[0];
        optimizer.Tell(request, 1);
        optimizer.Tell(request, 1);
        using (Assert.EnterMultipleScope())
        {
            Assert.That(() => optimizer.Tell(request, 2), Throws.ArgumentException.With.Message.Contains("has the value 1"));
            Assert.That(() => optimizer.Tell(new Request(1, 0, "g1", [0], [0]), 2), Throws.ArgumentException);
            Assert.That(() => optimizer.Tell("g9", [0], [0], 2), Throws.ArgumentException.With.Message.Contains("g1, g2"));
            Assert.That(() => optimizer.Tell("g1", [0, 1], [0], 2), Throws.ArgumentException);
            Assert.That(() => optimizer.Tell("g1", [double.NaN], [0], 2), Throws.ArgumentException);
            Assert.That(optimizer.Evaluations.Select(evaluation => evaluation.Value), Is.EqualTo([1.0]));
        }
    }

    [Test]
    public void Earlier_observations_shorten_the_initial_design_and_cost_no_budget()
    {
        var optimizer = Toy.Start(Toy.Problem(), "SMCS");
        foreach (var request in InitialDesign.Of(optimizer.Problem, 9).Take(15))
            optimizer.Tell(request.Function, request.X, request.U, Toy.Evaluate(optimizer.Problem, request));
        Assert.That(optimizer.Ask(), Has.Count.EqualTo(9));
        Toy.IsNearOptimum(optimizer.Run());
        Assert.That(optimizer.Steps(), Has.Length.EqualTo(24));
    }

    [TestCaseSource(typeof(Toy), nameof(Toy.Variants))]
    public void Asking_ahead_takes_pending_points_into_account(string variant)
    {
        var optimizer = Toy.Start(Toy.Problem(), variant);
        var opening = optimizer.Ask();
        Assert.That(optimizer.AskAhead(), Is.Empty);
        optimizer.TellAll(opening);
        while (optimizer.AskAhead().Concat(optimizer.AskAhead()).Concat(optimizer.AskAhead()).ToList() is { Count: > 0 } batch)
            optimizer.TellAll(batch);
        Toy.IsNearOptimum(optimizer.Recommend());
        Assert.That(optimizer.Path(), Is.Unique);
    }

    [Test]
    public async Task A_cancelled_run_keeps_its_values_and_goes_on_as_if_never_stopped()
    {
        var (plain, optimizer, calls) = (Toy.Start(Toy.Problem(), "MMCS"), Toy.Start(Toy.Problem(), "MMCS"), 0);
        using var cancellation = new CancellationTokenSource();
        async Task<double> Evaluate(Request request, CancellationToken token)
        {
            if (++calls == 30)
                await cancellation.CancelAsync();
            token.ThrowIfCancellationRequested();
            return Toy.Evaluate(optimizer.Problem, request);
        }

        await Assert.ThatAsync(
            () => optimizer.RunAsync(Evaluate, cancellationToken: cancellation.Token),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(optimizer.Evaluations, Has.Count.EqualTo(29));
        Assert.That((await optimizer.RunAsync(Evaluate)).X, Is.EqualTo(plain.Run().X));
    }

    [Test]
    public void Every_setting_survives_a_trip_through_text()
    {
        var variant = Variant.Auto with { CostBudget = 12.5, Salt = -3, LengthPrior = false };
        Assert.That(Variant.Restore("auto", variant.Settings), Is.EqualTo(variant));
    }
}
