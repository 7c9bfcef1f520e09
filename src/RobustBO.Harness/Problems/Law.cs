namespace RobustBO.Harness.Problems;

/// <summary>A family of laws, as a problem file writes it.</summary>
/// <param name="Required">The keys of its parameters.</param>
/// <param name="Untruncated">Makes it from their values, in that order.</param>
internal sealed record Law(string Name, string[] Required, Func<double[], Distribution> Untruncated)
{
    private static readonly string[] Bounds = ["min", "max"];

    public static IReadOnlyList<Law> All { get; } =
    [
        new("uniform", ["min", "max"], p => Distribution.Uniform(p[0], p[1])),
        new("normal", ["mean", "sd"], p => Distribution.Normal(p[0], p[1])),
        new("lognormal", ["mean", "sd"], p => Distribution.Lognormal(p[0], p[1])),
        new("gumbel", ["mean", "sd"], p => Distribution.Gumbel(p[0], p[1])),
        new("weibull", ["shape", "scale"], p => Distribution.Weibull(p[0], p[1])),
        new("triangular", ["min", "mode", "max"], p => Distribution.Triangular(p[0], p[1], p[2])),
        new("beta", ["a", "b", "min", "max"], p => Distribution.Beta(p[0], p[1], p[2], p[3])),
    ];

    /// <summary>Its keys in format 1, where only the normal can be truncated.</summary>
    public string[] Keys => Name == "normal" ? [.. Required, .. Bounds] : Required;

    /// <summary>The keys that format 2 adds.</summary>
    public string[] Added => [.. Bounds.Except(Keys), .. Required.Contains("sd") ? ["cov"] : Array.Empty<string>()];

    /// <param name="given">The value of a key, or null if it is absent.</param>
    public Distribution Create(Func<string, double?> given)
    {
        double Spread()
        {
            var (mean, cov) = (given("mean").GetValueOrDefault(), Require.Positive(given("cov").GetValueOrDefault(), "cov"));
            Require.That(mean != 0, "cov gives no scatter where the mean is 0.");
            return cov * Math.Abs(mean);
        }

        var values = Array.ConvertAll(Required, key => given(key) ?? Spread());
        var (min, max) = (given("min") ?? double.NegativeInfinity, given("max") ?? double.PositiveInfinity);
        return Name == "normal" ? Distribution.Normal(values[0], values[1], min, max) : Untruncated(values).Truncated(min, max);
    }
}
