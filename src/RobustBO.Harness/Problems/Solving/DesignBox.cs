namespace RobustBO.Harness.Problems.Solving;

/// <summary>
/// A box of designs as the solver sees it: a unit cube over the variables that are not fixed, with discrete ones relaxed.
/// </summary>
internal sealed class DesignBox
{
    private const double WideRatio = 1000;

    // How near to an allowed value a relaxed one must be to count as that value, as a share of the variable's range.
    private const double Snap = 1e-9;

    private readonly IReadOnlyList<DesignVariable> variables;
    private readonly (double Min, double Max)[] bounds;
    private readonly int[] free;

    public DesignBox(Problem problem)
        : this(problem.Design, [.. problem.Design.Select(variable => (variable.Min, variable.Max))])
    {
    }

    private DesignBox(IReadOnlyList<DesignVariable> variables, (double Min, double Max)[] bounds) =>
        (this.variables, this.bounds, free) =
        (variables, bounds, [.. Enumerable.Range(0, bounds.Length).Where(i => bounds[i].Min < bounds[i].Max)]);

    public int Dimension => free.Length;

    /// <summary>Whether even steps would hardly ever visit the lower decades of a variable.</summary>
    public static bool SpansDecades(DesignVariable variable) => variable.Min > 0 && variable.Max >= WideRatio * variable.Min;

    public double[] DesignAt(double[] unit)
    {
        var x = Array.ConvertAll(bounds, range => range.Min);
        foreach (var (i, t) in free.Zip(unit))
        {
            var (min, max) = bounds[i];
            x[i] = t >= 1 ? max : Math.Min(max, IsLogarithmic(i) ? min * Math.Pow(max / min, t) : min + t * (max - min));
        }

        return x;
    }

    /// <summary>The point of the cube that is nearest to a design.</summary>
    public double[] UnitOf(double[] x) => Array.ConvertAll(free, i => bounds[i] is var (min, max) && IsLogarithmic(i)
        ? Math.Clamp(Math.Log(x[i] / min) / Math.Log(max / min), 0, 1)
        : Math.Clamp((x[i] - min) / (max - min), 0, 1));

    /// <summary>The boxes on either side of the first value that is not allowed; none if all are.</summary>
    public DesignBox[] Branches(double[] x)
    {
        foreach (var i in free)
        {
            var (variable, (min, max)) = (variables[i], bounds[i]);
            if (Math.Abs(variable.Nearest(x[i]) - x[i]) > Snap * (variable.Max - variable.Min))
                return [With(i, min, variable.Values.Last(v => v < x[i])), With(i, variable.Values.First(v => v > x[i]), max)];
        }

        return [];
    }

    /// <summary>The box in which each discrete variable is held at the allowed value nearest to a design's.</summary>
    public DesignBox HeldAt(double[] x) => new(variables, [.. variables.Select((variable, i) =>
        variable.Values.Count == 0 ? bounds[i] : (variable.Nearest(x[i]), variable.Nearest(x[i])))]);

    /// <summary>The box in which each catalogue is held at a design's row.</summary>
    public DesignBox AtRowsOf(double[] x) =>
        new(variables, [.. variables.Select((variable, i) => variable.Catalogue is null ? bounds[i] : (x[i], x[i]))]);

    private bool IsLogarithmic(int i) => variables[i].LogScale || SpansDecades(variables[i]);

    private DesignBox With(int variable, double min, double max) =>
        new(variables, [.. bounds.Select((range, i) => i == variable ? (min, max) : range)]);
}
