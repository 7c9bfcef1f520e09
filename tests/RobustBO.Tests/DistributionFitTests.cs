using static RobustBO.DistributionFamily;

namespace RobustBO.Tests;

internal sealed class DistributionFitTests
{
    private static readonly Dictionary<string, double[]> Samples = new()
    {
        ["negative"] =
        [
            -3.0, -2.4, -3.55, -4.78, -3.91, -4.98, -2.88, -0.32, -3.98, -4.24, -2.02, -2.29, -2.79, -4.86, -3.06, -1.61, -5.69,
            -3.92, -6.8, -5.58, -6.68, -3.47, -5.53, -2.46,
        ],
        ["skewed"] =
        [
            3.03, 2.38, 0.47, 1.86, 2.63, 2.94, 0.93, 1.95, 1.37, 1.54, 5.71, 1.54, 2.66, 5.05, 1.81, 2.51, 2.94, 2.84, 1.15,
            2.87, 7.04, 0.92, 4.96, 2.96,
        ],
        ["coupons"] =
        [
            369.2, 351.5, 339.7, 370.8, 352.2, 354.3, 318.7, 332.9, 374.6, 353.7, 293.2, 365.7, 346.1, 382.3, 356.6, 359.5, 343.7,
            289.2, 395.3, 345.2, 374.8, 323.6, 380.7, 284.4, 357.0, 315.3, 327.9, 369.4, 380.0, 352.3,
        ],
    };

    // SciPy 1.10's fits, with floc = 0 for the positive laws: the quantiles at 0.01 and 0.99, and the log-likelihood.
    [TestCase("negative", Normal, -7.46425153, -0.102415137, -45.0672279)]
    [TestCase("negative", Gumbel, -6.90522235, 2.42581876, -46.6423244)]
    [TestCase("skewed", Normal, -0.984050888, 6.32238422, -44.8859336)]
    [TestCase("skewed", Lognormal, 0.53727093, 9.36201792, -41.7429036)]
    [TestCase("skewed", Gumbel, 0.232109773, 7.23507479, -41.7294594)]
    [TestCase("skewed", Weibull, 0.237879093, 7.01041663, -42.0151473)]
    [TestCase("coupons", Normal, 284.488305, 412.831695, -142.086035)]
    [TestCase("coupons", Lognormal, 287.121556, 420.616352, -143.084619)]
    [TestCase("coupons", Gumbel, 287.515876, 473.886227, -146.941283)]
    [TestCase("coupons", Weibull, 270.449044, 396.810164, -140.164215)]
    [TestCase("skewed", Gamma, 0.393064068, 7.45058575, -41.452217)]
    [TestCase("skewed", Exponential, 0.0268260214, 12.2919668, -47.5623915)]
    [TestCase("skewed", GumbelMin, -5.12026325, 6.40246469, -50.1504585)]
    [TestCase("coupons", Gamma, 286.343868, 417.699845, -142.725014)]
    [TestCase("coupons", Exponential, 3.5041501, 1605.63864, -205.622917)]
    [TestCase("coupons", GumbelMin, 259.864645, 395.103357, -140.140068)]
    public void Fits_match_SciPy(string sample, DistributionFamily family, double low, double high, double logLikelihood)
    {
        var fit = Distribution.Fit(Samples[sample], family);
        double[] found = [fit.Distribution.Quantile(0.01), fit.Distribution.Quantile(0.99), fit.LogLikelihoods[family]];
        Assert.That(found, Is.EqualTo([low, high, logLikelihood]).Within(1e-4).Percent);
    }

    [TestCase("negative", Normal)]
    [TestCase("skewed", Gumbel)]
    [TestCase("coupons", Weibull)]
    public void The_likeliest_family_is_chosen(string sample, DistributionFamily family)
    {
        var fit = Distribution.Fit(Samples[sample]);
        Assert.That((fit.Family, fit.IsPlausible), Is.EqualTo((family, true)));
    }

    [Test]
    public void Two_batches_are_not_taken_for_one_law() =>
        Assert.That(Distribution.Fit(Samples["coupons"].SelectMany(value => new[] { value, value + 200 })).IsPlausible, Is.False);

    [TestCase(new[] { 1.0, 2 }, null, "at least 3")]
    [TestCase(new[] { 2.0, 2, 2 }, null, "all equal")]
    [TestCase(new[] { 1, 2, double.NaN }, null, "finite")]
    [TestCase(new[] { 0.0, 1, 2 }, Weibull, "positive")]
    public void What_cannot_be_fitted_is_refused(double[] values, DistributionFamily? family, string cause) =>
        Assert.That(() => Distribution.Fit(values, family), Throws.ArgumentException.With.Message.Contains(cause));
}
