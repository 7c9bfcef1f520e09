using System.Globalization;
using MathNet.Numerics;

namespace RobustBO;

/// <summary>The families that can be fitted to measurements. Each has two parameters.</summary>
public enum DistributionFamily
{
    /// <summary>Symmetric.</summary>
    Normal,

    /// <summary>Positive, with a normal logarithm.</summary>
    Lognormal,

    /// <summary>The law of maxima, as of loads.</summary>
    Gumbel,

    /// <summary>Positive; the law of the weakest link, as of strengths.</summary>
    Weibull,
}

/// <summary>A law that was fitted to measurements by maximum likelihood, and the evidence for it.</summary>
public sealed class DistributionFit
{
    /// <summary>
    /// The 1% point of the Anderson–Darling statistic with two fitted parameters, near enough for all four families.
    /// </summary>
    private const double Rejected = 1.04;

    internal DistributionFit(IEnumerable<double> measurements, DistributionFamily? family)
    {
        double[] values = [.. measurements.Order()];
        Require.That(values.All(double.IsFinite), "Every measurement must be a finite number.");
        Require.That(values.Length >= 3, $"A fit needs at least 3 measurements, but there are {values.Length}.");
        Require.That(values[0] < values[^1], "The measurements are all equal, so they show no scatter.");
        Require.That(family is null || Enum.IsDefined(family.Value), "There is no such family.");

        var fits = Enum.GetValues<DistributionFamily>()
            .Where(each => values[0] > 0 || each is DistributionFamily.Normal or DistributionFamily.Gumbel)
            .ToDictionary(each => each, each => Estimate(each, values));
        Family = family ?? fits.MaxBy(fit => fit.Value.LogLikelihood).Key;
        Require.That(fits.ContainsKey(Family), $"A {Family} law is positive, but a measurement is 0 or less.");

        (Distribution, Count) = (fits[Family].Create(), values.Length);
        LogLikelihoods = fits.ToDictionary(fit => fit.Key, fit => fit.Value.LogLikelihood);
        IsPlausible = AndersonDarling(Array.ConvertAll(values, Distribution.ToNormal!.Invoke)) <= Rejected;
    }

    /// <summary>The fitted law.</summary>
    public Distribution Distribution { get; }

    /// <summary>Its family.</summary>
    public DistributionFamily Family { get; }

    /// <summary>The number of measurements. They say little about probabilities far below 1 over that.</summary>
    public int Count { get; }

    /// <summary>
    /// The greatest log-likelihood in each family that admits the measurements. A lead under 2 is weak evidence.
    /// </summary>
    public IReadOnlyDictionary<DistributionFamily, double> LogLikelihoods { get; }

    /// <summary>False if the Anderson–Darling test rejects the law at about the 1% level.</summary>
    public bool IsPlausible { get; }

    private static (Func<Distribution> Create, double LogLikelihood) Estimate(DistributionFamily family, double[] values)
    {
        // The logarithm of a lognormal variable is normal, and minus that of a Weibull one is Gumbel.
        var logs = family is DistributionFamily.Lognormal or DistributionFamily.Weibull ? Array.ConvertAll(values, Math.Log) : [];
        var (location, scale, logLikelihood) = family switch
        {
            DistributionFamily.Normal => FitNormal(values),
            DistributionFamily.Lognormal => FitNormal(logs),
            DistributionFamily.Gumbel => FitGumbel(values),
            _ => FitGumbel(Array.ConvertAll(logs, log => -log)),
        };

        var mean = Math.Exp(location + (scale * scale / 2));
        Distribution Create() => family switch
        {
            DistributionFamily.Normal => Distribution.Normal(Round(location), Round(scale)),
            DistributionFamily.Lognormal =>
                Distribution.Lognormal(Round(mean), Round(mean * Math.Sqrt(NormalTails.Expm1(scale * scale)))),
            DistributionFamily.Gumbel => Distribution.Gumbel(
                Round(location + (Constants.EulerMascheroni * scale)), Round(scale * Math.PI / Math.Sqrt(6))),
            _ => Distribution.Weibull(Round(1 / scale), Round(Math.Exp(-location))),
        };
        return (Create, logLikelihood - logs.Sum());
    }

    private static (double Location, double Scale, double LogLikelihood) FitNormal(double[] values)
    {
        var mean = values.Average();
        var sd = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
        return (mean, sd, -values.Length * (Math.Log(sd) + Constants.LogSqrt2PiE));
    }

    // With t measured from the least value, the scale s solves s = mean(t) − Σ t·exp(−t/s) / Σ exp(−t/s), below mean(t).
    private static (double Location, double Scale, double LogLikelihood) FitGumbel(double[] values)
    {
        var least = values.Min();
        var excess = Array.ConvertAll(values, value => value - least);
        var (mean, low, scale) = (excess.Average(), 0.0, excess.Average());
        for (var halving = 0; halving < 64; halving++)
        {
            var middle = (low + scale) / 2;
            var tilted = excess.Sum(t => t * Math.Exp(-t / middle)) / excess.Sum(t => Math.Exp(-t / middle));
            (low, scale) = middle < mean - tilted ? (middle, scale) : (low, middle);
        }

        var shift = -scale * Math.Log(excess.Average(t => Math.Exp(-t / scale)));
        return (least + shift, scale, -values.Length * (Math.Log(scale) + ((mean - shift) / scale) + 1));
    }

    // A² = −n − Σ (2i − 1)·[log Φ(z_i) + log Φ(−z_{n+1−i})] / n, for z in rising order.
    private static double AndersonDarling(double[] z) => -z.Length - Enumerable.Range(0, z.Length)
        .Average(i => ((2.0 * i) + 1) * (NormalTails.LogBelow(z[i]) + NormalTails.LogBelow(-z[^(i + 1)])));

    // The last bits differ between processors, and stored results are matched by a law's exact parameters.
    private static double Round(double value) =>
        double.Parse(value.ToString("G11", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
