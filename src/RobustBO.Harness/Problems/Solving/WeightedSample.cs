using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>Fixed draws on which many designs are compared. The weights of those that fail sum to the probability.</summary>
internal sealed class WeightedSample
{
    private const int BlockSize = 1024;

    // A smoothed quantile is a weighted mean of the draws within this share of α on either side.
    private const double BandWidth = 0.15;

    private readonly double[][] points;
    private readonly double[] lightestSums;

    /// <param name="blocks">Each estimates the probability by itself.</param>
    public WeightedSample(IEnumerable<Draws> blocks)
    {
        var all = blocks.ToList();
        (Blocks, points) = ([.. all.Where(block => block.Count > 0)], [.. all.SelectMany(block => block.Points)]);
        Weights = [.. all.SelectMany(block => block.Weights).Select(weight => weight / all.Count)];
        var sum = 0.0;
        lightestSums = [.. Weights.Order().Select(weight => sum += weight)];
    }

    public IReadOnlyList<Draws> Blocks { get; }

    public double[] Weights { get; }

    /// <summary>At least that many Sobol points, from a normal law that is widened by a factor.</summary>
    public static WeightedSample Of(Problem problem, double atLeast, double widening = 1)
    {
        var dimension = problem.Uncertain.Count;
        var size = dimension == 0 ? 1 : (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(atLeast));
        var sequence = new Sobol(dimension, new RandomStream(0, "solve sample", 0));
        return new(Enumerable.Range(0, size)
            .Select(index => Array.ConvertAll(sequence.Point(index), Normal.quantile))
            .Chunk(BlockSize)
            .Select(normals => new Draws(
                problem,
                Array.ConvertAll(normals, z => Array.ConvertAll(z, t => widening * t)),
                Array.ConvertAll(normals, z => Draws.WidenedWeight(z, dimension, widening) / normals.Length))));
    }

    public double[] Point(int row) => points[row];

    /// <summary>The row at the 1 − α quantile of the values, and those near it, with triangular shares that sum to 1.</summary>
    public (int Row, (int Row, double Share)[] Band) Quantile(double[] values, double alpha)
    {
        var reach = BandWidth * Math.Min(alpha, 1 - alpha);
        var place = Array.BinarySearch(lightestSums, alpha + reach);
        var (order, above) = (Ranking.largest(Math.Abs(place) + 2, values), 0.0);
        var sums = Array.ConvertAll(order, row => above += Weights[row]);
        var crossing = order[Array.FindIndex(sums, sum => sum > alpha) is >= 0 and var index ? index : ^1];
        var band = order
            .Select((row, rank) => (Row: row, Share: reach + Weights[crossing] - Math.Abs(sums[rank] - Weights[row] / 2 - alpha)))
            .Where(entry => entry.Share > 0)
            .Select(entry => entry with { Share = entry.Share * Weights[entry.Row] })
            .DefaultIfEmpty((Row: crossing, Share: 1))
            .ToList();
        var total = band.Sum(entry => entry.Share);
        return (crossing, [.. band.Select(entry => (entry.Row, entry.Share / total))]);
    }
}
