using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Problems;

/// <summary>
/// A law that was fitted to measurements, as folders and baselines store it: enough to go on without their table. The property
/// names are the format.
/// </summary>
/// <param name="Text">The law's own description. It holds the parameters of one that is taken as exact.</param>
internal sealed partial record FittedLaw(string Text)
{
    /// <summary>Of a predictive law: its table, and its bounds where it has any.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Min { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Max { get; init; }

    /// <summary>A hash of every number in the column. Null, like what follows, where only the law's text is known.</summary>
    public string? Digest { get; init; }

    /// <summary>How many measurements were fitted.</summary>
    public int? Count { get; init; }

    /// <summary>The measurements, and each family's log-likelihood, the likeliest first.</summary>
    public string? Evidence { get; init; }

    public IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>The correlation with each earlier input whose measurements share rows with these, and move with them.</summary>
    public IReadOnlyDictionary<string, double> Links { get; init; } = new Dictionary<string, double>();

    public static FittedLaw Of(Distribution law) => law.Quantiles is null ? new(law.ToString()) : new(law.ToString())
    {
        Quantiles = law.Quantiles,
        Min = double.IsFinite(law.Min) ? law.Min : null,
        Max = double.IsFinite(law.Max) ? law.Max : null,
    };

    /// <exception cref="ArgumentException">It has been damaged.</exception>
    public Distribution ToDistribution()
    {
        if (Quantiles is not null)
            return Distribution.Tabulated(Text, Min ?? double.NegativeInfinity, Max ?? double.PositiveInfinity, Quantiles);

        var parts = Exact().Match(Text).Groups;
        double Number(string name, double absent) => Numbers.TryParse(parts[name].Value, out var value) ? value : absent;
        var family = Law.All.FirstOrDefault(law => law.Name == parts["family"].Value && law.Family is not null);
        Require.That(family is not null, $"{Names.Quote(Text)} is no fitted law.");
        double? Given(string key) => key == parts["key1"].Value ? Number("first", double.NaN)
            : key == parts["key2"].Value ? Number("second", double.NaN)
            : null;
        Require.That(Given("mean") is not null || family.Own is [_, _], $"{Names.Quote(Text)} is no fitted law.");
        return family.Create(Given).Truncated(Number("min", double.NegativeInfinity), Number("max", double.PositiveInfinity))
            .Shifted(Number("shift", 0));
    }

    [GeneratedRegex(@"^(?<family>\w+)\((?<key1>\w+) (?<first>\S+?)(, (?<key2>\w+) (?<second>\S+))?\)"
        + @"( from (?<min>\S+) to (?<max>\S+))?( plus (?<shift>\S+))?$")]
    private static partial Regex Exact();
}
