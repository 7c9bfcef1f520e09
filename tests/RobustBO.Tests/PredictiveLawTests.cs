using static RobustBO.DistributionFamily;

namespace RobustBO.Tests;

[Parallelizable(ParallelScope.Children)]
internal sealed class PredictiveLawTests
{
    private const double Unbounded = double.PositiveInfinity;

    private static readonly double[] Coupons = [280.9, 290.8, 288.0, 293.6, 314.4, 265.7, 293.3, 290.3, 282.3, 297.7];

    private static readonly double[] Screened =
    [
        103.33, 101.16, 101.39, 101.11, 108.53, 108.14, 106.45, 116.95, 108.57, 101.35, 108.38, 110.83, 110.39, 101.55, 116.1,
        107.99, 121.61, 110.19, 121.76, 101.67, 107.35, 103.8, 116.16, 110.46,
    ];

    private static readonly Dictionary<DistributionFamily, Distribution> Truths = new()
    {
        [Normal] = Distribution.Normal(300, 20),
        [Lognormal] = Distribution.Lognormal(300, 60),
        [Gumbel] = Distribution.Gumbel(300, 60),
        [Weibull] = Distribution.Weibull(12, 300),
    };

    // From SciPy 1.10: Student's t for the first two, Lomax's law for the last, and otherwise a fine sum over one parameter.
    [TestCase(Normal, new[] { 148.72493, 233.19502, 252.59679, 282.55298, 307.88747, 346.20498 })]
    [TestCase(Lognormal, new[] { 177.7879, 238.0879, 254.6067, 282.3906, 308.24139, 351.90561 })]
    [TestCase(Gumbel, new[] { 187.34339, 245.53688, 258.38435, 280.66475, 315.41503, 398.96239 })]
    [TestCase(Weibull, new[] { 100.34711, 199.02761, 232.05092, 281.84782, 308.21534, 336.79877 })]
    [TestCase(Gamma, new[] { 170.27382, 236.57947, 253.95613, 282.42567, 308.08775, 349.72389 })]
    [TestCase(Exponential, new[] { 0.00029, 0.28986, 2.91305, 105.19358, 750.10692, 2883.27493 })]
    public void Quantiles_match_independent_values(DistributionFamily family, double[] expected) => Assert.That(
        new[] { 1e-6, 1e-3, 0.01, 0.3, 0.9, 0.999 }.Select(Distribution.Fit(Coupons, family).Predictive.Quantile),
        Is.EqualTo(expected).Within(0.02));

    // From SciPy 1.10's minimiser: the 99% quantile and the log-likelihood.
    [TestCase(Normal, Unbounded, 126.212, -73.89168)]
    [TestCase(Normal, 125, 123.8303, -73.37503)]
    [TestCase(Lognormal, Unbounded, 126.811, -73.97009)]
    [TestCase(Gumbel, Unbounded, 131.4868, -74.43946)]
    [TestCase(Gumbel, 125, 123.9871, -73.40346)]
    [TestCase(Weibull, Unbounded, 125.0858, -73.76765)]
    [TestCase(Weibull, 125, 123.7909, -73.37314)]
    [TestCase(Gamma, Unbounded, 126.5897, -73.94110)]
    [TestCase(GumbelMin, Unbounded, 124.8730, -73.73580)]
    public void A_truncated_fit_has_the_truncated_likelihood(DistributionFamily family, double max, double high, double log)
    {
        var fit = Distribution.FitTruncated(Screened, 100, max, family);
        Assert.That(fit.Distribution.Quantile(0.99), Is.EqualTo(high).Within(0.003));
        Assert.That(fit.LogLikelihoods[family], Is.EqualTo(log).Within(1e-4));
    }

    [Test]
    public void A_bound_that_cuts_off_nothing_leaves_the_fit_alone() => Assert.That(
        Distribution.FitTruncated(Coupons, 0, Unbounded, Normal).Distribution.ToString(),
        Is.EqualTo(Distribution.Fit(Coupons, Normal).Distribution.Truncated(min: 0).ToString()));

    [Test]
    public void Designs_from_ten_values_fail_as_often_as_allowed(
        [Values(Normal, Lognormal, Gumbel, Weibull)] DistributionFamily family,
        [Values("named", "chosen", "truncated")] string fit)
    {
        const double Alpha = 0.01;
        var (min, random) = (fit == "truncated" ? Truths[family].Quantile(0.3) : -Unbounded, new Random(1));
        var truth = Truths[family].Truncated(min);
        var fits = Enumerable.Range(0, 200)
            .Select(_ => Distribution.FitTruncated(Draw(truth, 10, random), min, Unbounded, fit == "chosen" ? null : family))
            .ToList();
        double[] Failures(Func<DistributionFit, Distribution> law) =>
        [
            fits.Average(each => Below(truth, law(each).Quantile(Alpha))) / Alpha,
            fits.Average(each => 1 - Below(truth, law(each).Quantile(1 - Alpha))) / Alpha,
        ];

        var (predictive, exact) = (Failures(each => each.Predictive), Failures(each => each.Distribution));
        TestContext.Out.WriteLine($"{family}, {fit}: {predictive.Max():F2} α, and {exact.Max():F2} α if taken as exact");
        Assert.That(predictive, Is.All.LessThanOrEqualTo(1.3).And.Some.GreaterThan(0.1));
        Assert.That(exact, Has.Some.GreaterThan(2));
    }

    [Test]
    public void Many_values_give_the_true_law([Values(Normal, Lognormal, Gumbel, Weibull)] DistributionFamily family)
    {
        var truth = Truths[family];
        var law = Distribution.Fit(Enumerable.Range(0, 5000).Select(i => truth.Quantile((i + 0.5) / 5000))).Predictive;
        double[] levels = [1e-4, 0.01, 0.5, 0.99, 1 - 1e-4];
        Assert.That(levels.Select(law.Quantile), Is.EqualTo(levels.Select(truth.Quantile).ToArray()).Within(0.3).Percent);
    }

    [Test]
    public void The_mean_stays_near_that_of_few_and_scattered_values(
        [Values(null, Normal, Lognormal, Gumbel, Weibull)] DistributionFamily? family)
    {
        var law = Distribution.Fit([50, 80, 110, 160], family).Predictive;
        var mean = Enumerable.Range(-3700, 7401).Sum(i => 0.01 * Numerics.Normal.density(0.01 * i) * law.FromNormal(0.01 * i));
        Assert.That(mean, Is.InRange(95, 150));
    }

    [Test]
    public void Every_law_rises_and_stays_finite_inside_its_bounds([Range(1, 40)] int seed)
    {
        var random = new Random(seed);
        Distribution[] laws = [Distribution.Lognormal(1e-6, 2e-6), Distribution.Normal(-1e6, 1), Distribution.Uniform(1, 2)];
        var values = Draw(laws[seed % 3], 3 + random.Next(seed % 2 == 0 ? 3 : 200), random);
        var (min, max) = (random.Next(2) == 0 ? values.Min() : -Unbounded, random.Next(2) == 0 ? values.Max() : Unbounded);

        var law = Distribution.FitTruncated(values, min, max).Predictive;

        double[] found = [.. Enumerable.Range(-370, 741).Select(i => law.FromNormal(0.1 * i))];
        Assert.That(found, Is.Ordered.And.All.InRange(Math.Max(min, double.MinValue), Math.Min(max, double.MaxValue)));
        Assert.That(law.Quantile(0.5), Is.InRange(values.Min(), values.Max()));
    }

    [Test]
    public void A_named_family_fits_any_positive_values(
        [Values(Gamma, Exponential, GumbelMin)] DistributionFamily family, [Range(1, 8)] int seed)
    {
        var random = new Random(seed);
        var values = Draw(Distribution.GammaByMean(1, seed % 2 == 0 ? 2 : 0.05), seed < 5 ? 4 : 100, random);
        var (min, max) = (seed % 3 == 0 ? values.Min() : -Unbounded, seed % 4 == 0 ? values.Max() : Unbounded);

        var law = Distribution.FitTruncated(values, min, max, family).Predictive;

        double[] found = [.. Enumerable.Range(-37, 75).Select(z => law.FromNormal(z))];
        Assert.That(found, Is.Ordered.And.All.InRange(Math.Max(min, double.MinValue), Math.Min(max, double.MaxValue)));
        Assert.That(law.Quantile(0.001), Is.LessThan(values.Average()));
        Assert.That(law.Quantile(0.999), Is.GreaterThan(values.Average()));
    }

    [Test]
    public void Rounded_readings_are_no_misfit() => Assert.That(
        Distribution.Fit(Draw(Truths[Normal], 300, new Random(1)).Select(value => 10 * Math.Round(value / 10))).IsPlausible);

    private static double[] Draw(Distribution law, int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => law.Quantile(random.NextDouble()))];

    private static double Below(Distribution law, double value)
    {
        var (low, high) = (0.0, 1.0);
        for (var halving = 0; halving < 30; halving++)
            (low, high) = law.Quantile((low + high) / 2) < value ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }
}
