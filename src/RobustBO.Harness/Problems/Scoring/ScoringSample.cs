using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// The harness's own draws of the uncertain inputs: independently scrambled Sobol sequences, taken in turn, so that the spread
/// between these replicates measures the error. Blocks are made when first needed, and shared by all runs on a problem.
/// </summary>
internal sealed class ScoringSample
{
    public const int DefaultSize = 1 << 21;
    public const int Replicates = 8;
    public const int BlockSize = 1024;

    private const int MostKeptValues = 24 << 20;

    private readonly Problem problem;
    private readonly Sobol[] sequences;
    private readonly double[]?[] kept;

    public ScoringSample(Problem problem, int size = DefaultSize)
    {
        this.problem = problem;
        Width = problem.Uncertain.Count;
        Size = Width == 0 ? 1 : size;
        sequences = [.. Enumerable.Range(0, Replicates).Select(index => new Sobol(Width, new RandomStream(0, "scoring", index)))];
        kept = new double[MostKeptValues / (BlockSize * Math.Max(1, Width))][];
    }

    public int Size { get; }

    /// <summary>The number of uncertain inputs.</summary>
    public int Width { get; }

    public int Blocks => (Size + BlockSize - 1) / BlockSize;

    public int RowsIn(int block) => Math.Min(BlockSize, Size - block * BlockSize);

    /// <summary>The draws of a block, row by row. Row r belongs to replicate r mod <see cref="Replicates"/>.</summary>
    public double[] Block(int block) =>
        block < kept.Length ? LazyInitializer.EnsureInitialized(ref kept[block], () => Draw(block)) : Draw(block);

    private double[] Draw(int block)
    {
        var rows = RowsIn(block);
        var draws = new double[rows * Width];
        for (var row = 0; row < rows; row++)
        {
            var point = draws.AsSpan(row * Width, Width);
            sequences[row % Replicates].Fill((block * BlockSize + row) / Replicates, point);
            problem.ToUncertain(point);
        }

        return draws;
    }
}
