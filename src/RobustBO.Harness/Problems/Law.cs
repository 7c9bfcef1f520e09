using MathNet.Numerics;

namespace RobustBO.Harness.Problems;

/// <summary>A family of laws, as a problem file writes it: by its own parameters, or by its mean and its scatter.</summary>
/// <param name="Own">The keys of its own parameters, if it has any.</param>
/// <param name="OfOwn">Makes it from their values, in that order.</param>
/// <param name="OfMoments">Makes it from its mean and its sd.</param>
internal sealed record Law(
    string Name, string[] Own, Func<double[], Distribution>? OfOwn, Func<double, double, Distribution>? OfMoments = null)
{
    public const string FractileP = "fractile.p", FractileValue = "fractile.value";

    private static readonly string[] Bounds = ["min", "max"], Moments = ["mean", "sd"];

    public static IReadOnlyList<Law> All { get; } =
    [
        new("uniform", ["min", "max"], p => Distribution.Uniform(p[0], p[1])) { Keys = ["min", "max"] },
        new("normal", [], null, (mean, sd) => Distribution.Normal(mean, sd))
        {
            Keys = [.. Moments, .. Bounds], Family = DistributionFamily.Normal,
        },
        new("lognormal", [], null, Distribution.Lognormal) { Keys = Moments, Family = DistributionFamily.Lognormal },
        new("gumbel", ["location", "scale"], p => Gumbel(Distribution.Gumbel, p, side: 1), Distribution.Gumbel)
        {
            Keys = Moments, Family = DistributionFamily.Gumbel,
        },
        new("weibull", ["shape", "scale"], p => Distribution.Weibull(p[0], p[1]), Distribution.WeibullByMean)
        {
            Keys = ["shape", "scale"], Family = DistributionFamily.Weibull,
        },
        new("triangular", ["min", "mode", "max"], p => Distribution.Triangular(p[0], p[1], p[2]))
        {
            Keys = ["min", "mode", "max"],
        },
        new("beta", ["a", "b", "min", "max"], p => Distribution.Beta(p[0], p[1], p[2], p[3])) { Keys = ["a", "b", "min", "max"] },
        new("gumbel_min", ["location", "scale"], p => Gumbel(Distribution.GumbelMin, p, side: -1), Distribution.GumbelMin)
        {
            Family = DistributionFamily.GumbelMin,
        },
        new("gamma", ["shape", "scale"], p => Distribution.Gamma(p[0], p[1]), Distribution.GammaByMean)
        {
            Family = DistributionFamily.Gamma,
        },
        new("exponential", ["rate"], p => Distribution.Exponential(1 / Require.Positive(p[0], "rate")), Exponential)
        {
            Family = DistributionFamily.Exponential,
        },
    ];

    /// <summary>Its keys in format 1, where only the normal can be truncated. There are none if that format lacks it.</summary>
    public string[] Keys { get; private init; } = [];

    /// <summary>Null if it cannot be fitted to data.</summary>
    public DistributionFamily? Family { get; private init; }

    /// <summary>The keys that format 2 adds. A law's text lists its parameters in this order, which must stay.</summary>
    public string[] Added =>
    [
        .. Bounds.Concat(OfMoments is null ? [] : ["cov", .. Moments, "fractile"]).Concat(Own)
            .Concat(CanShift ? ["shift"] : []).Except(Keys),
    ];

    public bool CanShift => Family is { } family && FamilyLikelihood.HasPositiveValues(family);

    /// <summary>Whether its mean sets its scatter too.</summary>
    public bool HasOneParameter => Own.Length == 1;

    /// <param name="given">The value of a key, or null if it is absent.</param>
    public Distribution Create(Func<string, double?> given)
    {
        var (min, max) = (given("min") ?? double.NegativeInfinity, given("max") ?? double.PositiveInfinity);
        var shift = given("shift") ?? 0;
        double Sd(double mean)
        {
            if (given("cov") is not { } cov)
                return given("sd") ?? (mean - shift);
            Require.That(mean != 0, "cov gives no scatter where the mean is 0.");
            return Require.Positive(cov) * Math.Abs(mean);
        }

        Distribution OfMean(double mean)
        {
            Require.That(shift == 0 || mean > shift, "The mean includes the shift, and so must be above it.");
            return OfMoments!(mean - shift, Sd(mean)).Shifted(shift);
        }

        if (Name == "normal" && given("mean") is { } middle)
            return Distribution.Normal(middle, Sd(middle), min, max);
        var whole = given("mean") is { } stated ? OfMean(stated)
            : given(FractileP) is { } p ? Distribution.WithFractile(p, given(FractileValue)!.Value, OfMean)
            : OfOwn!(Array.ConvertAll(Own, key => given(key) ?? double.NaN)).Shifted(shift);
        return whole.Truncated(min, max);
    }

    private static Distribution Gumbel(Func<double, double, Distribution> ofMoments, double[] own, int side)
    {
        var (location, scale) = (own[0], Require.Positive(own[1], "scale"));
        return ofMoments(location + (side * Constants.EulerMascheroni * scale), scale * Math.PI / Math.Sqrt(6));
    }

    // An exponential law's mean lies one sd above its least value.
    private static Distribution Exponential(double mean, double sd) =>
        Distribution.Exponential(Require.Positive(sd, mean == sd ? "mean" : "sd")).Shifted(mean - sd);
}
