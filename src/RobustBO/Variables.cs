using static System.FormattableString;

namespace RobustBO;

/// <summary>An input that the designer chooses: between two bounds, from a list, or a row of a catalogue.</summary>
public sealed class DesignVariable
{
    /// <summary>The bounds must be finite, with min below max.</summary>
    public DesignVariable(string name, double min, double max)
    {
        Require.Range(min, max);
        (Name, Min, Max) = (Require.Name(name), min, max);
    }

    /// <summary>A variable that takes only these values. A single one fixes it.</summary>
    public DesignVariable(string name, IEnumerable<double> values)
    {
        double[] sorted = [.. values.Take(Limits.Levels + 1).Distinct().Order()];
        Require.Between(sorted.Length, 1, Limits.Levels, "The number of allowed values");
        Require.That(
            sorted.All(double.IsFinite) && double.IsFinite(sorted[^1] - sorted[0]), "The allowed values must be finite.");
        (Name, Min, Max, Values) = (Require.Name(name), sorted[0], sorted[^1], sorted);
    }

    /// <summary>A variable that chooses one row. Its values, and its start, are the rows' places.</summary>
    public DesignVariable(string name, Catalogue catalogue)
        : this(name, catalogue.Names.Select((_, place) => (double)place)) => Catalogue = catalogue;

    /// <summary>Unique among the problem's inputs.</summary>
    public string Name { get; }

    /// <summary>The rows that it chooses among; null if it is a number.</summary>
    public Catalogue? Catalogue { get; private init; }

    /// <summary>A label for its numbers. Nothing is converted.</summary>
    public string? Unit { get; init; }

    /// <summary>The lower bound.</summary>
    public double Min { get; }

    /// <summary>The upper bound.</summary>
    public double Max { get; }

    /// <summary>The allowed values, in rising order; empty when every value between the bounds is allowed.</summary>
    public IReadOnlyList<double> Values { get; } = [];

    /// <summary>Whether it is searched and modelled in its logarithm.</summary>
    public bool LogScale
    {
        get;
        init
        {
            Require.That(!value || Min > 0, Invariant($"A log scale cannot reach zero, but min is {Min}."));
            field = value;
        }
    }

    /// <summary>Its value in the present design, which is run first and which the answer is compared with.</summary>
    public double? Start
    {
        get;
        init
        {
            if (value is not { } start)
                return;
            Require.That(start >= Min && start <= Max, Invariant($"start ({start}) must lie from {Min} to {Max}."));
            field = Nearest(start);
            Require.That(
                Math.Abs(field.Value - start) <= 1e-9 * (Max - Min),
                Invariant($"start ({start}) is no allowed value; the nearest is {field}."));
        }
    }

    /// <summary>The start, or else the allowed value nearest the middle.</summary>
    internal double Present => Start ?? Nearest(LogScale ? Math.Sqrt(Min) * Math.Sqrt(Max) : Min + ((Max - Min) / 2));

    /// <summary>The variable with only that value, which must be an allowed one.</summary>
    internal DesignVariable FixedAt(double value)
    {
        Require.That(value >= Min && value <= Max, Invariant($"{Name} ({value}) must lie from {Min} to {Max}."));
        var nearest = Nearest(value);
        Require.That(
            Math.Abs(nearest - value) <= 1e-9 * (Max - Min),
            Invariant($"{Name} ({value}) is no allowed value; the nearest is {nearest}."));
        return new DesignVariable(Name, [nearest]) { Catalogue = Catalogue, Unit = Unit };
    }

    /// <summary>The allowed value nearest to that one.</summary>
    internal double Nearest(double value) => Values.Count == 0 ? Math.Clamp(value, Min, Max)
        : Catalogue is not null ? Math.Clamp(Catalogue.Nearest(value), Min, Max)
        : Values.MinBy(allowed => Math.Abs(allowed - value));
}

/// <summary>An input that is random in use, but can be set freely in the simulator.</summary>
public sealed class UncertainVariable
{
    private readonly Distribution? settled;
    private readonly Func<IReadOnlyList<double>, Distribution> law;

    /// <summary>An input with a law of its own.</summary>
    public UncertainVariable(string name, Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        (Name, settled, law, Text) = (Require.Name(name), distribution, _ => distribution, distribution.ToString());
    }

    internal UncertainVariable(string name, Func<IReadOnlyList<double>, Distribution> law, string text) =>
        (Name, this.law, Text) = (Require.Name(name), law, text);

    /// <summary>Unique among the problem's inputs.</summary>
    public string Name { get; }

    /// <summary>A label for its numbers. Nothing is converted.</summary>
    public string? Unit { get; init; }

    /// <summary>Its marginal law.</summary>
    /// <exception cref="InvalidOperationException">The law depends on the design.</exception>
    public Distribution Distribution =>
        settled ?? throw new InvalidOperationException($"The law of '{Name}' depends on the design; use DistributionAt.");

    /// <summary>Whether the law changes with the design, as a tolerance in proportion to a dimension does.</summary>
    public bool DependsOnDesign => settled is null;

    /// <summary>The law, in words that change when it does, as far as they are known.</summary>
    internal string Text { get; }

    /// <summary>An input whose law is a function of x, valid everywhere between the bounds.</summary>
    public static UncertainVariable OfDesign(string name, Func<IReadOnlyList<double>, Distribution> law) =>
        new(name, law ?? throw new ArgumentNullException(nameof(law)), "a law of the design");

    /// <summary>The same with a <see cref="Unit"/>.</summary>
    public static UncertainVariable OfDesign(string name, Func<IReadOnlyList<double>, Distribution> law, string unit) =>
        new(name, OfDesign(name, law).law, "a law of the design") { Unit = unit };

    /// <summary>Its marginal law at a design.</summary>
    public Distribution DistributionAt(IReadOnlyList<double> x) => law(x);
}

/// <summary>A link between two uncertain inputs (in their Gaussian copula), or between two constraints' models.</summary>
/// <param name="First">One name.</param>
/// <param name="Second">The other.</param>
/// <param name="Rho">The correlation of the underlying normals, strictly between −1 and 1.</param>
public sealed record Correlation(string First, string Second, double Rho);
