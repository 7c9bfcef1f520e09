using MathNet.Numerics;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>
/// The gamma law of scale 1, in logarithms. Math.NET's rounds the lower tail to 0 below x = 10⁻¹⁵, and has no inverse from above.
/// </summary>
internal sealed class StandardGamma(double shape)
{
    /// <summary>Past this shape the sums grow long, and the Cornish–Fisher expansion has eleven digits out to z = 8.</summary>
    private const double NearlyNormal = 1e4;

    private const double Precision = 1e-15;

    private readonly double logGamma = SpecialFunctions.GammaLn(shape);

    /// <summary>log P(X ≤ x) and log P(X &gt; x), given log x. The smaller one is summed, so that nothing cancels.</summary>
    public (double Below, double Above) LogTails(double logX)
    {
        var x = Math.Exp(logX);
        if (double.IsPositiveInfinity(x))
            return (0, double.NegativeInfinity);
        var isLow = x < shape + 1;
        var tail = Math.Min(0, LogDensity(logX) + Math.Log(isLow ? Series(x) : ContinuedFraction(x)));
        var rest = SpecialFunctions.Log1p(-Math.Exp(tail));
        return isLow ? (tail, rest) : (rest, tail);
    }

    /// <summary>Φ⁻¹(P(X ≤ x)).</summary>
    public double ToNormal(double x) => LogTails(Math.Log(x)) is var (below, above) && below < above
        ? NormalTails.FromLog(below)
        : -NormalTails.FromLog(above);

    /// <summary>The quantile at Φ(z).</summary>
    public double FromNormal(double z) => shape > NearlyNormal ? CornishFisher(z) : Math.Exp(LogQuantile(z));

    /// <summary>Newton's method on the logarithm of the nearer tail. That is concave in log x, so it always converges.</summary>
    public double LogQuantile(double z)
    {
        // Wilson and Hilferty's cube, or the lower tail's leading term x^k/Γ(k + 1), which never overshoots.
        var cube = 1 - (1 / (9 * shape)) + (z / (3 * Math.Sqrt(shape)));
        var leading = (NormalTails.LogBelow(z) + logGamma + Math.Log(shape)) / shape;
        var logX = cube > 0 ? Math.Max(leading, Math.Log(shape * cube * cube * cube)) : leading;
        var (side, goal) = (z <= 0 ? 1 : -1, Gauss.logCdf(-Math.Abs(z)));
        for (var (iteration, step) = (0, 1.0); iteration < 100 && Math.Abs(step) > 1e-9; iteration++)
        {
            var (below, above) = LogTails(logX);
            var tail = z <= 0 ? below : above;
            step = side * (goal - tail) * Math.Exp(tail - LogDensity(logX));
            logX += step;
        }

        return logX;
    }

    /// <summary>Of log X.</summary>
    private double LogDensity(double logX) => (shape * logX) - Math.Exp(logX) - logGamma;

    // Σ xⁿ / (k·(k + 1)···(k + n))
    private double Series(double x)
    {
        var (term, sum) = (1 / shape, 1 / shape);
        for (var n = 1; term > Precision * sum; n++)
            sum += term *= x / (shape + n);
        return sum;
    }

    // 1/(x + 1 − k − 1·(1 − k)/(x + 3 − k − 2·(2 − k)/…)), by Lentz's method.
    private double ContinuedFraction(double x)
    {
        var (c, d) = (double.PositiveInfinity, 1 / (x + 1 - shape));
        var (value, factor) = (d, 0.0);
        for (var n = 1; Math.Abs(factor - 1) > Precision; n++)
        {
            var (a, b) = (n * (shape - n), x + (2.0 * n) + 1 - shape);
            (c, d) = (b + (a / c), 1 / (b + (a * d)));
            value *= factor = c * d;
        }

        return value;
    }

    private double CornishFisher(double z)
    {
        var (root, z2) = (Math.Sqrt(shape), z * z);
        return shape + (root * z) + ((z2 - 1) / 3) + (z * (z2 - 7) / (36 * root))
            - (((3 * z2 * z2) + (7 * z2) - 16) / (810 * shape))
            + (z * ((9 * z2 * z2) + (256 * z2) - 433) / (38880 * shape * root));
    }
}
