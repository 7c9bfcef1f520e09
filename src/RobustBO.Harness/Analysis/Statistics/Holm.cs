namespace RobustBO.Harness.Analysis.Statistics;

internal static class Holm
{
    /// <summary>
    /// Adjusts p-values for their number, in the order given: the k-th smallest of m is multiplied by m − k + 1.
    /// </summary>
    public static double[] Adjust(IReadOnlyList<double> pValues)
    {
        var adjusted = new double[pValues.Count];
        var largest = 0.0;
        foreach (var (smaller, index) in Enumerable.Range(0, pValues.Count).OrderBy(index => pValues[index]).Index())
            adjusted[index] = largest = Math.Max(largest, Math.Min(1, (pValues.Count - smaller) * pValues[index]));
        return adjusted;
    }
}
