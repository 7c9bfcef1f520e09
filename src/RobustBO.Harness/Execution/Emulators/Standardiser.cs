namespace RobustBO.Harness.Execution.Emulators;

/// <summary>A column's mean and standard deviation. A constant column gets a spread of 1.</summary>
internal readonly record struct Standardiser(double Centre, double Spread)
{
    public static Standardiser Of(double[] values)
    {
        var (mean, deviation) = MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(values);
        return new(mean, deviation > 0 ? deviation : 1);
    }

    public double Standardise(double value) => (value - Centre) / Spread;

    public double Restore(double standardised) => Centre + (Spread * standardised);
}
