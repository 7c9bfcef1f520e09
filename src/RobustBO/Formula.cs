namespace RobustBO;

/// <summary>Computes a formula from the values of the names that it uses, in their order.</summary>
public delegate double FormulaFunction(ReadOnlySpan<double> values);

/// <summary>The same for the first <paramref name="count"/> rows of one column for each name.</summary>
internal delegate void ColumnFunction(double[][] columns, int count, double[] result);

/// <summary>A cheap calculation that the optimiser knows exactly. It is called millions of times, from several threads.</summary>
public sealed class Formula
{
    /// <summary>Describes a formula.</summary>
    /// <param name="uses">The design variables, uncertain inputs and simulator outputs that it reads.</param>
    /// <param name="compute">Gets their values in that order. A result that is not finite counts as a failure.</param>
    public Formula(IEnumerable<string> uses, FormulaFunction compute)
    {
        ArgumentNullException.ThrowIfNull(compute);
        Uses = [.. uses];
        Text = $"a formula of {string.Join(", ", Uses)}";
        Compute = (columns, count, result) =>
        {
            var values = new double[columns.Length];
            for (var row = 0; row < count; row++)
            {
                for (var i = 0; i < values.Length; i++)
                    values[i] = columns[i][row];
                result[row] = compute(values);
            }
        };
    }

    internal Formula(IReadOnlyList<string> uses, ColumnFunction compute, string text) =>
        (Uses, Compute, Text) = (uses, compute, text);

    /// <summary>The names that it reads.</summary>
    public IReadOnlyList<string> Uses { get; }

    internal ColumnFunction Compute { get; }

    /// <summary>What it computes, in words that change when that does, as far as they are known.</summary>
    internal string Text { get; }

    /// <summary>The formula that is just that variable or output.</summary>
    public static Formula Of(string name) =>
        new([Require.Name(name)], (columns, count, result) => Array.Copy(columns[0], result, count), name);

    /// <summary>Its value, given those of <see cref="Uses"/>.</summary>
    public double Evaluate(IEnumerable<double> values)
    {
        double[][] columns = [.. values.Select(value => new[] { value })];
        Require.That(columns.Length == Uses.Count, $"The formula needs {Uses.Count} values, not {columns.Length}.");
        var result = new double[1];
        Compute(columns, 1, result);
        return result[0];
    }

    /// <inheritdoc/>
    public override string ToString() => Text;
}
