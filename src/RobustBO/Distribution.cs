using MathNet.Numerics;
using static System.FormattableString;
using static RobustBO.NormalTails;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>The law of one uncertain input. Parameters out of range throw <see cref="ArgumentException"/>.</summary>
public sealed class Distribution
{
    // A law that depends on the design is built at every design that is tried, so its text is formatted only on demand.
    private readonly FormattableString description;
    private readonly Func<double, double> quantile;
    private readonly Func<double, double> fromNormal;

    private Distribution(
        FormattableString description, double min, double max, Func<double, double> quantile, Func<double, double> fromNormal)
    {
        (this.description, Min, Max, this.quantile, this.fromNormal) = (description, min, max, quantile, fromNormal);
        if (!double.IsFinite(Quantile(1 - 1e-15) - Quantile(1e-15)) || !(Quantile(0.01) < Quantile(0.99)))
            throw new ArgumentException($"{this} is too narrow or too wide for double precision; rescale the variable.");
    }

    /// <summary>The least possible value, or −∞.</summary>
    public double Min { get; }

    /// <summary>The greatest possible value, or +∞.</summary>
    public double Max { get; }

    /// <summary>The inverse of <see cref="FromNormal"/>, for a law that can be truncated.</summary>
    internal Func<double, double>? ToNormal { get; private init; }

    /// <summary>What a <see cref="Tabulated"/> law was made from.</summary>
    internal IReadOnlyList<double>? Quantiles { get; private init; }

    /// <summary>Uniform between two bounds.</summary>
    public static Distribution Uniform(double min, double max)
    {
        Require.Range(min, max);
        return Bounded($"uniform(min {min}, max {max})", min, max, p => p, q => q);
    }

    /// <summary>Normal, truncated where a bound is finite. The mean and sd are those before truncation.</summary>
    public static Distribution Normal(
        double mean, double sd, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    {
        Require.Finite(mean);
        Require.Positive(sd);
        Require.Ordered(min, max);

        // Φ is accurate only in its lower tail, so an interval above the mean is mirrored.
        var side = min > mean ? -1 : 1;
        var (from, to) = (Gauss.cdf(side * (min - mean) / sd), Gauss.cdf(side * (max - mean) / sd));
        Require.That(from != to, "min and max leave no probability between them; move them towards the mean.");
        double At(double p) => mean + (side * sd * Gauss.quantile(from + (p * (to - from))));
        if (!double.IsFinite(min) && !double.IsFinite(max))
            return new($"normal(mean {mean}, sd {sd})", min, max, At, z => mean + (sd * z)) { ToNormal = u => (u - mean) / sd };

        var inside = Truncation((min - mean) / sd, (max - mean) / sd);
        return new($"normal(mean {mean}, sd {sd}, min {min}, max {max})", min, max, At, z => mean + (sd * inside(z)));
    }

    /// <summary>Lognormal, by the mean and sd of the variable itself.</summary>
    public static Distribution Lognormal(double mean, double sd)
    {
        Require.Positive(mean);
        Require.Positive(sd);
        var shape = Math.Sqrt(Math.Log(1 + (sd / mean * (sd / mean))));
        double At(double z) => mean * Math.Exp(shape * (z - (shape / 2)));
        return new($"lognormal(mean {mean}, sd {sd})", 0, double.PositiveInfinity, p => At(Gauss.quantile(p)), At)
        {
            ToNormal = u => (Math.Log(u / mean) / shape) + (shape / 2),
        };
    }

    /// <summary>Gumbel of maxima, by the mean and sd of the variable itself.</summary>
    public static Distribution Gumbel(double mean, double sd)
    {
        Require.Finite(mean);
        Require.Positive(sd);
        var scale = sd * Math.Sqrt(6) / Math.PI;
        double At(double logBelow) => mean - (scale * (Constants.EulerMascheroni + Math.Log(-logBelow)));
        return new(
            $"gumbel(mean {mean}, sd {sd})", double.NegativeInfinity, double.PositiveInfinity,
            p => At(Math.Log(p)), z => At(LogBelow(z)))
        {
            ToNormal = u => FromLog(-Math.Exp(((mean - u) / scale) - Constants.EulerMascheroni)),
        };
    }

    /// <summary>Gumbel of minima, by the mean and sd of the variable itself.</summary>
    public static Distribution GumbelMin(double mean, double sd)
    {
        Require.Finite(mean);
        var mirror = Gumbel(-mean, sd);
        double At(double z) => -mirror.fromNormal(-z);
        return new($"gumbel_min(mean {mean}, sd {sd})", mirror.Min, mirror.Max, p => At(Gauss.quantile(p)), At)
        {
            ToNormal = u => -mirror.ToNormal!(-u),
        };
    }

    /// <summary>Weibull: P(U ≤ u) = 1 − exp(−(u/scale)^shape).</summary>
    public static Distribution Weibull(double shape, double scale) =>
        Weibull($"weibull(shape {shape}, scale {scale})", Require.Positive(shape), Require.Positive(scale));

    /// <summary>Weibull, by the mean and sd of the variable itself.</summary>
    public static Distribution WeibullByMean(double mean, double sd)
    {
        var shape = LawParameters.WeibullShape(Require.Positive(sd) / Require.Positive(mean));
        return Weibull($"weibull(mean {mean}, sd {sd})", shape, mean / SpecialFunctions.Gamma(1 + (1 / shape)));
    }

    /// <summary>Exponential: P(U ≤ u) = 1 − exp(−u/mean).</summary>
    public static Distribution Exponential(double mean) => Weibull($"exponential(mean {mean})", 1, Require.Positive(mean));

    /// <summary>Gamma, whose density is in proportion to u^(shape − 1)·exp(−u/scale).</summary>
    public static Distribution Gamma(double shape, double scale) =>
        Gamma($"gamma(shape {shape}, scale {scale})", Require.Positive(shape), Require.Positive(scale));

    /// <summary>Gamma, by the mean and sd of the variable itself.</summary>
    public static Distribution GammaByMean(double mean, double sd)
    {
        var cov = Require.Positive(sd) / Require.Positive(mean);
        return Gamma($"gamma(mean {mean}, sd {sd})", 1 / (cov * cov), sd * cov);
    }

    /// <summary>A family's law with a characteristic value, such as a strength that 5% of specimens fall below.</summary>
    /// <param name="p">The probability below the value.</param>
    /// <param name="value">The characteristic value.</param>
    /// <param name="ofMean">The family by its mean, as in <c>mean => Distribution.Lognormal(mean, 0.07 * mean)</c>.</param>
    public static Distribution WithFractile(double p, double value, Func<double, Distribution> ofMean)
    {
        ArgumentNullException.ThrowIfNull(ofMean);
        Require.Finite(value);
        return p is > 0 and < 1
            ? ofMean(LawParameters.MeanAtFractile(p, value, ofMean))
            : throw new ArgumentException(Invariant($"A fractile's p must lie strictly between 0 and 1, not {p}."));
    }

    /// <summary>Triangular, with its peak at <paramref name="mode"/>.</summary>
    public static Distribution Triangular(double min, double mode, double max)
    {
        Require.Range(min, max);
        if (!(mode >= min && mode <= max))
            throw new ArgumentException(Invariant($"mode ({mode}) must lie between min ({min}) and max ({max})."));
        static double Share(double p, double peak) => p < peak ? Math.Sqrt(p * peak) : 1 - Math.Sqrt((1 - p) * (1 - peak));

        // The same, rearranged so that nothing cancels where the peak is at the near end.
        static double Tail(double p, double peak) =>
            p < peak ? Math.Sqrt(p * peak) : (p + peak - (p * peak)) / (1 + Math.Sqrt((1 - p) * (1 - peak)));
        var (rise, fall) = ((mode - min) / (max - min), (max - mode) / (max - min));
        return Bounded(
            $"triangular(min {min}, mode {mode}, max {max})", min, max,
            p => Tail(p, rise), q => Tail(q, fall), p => Share(p, rise));
    }

    /// <summary>Beta(a, b), stretched over the bounds.</summary>
    public static Distribution Beta(double a, double b, double min, double max)
    {
        Require.Positive(a);
        Require.Positive(b);
        Require.Range(min, max);
        return Bounded(
            $"beta(a {a}, b {b}, min {min}, max {max})", min, max, new BetaQuantile(a, b).At, new BetaQuantile(b, a).At);
    }

    /// <summary>Fits a law to measurements by maximum likelihood.</summary>
    /// <param name="measurements">At least three finite values, not all equal.</param>
    /// <param name="family">Null takes the family under which the measurements are likeliest.</param>
    public static DistributionFit Fit(IEnumerable<double> measurements, DistributionFamily? family = null) =>
        new(measurements, family, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Fits a law to measurements that could only lie between two bounds, by the truncated law's likelihood.</summary>
    /// <param name="measurements">At least three finite values between the bounds, not all equal.</param>
    /// <param name="min">The lower bound, or −∞.</param>
    /// <param name="max">The upper bound, or +∞.</param>
    /// <param name="family">Null takes the family under which the measurements are likeliest.</param>
    public static DistributionFit FitTruncated(
        IEnumerable<double> measurements, double min, double max, DistributionFamily? family = null) =>
        new(measurements, family, min, max);

    /// <summary>A law from its quantiles at the scores of <see cref="PredictiveLaw"/>.</summary>
    internal static Distribution Tabulated(string description, double min, double max, IReadOnlyList<double> quantiles)
    {
        var at = PredictiveLaw.Through(quantiles, min, max);
        return new($"{description}", min, max, p => at(Gauss.quantile(p)), at) { Quantiles = quantiles };
    }

    /// <summary>The law of the variable plus a constant.</summary>
    public Distribution Shifted(double shift)
    {
        Require.Finite(shift);
        return shift == 0 ? this : new(
            $"{this} plus {shift}", Min + shift, Max + shift, p => quantile(p) + shift, z => fromNormal(z) + shift)
        {
            ToNormal = ToNormal is null ? null : u => ToNormal(u - shift),
            Quantiles = Quantiles?.Select(value => value + shift).ToArray(),
        };
    }

    /// <summary>A law that has no upper bound, given that the variable lies between two bounds.</summary>
    public Distribution Truncated(double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    {
        Require.Ordered(min, max);
        if (min <= Min && max >= Max)
            return this;
        Require.That(ToNormal is not null, "Only a law with no upper bound can be truncated, and only once.");
        (min, max) = (Math.Max(min, Min), Math.Min(max, Max));
        var (a, b) = (ToNormal(min), ToNormal(max));
        Require.That(a < b, "min and max leave no probability between them; move them towards the mean.");

        var inside = Truncation(a, b);
        double At(double z) => fromNormal(inside(z));
        return new($"{this} from {min} to {max}", min, max, p => At(Gauss.quantile(p)), At);
    }

    /// <summary>The value below which the variable falls with that probability, from 0 to 1.</summary>
    public double Quantile(double probability) => probability switch
    {
        0 => Min,
        1 => Max,
        > 0 and < 1 => Math.Clamp(quantile(probability), Min, Max),
        _ => throw new ArgumentOutOfRangeException(nameof(probability), probability, "A probability lies from 0 to 1."),
    };

    /// <summary>
    /// The value at the probability Φ(z), accurate in both tails. Past |z| = 37, where Φ underflows, it stays put.
    /// </summary>
    internal double FromNormal(double z) => Math.Clamp(fromNormal(Math.Clamp(z, -37, 37)), Min, Max);

    /// <summary>The law's name and its exact parameters.</summary>
    public override string ToString() => Invariant(description);

    private static Distribution Weibull(FormattableString description, double shape, double scale)
    {
        double At(double logAbove) => scale * Math.Pow(-logAbove, 1 / shape);
        return new(description, 0, double.PositiveInfinity, p => At(SpecialFunctions.Log1p(-p)), z => At(LogBelow(-z)))
        {
            ToNormal = u => -FromLog(-Math.Pow(u / scale, shape)),
        };
    }

    private static Distribution Gamma(FormattableString description, double shape, double scale)
    {
        Require.That(shape is >= 1e-3 and <= 1e12, "A gamma law's shape must lie from 0.001 to 1e12: a cov from 1e-6 to 30.");
        var standard = new StandardGamma(shape);
        double At(double z) => scale * standard.FromNormal(z);
        return new(description, 0, double.PositiveInfinity, p => At(Gauss.quantile(p)), At)
        {
            ToNormal = u => standard.ToNormal(u / scale),
        };
    }

    /// <summary>
    /// A law between two bounds, from the share of its width that holds a probability at its lower and upper end.
    /// </summary>
    private static Distribution Bounded(
        FormattableString description, double min, double max,
        Func<double, double> lower, Func<double, double> upper, Func<double, double>? quantile = null) => new(
        description, min, max,
        p => min + ((max - min) * (quantile ?? lower)(p)),
        z => z <= 0 ? min + ((max - min) * lower(Gauss.cdf(z))) : max - ((max - min) * upper(Gauss.cdf(-z))));
}
