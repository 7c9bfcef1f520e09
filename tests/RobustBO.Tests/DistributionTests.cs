namespace RobustBO.Tests;

internal sealed class DistributionTests
{
    // SciPy's quantiles at 0.001, 0.4 and 0.99.
    private static readonly TestCaseData[] Quantiles =
    [
        new(Distribution.Uniform(-1, 3), -0.996, 0.6, 2.96),
        new(Distribution.Normal(5, 2), -1.180464612336, 4.493305793728, 9.652695748082),
        new(Distribution.Normal(5, 2, 4, 9), 4.003796996427, 5.383456543668, 8.778258521902),
        new(Distribution.Normal(0, 1, min: 8), 8.000123192649, 8.062660677919, 8.548758805536),
        new(Distribution.Lognormal(5, 0.5), 3.655408741523, 4.851029898864, 6.274658596837),
        new(Distribution.Gumbel(500, 100), 304.3069875499, 461.8109112338, 813.666842977),
        new(Distribution.Weibull(1.5, 3), 0.03001000583741, 1.917062935906, 8.303956095068),
        new(Distribution.Triangular(1, 2, 5), 1.063245553203, 2.316718427, 4.653589838486),
        new(Distribution.Beta(2, 5, 1, 3), 1.016510985575, 1.445167067231, 2.411372656639),
        new(Distribution.Beta(0.3, 0.6, 0, 1), 2.107725412966e-10, 0.09638507005391, 0.9978626094294),
    ];

    [TestCaseSource(nameof(Quantiles))]
    public void Quantiles_match_SciPy(Distribution law, double low, double middle, double high) =>
        Assert.That(new[] { 0.001, 0.4, 0.99 }.Select(law.Quantile), Is.EqualTo([low, middle, high]).Within(1e-8).Percent);

    [Test]
    public void The_copula_gives_normal_inputs_their_correlation()
    {
        var (problem, sequence) = (Linked(0.5, 0, -0.7), new Numerics.Sobol(3, new Numerics.RandomStream(1, "test", 0)));
        var draws = Enumerable.Range(0, 8192).Select(sequence.Point).ToList();
        draws.ForEach(point => problem.ToUncertain(point));
        double Moment(int i, int j) => draws.Average(u => u[i] * u[j]);
        double[] moments = [Moment(0, 1), Moment(0, 2), Moment(1, 2), Moment(2, 2)];
        Assert.That(moments, Is.EqualTo([0.5, 0, -0.7, 1]).Within(0.005));
    }

    [Test]
    public void Correlations_that_contradict_each_other_are_refused() =>
        Assert.That(() => Linked(0.9, 0.9, -0.9), Throws.ArgumentException.With.Message.Contains("contradict"));

    private static Problem Linked(double ab, double ac, double bc) => new(
        "linked",
        [new DesignVariable("x", 0, 1)],
        "abc".Select(name => new UncertainVariable($"{name}", Distribution.Normal(0, 1))),
        ProblemFunction.Objective(),
        [],
        correlations: [new("a", "b", ab), new("a", "c", ac), new("b", "c", bc)]);
}
