namespace RobustBO;

/// <summary>Maps the design variables to the unit box in which they are searched. Fixed ones have no coordinate.</summary>
internal sealed class DesignSpace
{
    /// <summary>Bounds this many times apart get a log scale unasked: a linear one would hardly see their start.</summary>
    private const double Decades = 100;

    private readonly IReadOnlyList<DesignVariable> design;
    private readonly IInputRounding? rounding;
    private readonly int[] free;
    private readonly IReadOnlyList<double>[] values;

    public DesignSpace(IReadOnlyList<DesignVariable> design, IInputRounding? rounding = null)
    {
        (this.design, free) = (design, [.. Enumerable.Range(0, design.Count).Where(i => design[i].Min < design[i].Max)]);
        (this.rounding, values) = (rounding, [.. design.Select(variable => rounding?.Levels(variable) ?? variable.Values)]);
        Levels = [.. free.Select(i => values[i].Select(value => ToUnit(design[i], value)).ToArray())];
    }

    /// <summary>Each coordinate's allowed values; empty where all are.</summary>
    public double[][] Levels { get; }

    /// <summary>Whether each coordinate chooses a row. Then its levels have no order, and nothing lies between them.</summary>
    public bool[] Unordered => [.. free.Select(i => design[i].Catalogue is not null)];

    /// <summary>Whether every variable is continuous and linear, with no start.</summary>
    public bool IsPlain =>
        values.All(allowed => allowed.Count == 0) && design.All(variable => variable.Start is null && !IsLogarithmic(variable));

    /// <summary>The point with each coordinate that the simulators' fields confine to levels moved onto one.</summary>
    public double[] Rounded(double[] point) =>
    [
        .. point.Select((t, k) => design[free[k]] is { Values.Count: 0 } variable && Levels[k] is [_, ..]
            ? ToUnit(variable, rounding!.Nearest(variable, FromUnit(point)[free[k]]))
            : t),
    ];

    public double[] ToUnit(IReadOnlyList<double> x) => [.. free.Select(i => Math.Clamp(ToUnit(design[i], x[i]), 0, 1))];

    /// <summary>The design at a point. A coordinate that is one of the levels gives its allowed value exactly.</summary>
    public double[] FromUnit(double[] point)
    {
        var x = new double[design.Count];
        for (var i = 0; i < x.Length; i++)
            x[i] = design[i].Min;
        for (var k = 0; k < free.Length; k++)
        {
            var (variable, t) = (design[free[k]], point[k]);
            var value = Array.BinarySearch(Levels[k], t) is >= 0 and var level ? values[free[k]][level]
                : variable.Catalogue is not null ? Math.Floor(t * variable.Values.Count)
                : t == 1 ? variable.Max
                : IsLogarithmic(variable) ? variable.Min * Math.Pow(variable.Max / variable.Min, t)
                : variable.Min + (t * (variable.Max - variable.Min));
            x[free[k]] = Math.Clamp(value, variable.Min, variable.Max);
        }

        return x;
    }

    private static bool IsLogarithmic(DesignVariable variable) =>
        variable.LogScale || (variable.Min > 0 && variable.Max >= Decades * variable.Min);

    // Each row has an equal share of its coordinate.
    private static double ToUnit(DesignVariable variable, double value) =>
        variable.Catalogue is not null ? (variable.Nearest(value) + 0.5) / variable.Values.Count
        : IsLogarithmic(variable) ? Math.Log(Math.Max(value, variable.Min) / variable.Min) / Math.Log(variable.Max / variable.Min)
        : (value - variable.Min) / (variable.Max - variable.Min);
}
