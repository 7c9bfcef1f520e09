using MathNet.Numerics;

namespace RobustBO;

/// <summary>Inverts the beta distribution function. Scoring draws millions of values, and Math.NET's inverse is slow.</summary>
internal sealed class BetaQuantile(double a, double b)
{
    private readonly double logBeta = SpecialFunctions.BetaLn(a, b);

    public double At(double p) => p <= 0.5 ? LowerHalf(a, b, p) : 1 - LowerHalf(b, a, 1 - p);

    // Newton's method on log I(x) against log x, which is nearly straight in the tail, kept inside a bracket.
    private double LowerHalf(double first, double second, double p)
    {
        var (low, high, x) = (0.0, 1.0, first / (first + second));
        for (var iteration = 0; iteration < 200; iteration++)
        {
            var below = SpecialFunctions.BetaRegularized(first, second, x);
            (low, high) = below < p ? (x, high) : (low, x);
            var slope = Math.Exp((first * Math.Log(x)) + ((second - 1) * Math.Log(1 - x)) - logBeta) / below;
            var next = x * Math.Exp(Math.Log(p / below) / slope);
            if (Math.Abs(next - x) <= 1e-13 * x)
                return next;
            x = next > low && next < high ? next : (low + high) / 2;
        }

        return x;
    }
}
