using System.Buffers;

namespace RobustBO.Harness.Execution.Formulas;

/// <summary>Lends columns of at least <paramref name="count"/> rows, and takes them all back when it is disposed.</summary>
internal sealed class ColumnPool(int count) : IDisposable
{
    private readonly List<double[]> lent = [];

    /// <summary>Room for <paramref name="width"/> values in each row.</summary>
    public double[] Rent(int width = 1)
    {
        lent.Add(ArrayPool<double>.Shared.Rent(count * width));
        return lent[^1];
    }

    public double[] Filled(double value)
    {
        var column = Rent();
        column.AsSpan(0, count).Fill(value);
        return column;
    }

    public double[] Compute(BoundFormula formula, double[][] table)
    {
        var column = Rent();
        formula.Formula.Compute(Array.ConvertAll(formula.Columns, index => table[index]), count, column);
        return column;
    }

    /// <summary>One column of values that are stored row by row.</summary>
    public double[] Read(double[] rows, int width, int index)
    {
        var column = Rent();
        for (var row = 0; row < count; row++)
            column[row] = rows[(row * width) + index];
        return column;
    }

    /// <summary>The reverse of <see cref="Read"/>.</summary>
    public void Write(double[] column, double[] rows, int width, int index)
    {
        for (var row = 0; row < count; row++)
            rows[(row * width) + index] = column[row];
    }

    public void Dispose() => lent.ForEach(column => ArrayPool<double>.Shared.Return(column));
}
