using MathNet.Numerics;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>The standard normal law in logarithms, which keep their accuracy in both tails and past underflow.</summary>
internal static class NormalTails
{
    /// <summary>Below this logarithm, a probability is too near underflow to be inverted directly.</summary>
    private const double Deep = -600;

    /// <summary>log Φ(z).</summary>
    public static double LogBelow(double z) => z > 0 ? SpecialFunctions.Log1p(-Gauss.cdf(-z)) : Gauss.logCdf(z);

    /// <summary>eˣ − 1 without cancellation. Math.NET's keeps only nine digits near 0.003.</summary>
    public static double Expm1(double x) => 2 * Math.Exp(x / 2) * Math.Sinh(x / 2);

    /// <summary>The z at which log Φ(z) has that value.</summary>
    public static double FromLog(double logBelow)
    {
        if (logBelow > -Constants.Ln2)
            return -Gauss.quantile(-Expm1(logBelow));
        if (logBelow > Deep || double.IsNegativeInfinity(logBelow))
            return Gauss.quantile(Math.Exp(logBelow));

        // Newton's method. This far out, the slope of log Φ is −z − 1/z to five digits.
        var z = -Math.Sqrt(-2 * logBelow);
        for (var step = 0; step < 4; step++)
            z += (Gauss.logCdf(z) - logBelow) / (z + (1 / z));
        return z;
    }

    /// <summary>
    /// Maps a standard normal z to the t of equal rank in the law that is truncated to (a, b):
    /// Φ(t) = Φ(b)·Φ(z) + Φ(a)·Φ(−z), and likewise from above.
    /// </summary>
    public static Func<double, double> Truncation(double a, double b)
    {
        var (belowB, aboveA) = (LogBelow(b), LogBelow(-a));
        var (belowRatio, aboveRatio) = (Math.Exp(LogBelow(a) - belowB), Math.Exp(LogBelow(-b) - aboveA));
        return z =>
        {
            var (p, q) = (Gauss.cdf(z), Gauss.cdf(-z));
            return belowB + Math.Log(p + (belowRatio * q)) is var below && below < -Constants.Ln2
                ? FromLog(below)
                : -FromLog(aboveA + Math.Log(q + (aboveRatio * p)));
        };
    }
}
