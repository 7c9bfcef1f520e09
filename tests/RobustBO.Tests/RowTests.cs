namespace RobustBO.Tests;

[Parallelizable(ParallelScope.Children)]
internal sealed class RowTests
{
    // The areas run from 1 to 5.975 in no order. The mass is in proportion, and the depth is no power of either.
    private static readonly double[] Areas = [.. Enumerable.Range(0, 200).Select(row => 1 + (row * 77 % 200 / 40.0))];

    private static readonly Catalogue Bars = new(
        Areas.Select((_, row) => $"bar {row}"),
        new Dictionary<string, double[]>
        {
            ["area"] = Areas,
            ["mass"] = Array.ConvertAll(Areas, area => 7.85 * area),
            ["depth"] = [.. Areas.Select((_, row) => 10.0 + (row % 7))],
        });

    // The notch factors differ as no order would have them.
    private static readonly double[] Notches = [1.6, 1.0, 1.3];

    private static readonly Catalogue Finishes = new(["rolled", "ground", "milled"]);

    [Test]
    public void A_simulator_that_takes_names_is_modelled_on_the_columns([Values(101, 102)] int seed)
    {
        // At β = 2 the load is 600, so a ground bar needs an area of 3.015, and the next one up has 3.025.
        var problem = Problem.Of(
            "rod",
            [new DesignVariable("bar", Bars), new DesignVariable("finish", Finishes)],
            [new UncertainVariable("load", Distribution.Normal(500, 50))],
            [new("fem", ["bar", "finish", "load"], ["stress"], (v, y) => y[0] = Notches[(int)v[1]] * v[2] / Areas[(int)v[0]])],
            new ProblemFunction("objective") { Formula = Formula.Of("bar.mass") },
            [new ProblemFunction("strong") { Formula = new(["stress"], v => v[0] - 199) }],
            ReliabilityTarget.AlphaOf(2)).With(calls: 30);
        var optimizer = new Optimizer(problem, Variant.Auto, seed);

        var best = optimizer.Run();

        Assert.That((best.Verdict, Finishes.NameAt(best.X[1])), Is.EqualTo((DesignVerdict.Yes, "ground")));
        Assert.That(Areas[(int)best.X[0]], Is.InRange(3.02, 3.06));
        Assert.That(optimizer.Evaluations.Where(call => !call.Request.Inputs.Take(2).SequenceEqual(call.Request.X)), Is.Empty);
        Assert.That(Optimizer.Load(problem, optimizer.Save()).Recommend().X, Is.EqualTo(best.X));
    }

    [Test]
    public void A_column_that_follows_from_another_is_no_feature() =>
        Assert.That(RowFeatures.Of(Bars, []), Is.EqualTo(new[] { Bars.Columns["area"], Bars.Columns["depth"] }));

    [TestCase("area", 0)]
    [TestCase("depth", 1)]
    public void Beside_listed_columns_a_name_adds_only_what_tells_rows_apart(string listed, int added) =>
        Assert.That(RowFeatures.Of(Bars, [listed]), Has.Count.EqualTo(added));

    [Test]
    public void Every_row_comes_back_from_its_features([Values(1, 3, 40)] int count)
    {
        var problem = Problem.Of(
            "rod", [new DesignVariable("choice", new Catalogue(Bars.Names.Take(count))), new DesignVariable("t", 1, 2)], [],
            [new("fem", ["choice", "t"], ["y"])], new ProblemFunction("objective") { Formula = Formula.Of("y") }, []);
        double[][] inputs = [.. problem.Design[0].Values.Select(row => new[] { row, 1.5 })];
        var model = problem.ModelInputs[0];

        Assert.That(inputs.Select(own => model.Decode(model.Encode(own), [])), Is.EqualTo(inputs));
    }
}
