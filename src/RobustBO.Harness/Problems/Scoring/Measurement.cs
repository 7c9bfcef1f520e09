namespace RobustBO.Harness.Problems.Scoring;

/// <summary>An estimate and its standard error.</summary>
internal readonly record struct Measurement(double Value, double Error)
{
    /// <summary>The mean of an estimate over the replicates of a sample's blocks, leaving out those that give none.</summary>
    public static Measurement OfReplicates<T>(IEnumerable<T> blocks, Func<IEnumerable<T>, double> estimate)
    {
        double[] estimates = [.. blocks.Index()
            .GroupBy(block => block.Index % Draws.Replicates, block => block.Item)
            .Select(estimate)
            .Where(double.IsFinite)];
        var (mean, sd) = MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(estimates);
        return new Measurement(mean, estimates.Distinct().Count() < 2 ? 0 : sd / Math.Sqrt(estimates.Length));
    }
}
