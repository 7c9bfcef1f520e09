using System.Numerics.Tensors;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// Finds where in standard normal space a design fails. It asks only whether a point fails, so steps, plateaus and crashes are
/// all alike to it: widened draws find failures, and Markov chains carry those to where failure is most likely.
/// </summary>
/// <param name="fails">Whether each point fails.</param>
internal sealed class FailureRegions(int dimension, Func<double[][], bool[]> fails)
{
    /// <summary>The factors by which the standard deviations are widened.</summary>
    public static readonly double[] Widenings = [1.5, 2, 3, 6];

    private const int DrawsPerChain = 32;
    private const int Steps = 64;
    private const int MostRegions = 16;

    // A chain whose mean lies less far than this along its group's mean belongs to another region.
    private const double Coherence = 0.75;

    private readonly RandomStream random = new(0, "failure regions", 0);

    public static int DrawsFor(int chains) => Widenings.Length * DrawsPerChain * chains;

    /// <summary>The mean of the failing points in each region; none if no failure was found.</summary>
    public double[][] Centres(int chains)
    {
        var starts = Widenings.SelectMany(widening => Failing(widening, DrawsPerChain * chains));
        double[][] means = Walk([.. starts.OrderBy(z => TensorPrimitives.Norm<double>(z)).Take(chains)]);
        var (open, centres) = (new Queue<double[][]>(means.Length > 0 ? [means] : []), new List<double[]>());
        while (open.TryDequeue(out var group))
        {
            var centre = Mean(group);
            var parts = centres.Count + open.Count + 1 < MostRegions && !IsOneRegion(group, centre) ? Halves(group, centre) : [];
            if (parts.Length < 2)
                centres.Add(centre);
            else
                Array.ForEach(parts, open.Enqueue);
        }

        return [.. centres];
    }

    private IEnumerable<double[]> Failing(double widening, int count)
    {
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => Moved(new double[dimension], 0, widening))];
        var failed = fails(points);
        return points.Where((_, i) => failed[i]);
    }

    // z' = √(1 − s²)·z + s·ξ leaves the normal law as it is, so accepting the moves that fail samples that law given failure.
    // Returns each chain's mean over the second half of its walk.
    private double[][] Walk(double[][] chains)
    {
        var means = Array.ConvertAll(chains, _ => new double[dimension]);
        for (var step = 0; step < 2 * Steps && chains.Length > 0; step++)
        {
            var size = 0.6 / (1 + step % 4);
            var moves = Array.ConvertAll(chains, z => Moved(z, Math.Sqrt(1 - size * size), size));
            var accepted = fails(moves);
            for (var i = 0; i < chains.Length; i++)
            {
                chains[i] = accepted[i] ? moves[i] : chains[i];
                if (step >= Steps)
                    Lanes.addScaled(1.0 / Steps, chains[i], means[i]);
            }
        }

        return means;
    }

    private double[] Moved(double[] z, double kept, double size) =>
        Array.ConvertAll(z, t => kept * t + size * random.NextNormal());

    // The mean of separate regions lies between them, where the design is safe.
    private bool IsOneRegion(double[][] group, double[] centre) =>
        group.All(z => Lanes.inner(z, centre) >= Coherence * Lanes.inner(centre, centre))
        && fails([centre, Scaled(centre, 1.05)]).Contains(true);

    // Splits across the principal axis, which a few power iterations find.
    private double[][][] Halves(double[][] group, double[] centre)
    {
        var offsets = Array.ConvertAll(group, z => z.Zip(centre, (s, t) => s - t).ToArray());
        var axis = offsets.MaxBy(offset => Lanes.inner(offset, offset))!;
        for (var iteration = 0; iteration < 8; iteration++)
        {
            var length = TensorPrimitives.Norm<double>(axis);
            axis = Mean([.. offsets.Select(offset => Scaled(offset, Lanes.inner(offset, axis) / length))]);
        }

        var halves = group.Index().GroupBy(z => Lanes.inner(offsets[z.Index], axis) > 0, z => z.Item);
        return [.. halves.Select(half => half.ToArray())];
    }

    private static double[] Scaled(double[] z, double factor) => Array.ConvertAll(z, t => factor * t);

    private double[] Mean(double[][] group) => [.. Enumerable.Range(0, dimension).Select(i => group.Average(z => z[i]))];
}
