using MathNet.Numerics;
using MathNet.Numerics.Interpolation;
using Gauss = RobustBO.Numerics.Normal;

namespace RobustBO;

/// <summary>
/// The likelihood of measurements in one family, between two bounds. In y = ±u or ±log u each family is a
/// <see cref="StandardLaw"/> with a location μ and a scale σ. Here y is standardised, so that the fit without bounds has μ = 0
/// and σ = 1. The exponential law is the gamma law with σ held.
/// </summary>
internal sealed class FamilyLikelihood
{
    /// <summary>
    /// A bound cuts off at most all but this share of a law. With no such limit the likelihood need not have a maximum.
    /// </summary>
    private const double LeastKept = 1e-3;

    // The posterior is summed by the midpoint rule, over the range in which it is within e^−Depth of its peak.
    private const double Depth = 27;
    private const int Scales = 32;
    private const int Locations = 20;

    // In its logarithm Student's law has no mean. So a positive law stays within these factors of the fitted one.
    private const double MostAbove = 10;
    private const double MostBelow = 100;

    /// <summary>The range of a fitted gamma law's cov.</summary>
    private const double LeastCov = 1e-4, GreatestCov = 10;

    private readonly int sign;
    private readonly double[] y;
    private readonly double centre, spread, low, high, mean, least, greatest;

    public FamilyLikelihood(DistributionFamily family, double[] values, double min, double max)
    {
        (Family, sign) = (family, family is DistributionFamily.Weibull or DistributionFamily.GumbelMin ? -1 : 1);
        var linked = Array.ConvertAll(values, Link);
        (centre, spread) = family switch
        {
            DistributionFamily.Normal or DistributionFamily.Lognormal => FitNormal(linked),
            DistributionFamily.Gamma => FitGamma(values),
            DistributionFamily.Exponential => (Math.Log(values.Average()), 1),
            _ => FitGumbel(linked),
        };
        y = Array.ConvertAll(values, Standardised);
        (low, high) = sign > 0 ? (Standardised(min), Standardised(max)) : (Standardised(max), Standardised(min));
        (mean, least, greatest) = (y.Average(), y.Min(), y.Max());

        Likeliest = StandardAt(1).Between(low, high) > 1 - 1e-9 ? (0, 1) : FitTruncated();
        var jacobian = (y.Length * Math.Log(spread)) + (IsPositive ? values.Sum(Math.Log) : 0);
        LogLikelihood = AtScale(Likeliest.Sigma)(Likeliest.Mu) - jacobian;
    }

    public DistributionFamily Family { get; }

    public bool IsPositive => HasPositiveValues(Family);

    /// <summary>At the maximum.</summary>
    public double LogLikelihood { get; }

    /// <summary>Of ±u or ±log u, at the maximum.</summary>
    public (double Location, double Scale) Parameters => (centre + (spread * Likeliest.Mu), spread * Likeliest.Sigma);

    /// <summary>The share of the likeliest law that lies beyond the bounds.</summary>
    public double CutOff => 1 - Standard.Between(Reduced(low), Reduced(high));

    private (double Mu, double Sigma) Likeliest { get; }

    private StandardLaw Standard => StandardAt(Likeliest.Sigma);

    // A law that is much wider than its two bounds is flat between them, whatever its scale.
    private (double From, double To) LogScales => Family switch
    {
        DistributionFamily.Exponential => (0, 0),
        DistributionFamily.Gamma => (-5, Math.Log(Math.Min(GreatestCov / spread, high - low))),
        _ => (-5, Math.Min(16, Math.Log(high - low))),
    };

    public static bool HasPositiveValues(DistributionFamily family) =>
        family is not (DistributionFamily.Normal or DistributionFamily.Gumbel or DistributionFamily.GumbelMin);

    /// <summary>Φ⁻¹ of the probability that the likeliest law has below a value.</summary>
    public double Score(double value)
    {
        var (a, t, b) = (Reduced(low), Reduced(Standardised(value)), Reduced(high));

        // A reading that was rounded to a bound has some probability beyond it.
        var atBound = 0.1 / y.Length * Standard.Between(a, b);
        var (below, above) = (t <= a ? atBound : Standard.Between(a, t), t >= b ? atBound : Standard.Between(t, b));
        var outwards = Math.Min(37, -Gauss.quantile(Math.Min(below, above) / (below + above)));
        return below < above ? -sign * outwards : sign * outwards;
    }

    /// <summary>
    /// The quantile at Φ(z) of the next measurement: P(Y ≤ y) = ∫∫ G((y − μ)/σ) p(μ, σ | data) dμ dσ, under the prior 1/σ.
    /// With no bounds, each quantile is exceeded with just its stated probability on average over samples.
    /// </summary>
    public Func<double, double> Predictive()
    {
        var laws = Posterior();
        double ScoreOf(double at, bool fromAbove)
        {
            var tail = 0.0;
            foreach (var (law, mu, sigma, weight, belowLow, aboveHigh) in laws)
                tail += weight * (fromAbove ? law.Above((at - mu) / sigma) - aboveHigh : law.Below((at - mu) / sigma) - belowLow);
            return fromAbove ? -Gauss.quantile(tail) : Gauss.quantile(tail);
        }

        var start = (Z: ScoreOf(mean, fromAbove: false), Y: mean);
        List<(double Z, double Y)> points =
        [
            .. Walk(start, low, at => ScoreOf(at, fromAbove: false)).Reverse(),
            start,
            .. Walk(start, high, at => ScoreOf(at, fromAbove: true)),
        ];
        var curve = CubicSpline.InterpolatePchipSorted([.. points.Select(p => p.Z)], [.. points.Select(p => p.Y)]);
        double At(double z) => Value(curve.Interpolate(Math.Clamp(sign * z, points[0].Z, points[^1].Z)));
        if (!IsPositive)
            return At;

        var fitted = Standard.Truncated(Reduced(low), Reduced(high));
        double Exact(double z) => Value(Likeliest.Mu + (Likeliest.Sigma * fitted(sign * z)));
        return z => Math.Clamp(At(z), Exact(z) / MostBelow, Exact(z) * MostAbove);
    }

    /// <summary>Points towards a bound, about 0.1 apart in their score, as far as a predictive law is tabulated.</summary>
    private static IEnumerable<(double Z, double Y)> Walk((double Z, double Y) from, double bound, Func<double, double> score)
    {
        const double Pace = 0.1;
        var side = Math.Sign(bound - from.Y);
        for (var step = Pace; side * from.Z < PredictiveLaw.Reach;)
        {
            var next = PredictiveLaw.Towards(from.Y, bound, step);
            var z = score(next);
            if (!double.IsFinite(z) || side * (z - from.Z) <= 0)
                yield break;
            (step, from) = (Pace * (next - from.Y) / (z - from.Z), (z, next));
            yield return from;
        }
    }

    private static (double Location, double Scale) FitNormal(double[] values)
    {
        var mean = values.Average();
        return (mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }

    // With t measured from the least value, the scale s solves s = mean(t) − Σ t·exp(−t/s) / Σ exp(−t/s), below mean(t).
    private static (double Location, double Scale) FitGumbel(double[] values)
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

        return (least - (scale * Math.Log(excess.Average(t => Math.Exp(-t / scale)))), scale);
    }

    // The shape k solves log k − ψ(k) = s, where s = log mean(u) − mean(log u). It lies between 1/(2s) and 1/s.
    private static (double Location, double Scale) FitGamma(double[] values)
    {
        var mean = values.Average();
        var gap = -values.Average(value => Math.Log(value / mean));
        var (low, shape) = (0.5 / gap, 1 / gap);
        for (var halving = 0; halving < 64; halving++)
        {
            var middle = (low + shape) / 2;
            (low, shape) = Math.Log(middle) - SpecialFunctions.DiGamma(middle) > gap ? (middle, shape) : (low, middle);
        }

        var cov = 1 / Math.Sqrt(shape);
        Require.That(cov is >= LeastCov and <= GreatestCov, "A gamma law is fitted only to values with a cov from 0.0001 to 10.");
        return (Math.Log(mean), cov);
    }

    /// <summary>The peak of a function that has one, by golden section. It may lie at an end of the range.</summary>
    private static (double At, double Height) Peak(Func<double, double> f, (double From, double To) range)
    {
        const double Golden = 0.6180339887498949;
        var (a, b) = range;
        var (c, d) = (b - (Golden * (b - a)), a + (Golden * (b - a)));
        var (atC, atD) = (f(c), f(d));
        for (var step = 0; step < 40; step++)
        {
            if (atC >= atD)
            {
                (b, d, atD, c) = (d, c, atC, d - (Golden * (d - a)));
                atC = f(c);
            }
            else
            {
                (a, c, atC, d) = (c, d, atD, c + (Golden * (b - c)));
                atD = f(d);
            }
        }

        return (c, atC);
    }

    /// <summary>The midpoints and width of equal cells that cover the part of a range where a log-density matters.</summary>
    private static IEnumerable<(double At, double Width)> Cells(Func<double, double> f, (double From, double To) range, int count)
    {
        if (range.From == range.To)
            return [(range.From, 1)];

        var (peak, height) = Peak(f, range);
        double Edge(double outside)
        {
            for (var (inside, halving) = (peak, 0); halving < 20; halving++)
            {
                var middle = (inside + outside) / 2;
                (inside, outside) = f(middle) > height - Depth ? (middle, outside) : (inside, middle);
            }

            return outside;
        }

        var (from, to) = (Edge(range.From), Edge(range.To));
        return Enumerable.Range(0, count).Select(cell => (from + ((cell + 0.5) * (to - from) / count), (to - from) / count));
    }

    // Rounded, because the search's last digits differ between processors.
    private (double Mu, double Sigma) FitTruncated()
    {
        var sigma = Math.Exp(Peak(logScale => BestAt(Math.Exp(logScale)).Height, LogScales).At);
        return (Math.Round(BestAt(sigma).At, 4), Math.Round(sigma, 4));
    }

    private (double At, double Height) BestAt(double sigma) => Peak(AtScale(sigma), LocationsAt(sigma));

    private (double From, double To) LocationsAt(double sigma) => (
        Math.Max(least - (12 * sigma), low - (sigma * StandardAt(sigma).FromNormal(-Gauss.quantile(LeastKept)))),
        Math.Min(greatest + (12 * sigma), high - (sigma * StandardAt(sigma).FromNormal(Gauss.quantile(LeastKept)))));

    /// <summary>log L(μ) = Σ log[g((y − μ)/σ)/σ] − n·log P(low ≤ Y ≤ high).</summary>
    private Func<double, double> AtScale(double sigma)
    {
        var (n, logScale, law) = (y.Length, Math.Log(sigma), StandardAt(sigma));
        var whole = law.LogDensities(y, sigma);
        return double.IsInfinity(low) && double.IsInfinity(high)
            ? mu => whole(mu) - (n * logScale)
            : mu => whole(mu) - (n * (logScale + Math.Log(law.Between((low - mu) / sigma, (high - mu) / sigma))));
    }

    /// <summary>Laws of the family, each with its posterior probability over the share of it that the bounds keep.</summary>
    private (StandardLaw Law, double Mu, double Sigma, double Weight, double BelowLow, double AboveHigh)[] Posterior()
    {
        var locations = Family == DistributionFamily.Exponential ? Scales * Locations : Locations;

        // The range of likely locations grows with σ, which adds log σ to the profile.
        List<(double Mu, double Sigma, double Log)> grid =
        [
            .. from scale in Cells(logScale => BestAt(Math.Exp(logScale)).Height + logScale, LogScales, Scales)
               let sigma = Math.Exp(scale.At)
               let logLikelihood = AtScale(sigma)
               from location in Cells(logLikelihood, LocationsAt(sigma), locations)
               select (location.At, sigma, logLikelihood(location.At) + Math.Log(location.Width)),
        ];
        var peak = grid.Max(law => law.Log);
        grid.RemoveAll(law => !(law.Log > peak - Depth));
        var total = grid.Sum(law => Math.Exp(law.Log - peak));
        return
        [
            .. from law in grid
               let a = (low - law.Mu) / law.Sigma
               let b = (high - law.Mu) / law.Sigma
               let standard = StandardAt(law.Sigma)
               let weight = Math.Exp(law.Log - peak) / total / standard.Between(a, b)
               select (standard, law.Mu, law.Sigma, weight, standard.Below(a), standard.Above(b)),
        ];
    }

    private StandardLaw StandardAt(double sigma) => Family switch
    {
        DistributionFamily.Normal or DistributionFamily.Lognormal => StandardLaw.Normal,
        DistributionFamily.Gamma or DistributionFamily.Exponential => StandardLaw.LogGamma(spread * sigma),
        _ => StandardLaw.Gumbel,
    };

    private double Link(double value) => sign * (IsPositive ? Math.Log(Math.Max(0, value)) : value);

    private double Standardised(double value) => (Link(value) - centre) / spread;

    private double Reduced(double at) => (at - Likeliest.Mu) / Likeliest.Sigma;

    private double Value(double at) => IsPositive ? Math.Exp(sign * (centre + (spread * at))) : sign * (centre + (spread * at));
}
