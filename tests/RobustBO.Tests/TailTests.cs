namespace RobustBO.Tests;

internal sealed class TailTests
{
    // Each distribution function was inverted at Φ(−8), Φ(0.3) and Φ(8) by bisection, with mpmath at 60 digits.
    private static readonly TestCaseData[] Tails =
    [
        new(Distribution.Normal(0, 1, min: 8), 8.0, 8.1176258845674, 11.545928912073),
        new(Distribution.Normal(0, 1, min: 30), 30.0, 30.032017530998, 31.144055319169),
        new(Distribution.Normal(0, 1, -31, -30), -30.999637096226, -30.016024963952, -30.0),
        new(Distribution.Normal(0, 1, min: -1), -1.0, 0.4635970965374, 8.0212441238337),
        new(Distribution.Lognormal(5, 0.5), 2.2399465098504, 5.1263205008745, 11.050476044259),
        new(Distribution.Lognormal(5, 0.5).Truncated(min: 20), 20.0, 20.137057575422, 25.178870756842),
        new(Distribution.Lognormal(5, 0.5).Truncated(max: 1), 0.81586982760064, 0.99703300777022, 1.0),
        new(Distribution.Gumbel(500, 100), 177.75539987822, 511.99329467965, 3184.9811746236),
        new(Distribution.Gumbel(500, 100).Truncated(min: 3500), 3500.0, 3575.0148489784, 6229.9864953782),
        new(Distribution.Gumbel(500, 100).Truncated(max: -300), -300.16995507998, -300.00233927649, -300.0),
        new(Distribution.Gumbel(500, 100).Truncated(400, 900), 400.0, 525.27954448251, 899.99999999999),
        new(Distribution.Weibull(10, 3), 0.090470501894677, 2.9884321736019, 4.2809950861508),
        new(Distribution.Weibull(10, 3).Truncated(min: 13), 13.0, 13.000000535727, 13.000019496389),
        new(Distribution.Weibull(10, 3).Truncated(max: 0.1), 0.0030156833964892, 0.095299938928834, 0.1),
        new(Distribution.Uniform(-1, 0), -1.0, -0.38208857781105, -6.2209605742718e-16),
        new(Distribution.Triangular(-1, -1, 0), -1.0, -0.61813313922734, -2.49418535283e-8),
        new(Distribution.Triangular(0, 0, 1), 3.1104802871359e-16, 0.38186686077266, 0.99999997505815),
        new(Distribution.Beta(2, 5, -1, 0), -0.99999999356004, -0.68197545142385, -0.00063560493208036),

        // From SciPy 1.10's ppf and isf. Its Weibull isf rounds 1 − q, so there its logsf was inverted.
        new(Distribution.Gamma(25, 20), 55.84035106913, 523.7178724616, 1759.935349385),
        new(Distribution.Gamma(25, 20).Truncated(min: 900), 900.0, 938.6228061871, 1966.657236973),
        new(Distribution.Gamma(0.3, 2), 2.866085109357e-51, 0.3153789594384, 62.96340282291),
        new(Distribution.Gamma(9000, 1), 8261.918085719, 9028.156560728, 9780.078424822),
        new(Distribution.GammaByMean(500, 2), 484.167592651, 500.5975714931, 516.1684033288),
        new(Distribution.GammaByMean(5, 4).Shifted(-3), -2.999999999267, 2.125182170299, 115.9723097933),
        new(Distribution.Exponential(150), 9.331440861408e-14, 144.3154227253, 5252.015573987),
        new(Distribution.GumbelMin(500, 100), -2184.981174624, 541.9930436854, 822.2446001218),
        new(Distribution.GumbelMin(500, 100).Truncated(max: 100), -2630.115937823, 62.41510291381, 100.0),
        new(Distribution.WeibullByMean(500, 100), 1.286646823453, 536.4011340693, 997.1272949883),
        new(Distribution.WeibullByMean(1, 3), 3.497780899295e-38, 0.2953323784136, 1841.853139133),
        new(Distribution.WeibullByMean(500, 2), 448.9701004356, 500.8384632261, 506.4974081047),
    ];

    [TestCaseSource(nameof(Tails))]
    public void Laws_are_accurate_in_both_tails(Distribution law, double low, double middle, double high)
    {
        Assert.That(new[] { -8, 0.3, 8 }.Select(law.FromNormal), Is.EqualTo([low, middle, high]).Within(1e-9).Percent);
        Assert.That(law.Quantile(Numerics.Normal.cdf(0.3)), Is.EqualTo(middle).Within(1e-9).Percent);
    }

    [TestCaseSource(nameof(Tails))]
    public void Values_rise_with_z_and_stay_finite(Distribution law, double low, double middle, double high) => Assert.That(
        Enumerable.Range(-50, 101).Select(z => law.FromNormal(z)).ToList(),
        Is.Ordered.Using<double>((a, b) => a - b > 1e-13 * Math.Abs(b) ? 1 : -1).And.All.Matches<double>(double.IsFinite));

    // From SciPy 1.10, at a probability of 5·10⁻¹⁹⁸.
    [TestCase(25, 20, 2.607879104096985e-06, 11021.308862580587)]
    [TestCase(9000, 1, 6445.432170319669, 12153.233815585132)]
    [TestCase(62500, 0.008, 442.3731321265985, 562.4207647258049)]
    public void A_gamma_law_is_accurate_thirty_sds_out(double shape, double scale, double low, double high) => Assert.That(
        new[] { -30.0, 30 }.Select(Distribution.Gamma(shape, scale).FromNormal), Is.EqualTo([low, high]).Within(1e-7).Percent);

    [Test]
    public void A_truncation_that_leaves_nothing_is_refused()
    {
        Assert.That(
            () => Distribution.Lognormal(5, 1).Truncated(max: -1), Throws.ArgumentException.With.Message.Contains("no prob"));
        Assert.That(() => Distribution.Uniform(0, 1).Truncated(max: 0.5), Throws.ArgumentException.With.Message.Contains("Only"));
    }
}
