using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Statistics;

internal static class Mean
{
    /// <summary>The mean of finite values with Student's two-sided interval, which is unbounded for a single value.</summary>
    public static Band WithInterval(IReadOnlyList<double> values, double confidence)
    {
        var mean = values.Average();
        if (values.Count < 2)
            return new Band(mean, double.NegativeInfinity, double.PositiveInfinity);

        var standardError = values.StandardDeviation() / Math.Sqrt(values.Count);
        var halfWidth = StudentT.InvCDF(0, 1, values.Count - 1, (1 + confidence) / 2) * standardError;
        return new Band(mean, mean - halfWidth, mean + halfWidth);
    }
}
