using MathNet.Numerics;
using static RobustBO.LawParameters;

namespace RobustBO;

/// <summary>The families that can be fitted to measurements. Unless one is named, the first four compete.</summary>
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

    /// <summary>The law of minima.</summary>
    GumbelMin,

    /// <summary>Positive; the law of sums, as of sustained loads.</summary>
    Gamma,

    /// <summary>Positive, with its mean as its only parameter.</summary>
    Exponential,
}

/// <summary>A law that was fitted to measurements by maximum likelihood, and the evidence for it.</summary>
public sealed class DistributionFit
{
    /// <summary>
    /// The 1% point of the Anderson–Darling statistic with two fitted parameters, near enough for every such family.
    /// </summary>
    private const double Rejected = 1.04;

    /// <summary>The same for an exponential law, which a far tail resembles. A truncated law lies between the two.</summary>
    private const double RejectedInTail = 1.96;

    private readonly FamilyLikelihood chosen;
    private readonly Lazy<Distribution> predictive;

    internal DistributionFit(IEnumerable<double> measurements, DistributionFamily? family, double min, double max)
    {
        double[] values = [.. measurements.Order()];
        Require.That(values.All(double.IsFinite), "Every measurement must be a finite number.");
        Require.That(values.Length >= 3, $"A fit needs at least 3 measurements, but there are {values.Length}.");
        Require.That(values[0] < values[^1], "The measurements are all equal, so they show no scatter.");
        Require.That(family is null || Enum.IsDefined(family.Value), "There is no such family.");
        Require.Ordered(min, max);
        Require.That(values[0] >= min && values[^1] <= max, "Every measurement must lie between min and max.");

        var fits = Enum.GetValues<DistributionFamily>()
            .Where(each => each <= DistributionFamily.Weibull || each == family)
            .Where(each => values[0] > 0 || !FamilyLikelihood.HasPositiveValues(each))
            .ToDictionary(each => each, each => new FamilyLikelihood(each, values, min, max));
        Family = family ?? fits.MaxBy(fit => fit.Value.LogLikelihood).Key;
        Require.That(fits.ContainsKey(Family), $"Every {Family} law is positive, but a measurement is 0 or less.");

        chosen = fits[Family];
        (Distribution, Count) = (Likeliest(chosen).Truncated(min, max), values.Length);
        LogLikelihoods = fits.ToDictionary(fit => fit.Key, fit => fit.Value.LogLikelihood);
        IsPlausible = AndersonDarling([.. Unrounded(values, Distribution).Select(Score)])
            <= double.Lerp(Rejected, RejectedInTail, Family == DistributionFamily.Exponential ? 1 : chosen.CutOff);
        predictive = new(() => PredictiveLaw.Of(this, chosen, family is null ? [.. fits.Values.Except([chosen])] : []));
    }

    /// <summary>The likeliest law, taken as exact. Designs that rest on few measurements need <see cref="Predictive"/>.</summary>
    public Distribution Distribution { get; }

    /// <summary>
    /// The law of the next measurement, which includes the error of the fitted parameters and, unless a family was named, of
    /// the choice of family. For a normal law it is Student's, as in EN 1990 Annex D.
    /// </summary>
    public Distribution Predictive => predictive.Value;

    /// <summary>Its family.</summary>
    public DistributionFamily Family { get; }

    /// <summary>The number of measurements. They say little about probabilities far below 1 over that.</summary>
    public int Count { get; }

    /// <summary>
    /// The greatest log-likelihood in the named family, and in each of the first four that admits the measurements. A lead
    /// under 2 is weak evidence.
    /// </summary>
    public IReadOnlyDictionary<DistributionFamily, double> LogLikelihoods { get; }

    /// <summary>False if the Anderson–Darling test rejects the law at about the 1% level.</summary>
    public bool IsPlausible { get; }

    /// <summary>Φ⁻¹ of the probability that <see cref="Distribution"/> has below a value.</summary>
    internal double Score(double value) => chosen.Score(value);

    private static Distribution Likeliest(FamilyLikelihood fit)
    {
        // The logarithm of a lognormal variable is normal, and minus that of a Weibull one is Gumbel.
        var (location, scale) = fit.Parameters;
        var mean = Math.Exp(location + (scale * scale / 2));
        var gumbel = (Mean: location + (Constants.EulerMascheroni * scale), Sd: scale * Math.PI / Math.Sqrt(6));
        return fit.Family switch
        {
            DistributionFamily.Normal => Distribution.Normal(Round(location), Round(scale)),
            DistributionFamily.Lognormal =>
                Distribution.Lognormal(Round(mean), Round(mean * Math.Sqrt(NormalTails.Expm1(scale * scale)))),
            DistributionFamily.Gumbel => Distribution.Gumbel(Round(gumbel.Mean), Round(gumbel.Sd)),
            DistributionFamily.GumbelMin => Distribution.GumbelMin(Round(-gumbel.Mean), Round(gumbel.Sd)),
            DistributionFamily.Gamma => Distribution.Gamma(Round(1 / (scale * scale)), Round(Math.Exp(location) * scale * scale)),
            DistributionFamily.Exponential => Distribution.Exponential(Round(Math.Exp(location))),
            _ => Distribution.Weibull(Round(1 / scale), Round(Math.Exp(-location))),
        };
    }

    /// <summary>Spreads equal readings over the step that they were rounded to, since the test takes ties for a misfit.</summary>
    private static IEnumerable<double> Unrounded(double[] sorted, Distribution law)
    {
        var step = sorted.Zip(sorted.Skip(1), (a, b) => b - a).Where(gap => gap > 0).Min();
        return
            from tie in sorted.CountBy(value => value)
            let start = Math.Max(law.Min, tie.Key - (step / 2))
            let end = Math.Min(law.Max, tie.Key + (step / 2))
            from place in Enumerable.Range(0, tie.Value)
            select tie.Value == 1 ? tie.Key : start + ((end - start) * (place + 0.5) / tie.Value);
    }

    // A² = −n − Σ (2i − 1)·[log Φ(z_i) + log Φ(−z_{n+1−i})] / n, for z in rising order.
    private static double AndersonDarling(double[] z) => -z.Length - Enumerable.Range(0, z.Length)
        .Average(i => ((2.0 * i) + 1) * (NormalTails.LogBelow(z[i]) + NormalTails.LogBelow(-z[^(i + 1)])));
}
