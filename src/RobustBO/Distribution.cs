using MathNet.Numerics;
using static System.FormattableString;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>The law of one uncertain input. Parameters out of range throw <see cref="ArgumentException"/>.</summary>
public sealed class Distribution
{
    private readonly string description;
    private readonly Func<double, double> quantile;
    private readonly Func<double, double> fromNormal;

    private Distribution(
        string description, double min, double max, Func<double, double> quantile, Func<double, double>? fromNormal = null)
    {
        (this.description, Min, Max, this.quantile) = (description, min, max, quantile);
        this.fromNormal = fromNormal ?? (z => quantile(Math.Clamp(Gauss.cdf(z), 1e-300, 1 - 1e-16)));
        Require.That(
            double.IsFinite(Quantile(1 - 1e-15) - Quantile(1e-15)) && Quantile(0.01) < Quantile(0.99),
            $"{description} is too narrow or too wide for double precision; rescale the variable.");
    }

    /// <summary>The least possible value, or −∞.</summary>
    public double Min { get; }

    /// <summary>The greatest possible value, or +∞.</summary>
    public double Max { get; }

    /// <summary>Uniform between two bounds.</summary>
    public static Distribution Uniform(double min, double max)
    {
        Require.Range(min, max);
        return new(Invariant($"uniform(min {min}, max {max})"), min, max, p => min + (p * (max - min)));
    }

    /// <summary>Normal, truncated where a bound is finite. The mean and sd are those before truncation.</summary>
    public static Distribution Normal(
        double mean, double sd, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    {
        Require.Finite(mean);
        Require.Positive(sd);
        Require.That(min < max, Invariant($"min ({min}) must be below max ({max})."));

        // Φ is accurate only in its lower tail, so an interval above the mean is mirrored.
        var side = min > mean ? -1 : 1;
        var (from, to) = (Gauss.cdf(side * (min - mean) / sd), Gauss.cdf(side * (max - mean) / sd));
        Require.That(from != to, "min and max leave no probability between them; move them towards the mean.");
        var bounds = double.IsFinite(min) || double.IsFinite(max) ? Invariant($", min {min}, max {max}") : "";
        return new(
            Invariant($"normal(mean {mean}, sd {sd}{bounds})"), min, max,
            p => mean + (side * sd * Gauss.quantile(from + (p * (to - from)))),
            bounds is "" ? z => mean + (sd * z) : null);
    }

    /// <summary>Lognormal, by the mean and sd of the variable itself.</summary>
    public static Distribution Lognormal(double mean, double sd)
    {
        Require.Positive(mean);
        Require.Positive(sd);
        var shape = Math.Sqrt(Math.Log(1 + (sd / mean * (sd / mean))));
        return new(
            Invariant($"lognormal(mean {mean}, sd {sd})"), 0, double.PositiveInfinity,
            p => mean * Math.Exp(shape * (Gauss.quantile(p) - (shape / 2))),
            z => mean * Math.Exp(shape * (z - (shape / 2))));
    }

    /// <summary>Gumbel of maxima, by the mean and sd of the variable itself.</summary>
    public static Distribution Gumbel(double mean, double sd)
    {
        Require.Finite(mean);
        Require.Positive(sd);
        var scale = sd * Math.Sqrt(6) / Math.PI;
        return new(
            Invariant($"gumbel(mean {mean}, sd {sd})"), double.NegativeInfinity, double.PositiveInfinity,
            p => mean - (scale * (Constants.EulerMascheroni + Math.Log(-Math.Log(p)))));
    }

    /// <summary>Weibull: P(U ≤ u) = 1 − exp(−(u/scale)^shape).</summary>
    public static Distribution Weibull(double shape, double scale)
    {
        Require.Positive(shape);
        Require.Positive(scale);
        return new(
            Invariant($"weibull(shape {shape}, scale {scale})"), 0, double.PositiveInfinity,
            p => scale * Math.Pow(-SpecialFunctions.Log1p(-p), 1 / shape));
    }

    /// <summary>Triangular, with its peak at <paramref name="mode"/>.</summary>
    public static Distribution Triangular(double min, double mode, double max)
    {
        Require.Range(min, max);
        Require.That(mode >= min && mode <= max, Invariant($"mode ({mode}) must lie between min ({min}) and max ({max})."));
        var peak = (mode - min) / (max - min);
        return new(
            Invariant($"triangular(min {min}, mode {mode}, max {max})"), min, max,
            p => min + ((max - min) * (p < peak ? Math.Sqrt(p * peak) : 1 - Math.Sqrt((1 - p) * (1 - peak)))));
    }

    /// <summary>Beta(a, b), stretched over the bounds.</summary>
    public static Distribution Beta(double a, double b, double min, double max)
    {
        Require.Positive(a);
        Require.Positive(b);
        Require.Range(min, max);
        var law = new BetaQuantile(a, b);
        return new(Invariant($"beta(a {a}, b {b}, min {min}, max {max})"), min, max, p => min + ((max - min) * law.At(p)));
    }

    /// <summary>The value below which the variable falls with that probability, from 0 to 1.</summary>
    public double Quantile(double probability) => probability switch
    {
        0 => Min,
        1 => Max,
        > 0 and < 1 => Math.Clamp(quantile(probability), Min, Max),
        _ => throw new ArgumentOutOfRangeException(nameof(probability), probability, "A probability lies from 0 to 1."),
    };

    /// <summary>The value at the probability Φ(z).</summary>
    internal double FromNormal(double z) => Math.Clamp(fromNormal(z), Min, Max);

    /// <summary>The law's name and its exact parameters.</summary>
    public override string ToString() => description;
}
