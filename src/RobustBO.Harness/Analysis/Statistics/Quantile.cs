using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Statistics;

/// <summary>Sample quantiles of Hyndman and Fan's type 7 (the default in NumPy and R), extended to infinite values.</summary>
internal static class Quantile
{
    /// <summary>NaN for an empty sample.</summary>
    public static double Of(IEnumerable<double> values, double probability) => OfSorted(Sorted(values), probability);

    public static double Median(IEnumerable<double> values) => Of(values, 0.5);

    /// <summary>The median between its quartiles.</summary>
    public static Band Quartiles(IEnumerable<double> values)
    {
        var sorted = Sorted(values);
        return new Band(OfSorted(sorted, 0.5), OfSorted(sorted, 0.25), OfSorted(sorted, 0.75));
    }

    public static double[] Sorted(IEnumerable<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    public static double OfSorted(ReadOnlySpan<double> sorted, double probability)
    {
        if (sorted.IsEmpty)
            return double.NaN;

        var position = probability * (sorted.Length - 1);
        var below = sorted[(int)Math.Floor(position)];
        var above = sorted[(int)Math.Ceiling(position)];

        // Any weight on an infinite neighbour gives that infinity, where interpolating would give NaN.
        if (double.IsInfinity(above))
            return above;
        if (double.IsInfinity(below))
            return below;
        return below + (position - Math.Floor(position)) * (above - below);
    }
}
