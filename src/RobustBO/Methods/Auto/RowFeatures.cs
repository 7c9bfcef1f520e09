namespace RobustBO;

/// <summary>The numbers by which a model knows the rows of a catalogue, where a simulator is given only their names.</summary>
internal static class RowFeatures
{
    private const int MostColumns = 8;

    /// <summary>A column adds nothing if a power law of the others gives it to about this share.</summary>
    private const double Negligible = 1e-3;

    /// <summary>Up to this many rows that no column tells apart, each gets an indicator. More are numbered in binary.</summary>
    private const int MostIndicators = 16;

    /// <summary>Each feature's value by row. With the columns that the model has anyway, they tell all rows apart.</summary>
    /// <param name="catalogue">The rows.</param>
    /// <param name="given">The headings of those columns. With none, the model gets the table's most telling ones.</param>
    public static List<double[]> Of(Catalogue catalogue, IReadOnlyCollection<string> given)
    {
        List<double[]> known = [.. given.Select(heading => catalogue.Columns[heading].ToArray())];
        var rows = catalogue.Names.Count;
        foreach (var column in Telling([.. catalogue.Columns.Values.Select(values => values.ToArray())], known))
        {
            if (given.Count == 0 || Ranks([.. known, column], rows).Sum() < Ranks(known, rows).Sum())
                known.Add(column);
        }

        var ranks = Ranks(known, rows);
        var last = ranks.Max();
        double[] Where(Predicate<int> holds) => Array.ConvertAll(ranks, rank => holds(rank) ? 1.0 : 0);
        known.AddRange(last < MostIndicators
            ? Enumerable.Range(1, known is [] ? Math.Max(1, last) : last).Select(own => Where(rank => rank == own))
            : Enumerable.Range(0, int.Log2(last) + 1).Select(bit => Where(rank => ((rank >> bit) & 1) == 1)));
        return known[given.Count..];
    }

    /// <summary>For each row, how many earlier ones have the same numbers.</summary>
    private static int[] Ranks(List<double[]> columns, int rows)
    {
        var (seen, ranks) = (new Dictionary<string, int>(), new int[rows]);
        for (var row = 0; row < rows; row++)
        {
            var key = string.Join(' ', columns.Select(column => BitConverter.DoubleToInt64Bits(column[row])));
            seen[key] = (ranks[row] = seen.GetValueOrDefault(key)) + 1;
        }

        return ranks;
    }

    /// <summary>Gram–Schmidt in logarithms: each column in turn is the one that the earlier ones explain least.</summary>
    private static List<double[]> Telling(List<double[]> columns, List<double[]> known)
    {
        var residuals = columns.ConvertAll(Centred);
        void Remove(double[] direction)
        {
            var square = direction.Sum(value => value * value);
            foreach (var residual in residuals.Where(_ => square > 1e-18))
                Numerics.Lanes.addScaled(-Numerics.Lanes.inner(direction, residual) / square, direction, residual);
        }

        foreach (var column in known)
            Remove([.. residuals[columns.FindIndex(other => other.SequenceEqual(column))]]);

        // Sizes are rounded, so that no processor's last bits decide between two columns in proportion.
        List<double[]> chosen = [];
        double Size(int i) => Math.Round(Math.Sqrt(residuals[i].Average(value => value * value)), 6);
        while (chosen.Count < MostColumns
            && Enumerable.Range(0, columns.Count).Where(i => Size(i) > Negligible).ToList() is [_, ..] left)
        {
            chosen.Add(columns[left.MaxBy(Size)]);
            Remove([.. residuals[left.MaxBy(Size)]]);
        }

        return chosen;
    }

    private static double[] Centred(double[] column)
    {
        var (least, range) = (column.Min(), column.Max() - column.Min());
        var scaled = Array.ConvertAll(column, value => least > 0 ? Math.Log(value) : range > 0 ? value / range : 0);
        var mean = scaled.Average();
        return Array.ConvertAll(scaled, value => value - mean);
    }
}
