using MathNet.Numerics;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>The law of t = (y − μ)/σ in a family that can be fitted, where y is a measurement or its logarithm.</summary>
internal abstract class StandardLaw
{
    public static StandardLaw Normal { get; } = new OfNormal();

    public static StandardLaw Gumbel { get; } = new OfGumbel();

    /// <summary>For the logarithm of a gamma variable, with μ the logarithm of its mean and σ its cov (Prentice 1974).</summary>
    public static StandardLaw LogGamma(double cov) => new OfLogGamma(cov);

    public abstract double Below(double t);

    public abstract double Above(double t);

    /// <summary>The quantile at Φ(z).</summary>
    public abstract double FromNormal(double z);

    /// <summary>Σ log g((y − μ)/σ) as a function of μ, from sums that do not depend on it.</summary>
    public abstract Func<double, double> LogDensities(double[] y, double sigma);

    public double Between(double a, double b) => a > 0 ? Above(a) - Above(b) : Below(b) - Below(a);

    /// <summary>The quantile at Φ(z), given that t lies between a and b.</summary>
    public Func<double, double> Truncated(double a, double b)
    {
        double Score(double t) => t > 0 ? -Gauss.quantile(Above(t)) : Gauss.quantile(Below(t));
        var inside = NormalTails.Truncation(Score(a), Score(b));
        return z => Math.Clamp(FromNormal(inside(z)), a, b);
    }

    private sealed class OfNormal : StandardLaw
    {
        public override double Below(double t) => Gauss.cdf(t);

        public override double Above(double t) => Gauss.cdf(-t);

        public override double FromNormal(double z) => z;

        public override Func<double, double> LogDensities(double[] y, double sigma)
        {
            var (n, mean) = (y.Length, y.Average());
            var sum = y.Sum(at => (at - mean) * (at - mean));
            return mu => (-(sum + (n * (mean - mu) * (mean - mu))) / (2 * sigma * sigma)) - (n * Constants.LogSqrt2Pi);
        }
    }

    private sealed class OfGumbel : StandardLaw
    {
        public override double Below(double t) => Math.Exp(-Math.Exp(-t));

        public override double Above(double t) => Math.Exp(-t) switch
        {
            < 1e-5 and var rate => rate * (1 - (rate / 2)),
            var rate => 1 - Math.Exp(-rate),
        };

        public override double FromNormal(double z) => -Math.Log(-NormalTails.LogBelow(z));

        public override Func<double, double> LogDensities(double[] y, double sigma)
        {
            var (n, mean, least) = (y.Length, y.Average(), y.Min());
            var sum = y.Sum(at => Math.Exp((least - at) / sigma));
            return mu => (-n * (mean - mu) / sigma) - (sum * Math.Exp((mu - least) / sigma));
        }
    }

    /// <summary>k·exp(cov·t) is gamma with the shape k = 1/cov².</summary>
    private sealed class OfLogGamma(double cov) : StandardLaw
    {
        private readonly double shape = 1 / (cov * cov);
        private readonly StandardGamma gamma = new(1 / (cov * cov));

        public override double Below(double t) => Math.Exp(gamma.LogTails(Math.Log(shape) + (cov * t)).Below);

        public override double Above(double t) => Math.Exp(gamma.LogTails(Math.Log(shape) + (cov * t)).Above);

        public override double FromNormal(double z) => (gamma.LogQuantile(z) - Math.Log(shape)) / cov;

        // log g(t) = (k − ½)·log k − log Γ(k) + k·(cov·t − exp(cov·t))
        public override Func<double, double> LogDensities(double[] y, double sigma)
        {
            var (n, mean, greatest, rate) = (y.Length, y.Average(), y.Max(), cov / sigma);
            var sum = y.Sum(at => Math.Exp(rate * (at - greatest)));
            var constant = ((shape - 0.5) * Math.Log(shape)) - SpecialFunctions.GammaLn(shape);
            return mu => (n * (constant + (shape * rate * (mean - mu)))) - (shape * sum * Math.Exp(rate * (greatest - mu)));
        }
    }
}
