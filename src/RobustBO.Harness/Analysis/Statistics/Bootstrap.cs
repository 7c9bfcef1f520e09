using System.Collections.Concurrent;
using RobustBO.Harness.Files.Printing;
using RobustBO.Numerics;

namespace RobustBO.Harness.Analysis.Statistics;

/// <summary>Percentile bootstrap intervals. They are seeded, so the same values always give the same interval.</summary>
internal static class Bootstrap
{
    private const int Resamples = 2000;

    // For each size of sample, the places in the sorted sample of each resample's two middle values.
    private static readonly ConcurrentDictionary<int, int[]> Middles = new();

    /// <summary>As <see cref="Interval"/> of the median, with no resample sorted twice.</summary>
    public static Band Median(IEnumerable<double> values)
    {
        var sorted = Quantile.Sorted(values);
        return Percentiles(Quantile.OfSorted(sorted, 0.5), sorted.Length, replicates =>
        {
            var middles = Middles.GetOrAdd(sorted.Length, FindMiddles);
            for (var each = 0; each < Resamples; each++)
                replicates[each] = Quantile.OfSorted([sorted[middles[2 * each]], sorted[middles[2 * each + 1]]], 0.5);
        });
    }

    /// <summary>As <see cref="Interval"/> of the mean, with no resample stored.</summary>
    public static Band Mean(IEnumerable<double> values)
    {
        var sorted = Quantile.Sorted(values);
        return Percentiles(sorted is [] ? double.NaN : sorted.Average(), sorted.Length, replicates =>
        {
            var random = Stream();
            for (var each = 0; each < Resamples; each++)
            {
                var sum = 0.0;
                for (var draw = 0; draw < sorted.Length; draw++)
                    sum += sorted[random.NextIndex(sorted.Length)];
                replicates[each] = sum / sorted.Length;
            }
        });
    }

    /// <summary>
    /// The statistic with its 95% interval, whose ends are NaN for a single value: that says nothing of the spread.
    /// </summary>
    public static Band Interval<T>(IReadOnlyList<T> sample, Func<T[], double> statistic) =>
        Percentiles(sample.Count == 0 ? double.NaN : statistic([.. sample]), sample.Count, replicates =>
        {
            var (random, resample) = (Stream(), new T[sample.Count]);
            for (var each = 0; each < Resamples; each++)
            {
                for (var index = 0; index < resample.Length; index++)
                    resample[index] = sample[random.NextIndex(sample.Count)];
                replicates[each] = statistic(resample);
            }
        });

    private static RandomStream Stream() => new(seed: 0, purpose: "bootstrap", step: 0);

    private static Band Percentiles(double estimate, int size, Action<double[]> replicate)
    {
        if (size < 2)
            return new Band(estimate, double.NaN, double.NaN);

        var replicates = new double[Resamples];
        replicate(replicates);
        Array.Sort(replicates);
        return new Band(estimate, Quantile.OfSorted(replicates, 0.025), Quantile.OfSorted(replicates, 0.975));
    }

    private static int[] FindMiddles(int size)
    {
        var (random, places, middles) = (Stream(), new int[size], new int[2 * Resamples]);
        for (var each = 0; each < Resamples; each++)
        {
            for (var draw = 0; draw < size; draw++)
                places[draw] = random.NextIndex(size);
            Array.Sort(places);
            (middles[2 * each], middles[2 * each + 1]) = (places[(size - 1) / 2], places[size / 2]);
        }
        return middles;
    }
}
