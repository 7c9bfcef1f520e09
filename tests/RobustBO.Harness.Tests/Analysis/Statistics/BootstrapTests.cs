using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Numerics;

namespace RobustBO.Harness.Tests.Analysis.Statistics;

internal sealed class BootstrapTests
{
    [Test]
    public void The_quick_intervals_are_those_of_plain_resampling([Values(0, 1, 2, 7, 30)] int size, [Values] bool hasInfinity)
    {
        var random = new RandomStream(size, "values", 0);
        double[] values =
            [.. Enumerable.Range(0, size).Select(index => hasInfinity && index % 3 == 0 ? 1 / 0.0 : random.NextNormal())];
        double[] sorted = [.. values.Order()];

        Assert.That(Bootstrap.Median(values), Is.EqualTo(Bootstrap.Interval(sorted, Quantile.Median)));
        Assert.That(Bootstrap.Mean(values), Is.EqualTo(Bootstrap.Interval(sorted, sample => sample.Average())));
    }
}
