using System.Globalization;
using MathNet.Numerics;
using static System.FormattableString;

namespace RobustBO;

/// <summary>Finds the parameters of a law that is stated by other figures.</summary>
internal static class LawParameters
{
    /// <summary>The last bits differ between processors, and stored results are matched by a law's exact parameters.</summary>
    public static double Round(double value) =>
        double.Parse(value.ToString("G11", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The Weibull shape k with 1 + cov² = Γ(1 + 2/k) / Γ(1 + 1/k)², by the secant method in logarithms.</summary>
    public static double WeibullShape(double cov)
    {
        // For a small t = 1/k the two logarithms cancel, so their series in ζ(2) to ζ(5) is summed instead.
        static double Spread(double t) => t < 1e-3
            ? t * t * (1.6449340668482264 - (t * (2.4041138063191885 - (t * (3.788131317988984 - (t * 6.22156653086022))))))
            : SpecialFunctions.GammaLn(1 + (2 * t)) - (2 * SpecialFunctions.GammaLn(1 + t));

        var goal = SpecialFunctions.Log1p(cov * cov);
        var start = Math.Log(6 * goal / (Math.PI * Math.PI)) / 2;
        var logT = Secant(at => Math.Log(Spread(Math.Exp(at)) / goal), start, start + 0.1, tolerance: 1e-9);
        return Math.Exp(-logT ?? throw new ArgumentException(Invariant($"No Weibull law has a cov of {cov}.")));
    }

    /// <summary>The mean at which a family's quantile at p has that value.</summary>
    public static double MeanAtFractile(double p, double value, Func<double, Distribution> ofMean)
    {
        double Miss(double mean)
        {
            try
            {
                return ofMean(mean).Quantile(p) - value;
            }
            catch (ArgumentException)
            {
                return double.NaN;
            }
        }

        var start = ofMean(value);
        var (guess, spread) = ((2 * value) - start.Quantile(p), start.Quantile(0.84) - start.Quantile(0.16));
        var mean = Secant(Miss, value, guess, tolerance: 1e-10 * spread + 1e-14 * Math.Abs(value));
        return Round(mean ?? throw new ArgumentException(
            Invariant($"No law of that kind and scatter has its {p} fractile at {value}.")));
    }

    /// <summary>A point where f is within the tolerance of 0, and then one step on. A step to where f is NaN is halved.</summary>
    private static double? Secant(Func<double, double> f, double from, double next, double tolerance)
    {
        var atFrom = f(from);
        for (var iteration = 0; iteration < 100; iteration++)
        {
            var atNext = f(next);
            if (!double.IsFinite(atNext))
            {
                next = (from + next) / 2;
                continue;
            }

            var step = atNext == atFrom ? 0 : -atNext * (next - from) / (atNext - atFrom);
            if (Math.Abs(atNext) <= tolerance)
                return next + step;
            (from, atFrom, next) = (next, atNext, next + step);
        }

        return null;
    }
}
