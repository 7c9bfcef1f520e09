namespace RobustBO.Harness.Analysis.Statistics;

internal static class Ranks
{
    /// <summary>Ranks from 1 for the smallest, in the order given. Tied values share the mean of their ranks.</summary>
    public static double[] Of<T>(IReadOnlyList<T> values) where T : IComparable<T>
    {
        int[] order = [.. Enumerable.Range(0, values.Count).OrderBy(index => values[index])];
        var ranks = new double[order.Length];
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            while (end < order.Length && values[order[end]].CompareTo(values[order[first]]) == 0)
                end++;
            foreach (var index in order.AsSpan(first..end))
                ranks[index] = (first + 1 + end) / 2.0;
        }
        return ranks;
    }

    /// <summary>
    /// The chance that a draw from <paramref name="candidate"/> is lower than one from <paramref name="reference"/>,
    /// a tie counting half: Mann and Whitney's U over the number of pairs.
    /// </summary>
    public static double ProbabilityOfImprovement(IReadOnlyList<double> candidate, IReadOnlyList<double> reference)
    {
        double count = reference.Count;
        var rankSum = Of([.. reference, .. candidate]).Take(reference.Count).Sum();
        return (rankSum - count * (count + 1) / 2) / (count * candidate.Count);
    }
}
