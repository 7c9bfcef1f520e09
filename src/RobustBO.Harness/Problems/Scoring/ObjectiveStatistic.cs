namespace RobustBO.Harness.Problems.Scoring;

/// <summary>What a problem optimises: its objective's mean, a quantile, or the mean and k standard deviations.</summary>
internal static class ObjectiveStatistic
{
    /// <summary>Over the finite values; NaN if there are none.</summary>
    public static double Of(Problem problem, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        if (finite.Length == 0)
            return double.NaN;
        if (problem.Objective.Quantile is { } level)
            return MathNet.Numerics.Statistics.ArrayStatistics.QuantileInplace(finite, level);

        // About the first value, so that an objective with nothing uncertain in it comes out exactly.
        var mean = finite[0] + finite.Average(value => value - finite[0]);
        if (problem.Objective.Sds is not { } sds)
            return mean;
        var variance = finite.Sum(value => (value - mean) * (value - mean)) / Math.Max(1, finite.Length - 1);
        return mean + (problem.Sense == Sense.Maximize ? -sds : sds) * Math.Sqrt(variance);
    }

    /// <summary>The statistic of all the values, with an error from its spread between replicates.</summary>
    public static Measurement Measure(Problem problem, IReadOnlyList<double[]> blocks) => new(
        Of(problem, blocks.SelectMany(block => block)),
        Measurement.OfReplicates(blocks, replicate => Of(problem, replicate.SelectMany(block => block))).Error);
}
