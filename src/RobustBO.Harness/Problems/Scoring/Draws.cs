using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// Weighted points of standard normal space. They stand for uncertain inputs at any design, even where a law depends on it.
/// </summary>
internal sealed class Draws
{
    /// <summary>Block b of a sample belongs to replicate b mod this. The spread between replicates measures the error.</summary>
    public const int Replicates = 16;

    private readonly Problem problem;
    private readonly Func<double[], double[][]>? columnsAt;
    private readonly double[]? settled;

    /// <param name="weights">Summed over the points that fail, they estimate its probability. Equal by default.</param>
    public Draws(Problem problem, double[][] points, double[]? weights = null)
    {
        (this.problem, Points) = (problem, points);
        Weights = weights ?? [.. Enumerable.Repeat(1.0 / points.Length, points.Length)];
        var prepared = problem.Copula.Prepare([.. problem.Uncertain.Select((_, i) => Array.ConvertAll(points, z => z[i]))]);
        if (problem.Uncertain.Any(variable => variable.DependsOnDesign))
            columnsAt = prepared;
        else
            settled = RowByRow(prepared([]));
    }

    public double[][] Points { get; }

    public double[] Weights { get; }

    public int Count => Points.Length;

    /// <summary>An independently scrambled Sobol sequence for each replicate.</summary>
    public static Sobol[] Sequences(int dimension, string purpose) =>
        [.. Enumerable.Range(0, Replicates).Select(index => new Sobol(dimension, new RandomStream(0, purpose, index)))];

    /// <summary>The points of one block, taken from its replicate's sequence and made standard normal.</summary>
    public static double[][] Normals(Sobol[] sequences, int block, int count) => [.. Enumerable
        .Range(block / Replicates * count, count)
        .Select(index => Array.ConvertAll(sequences[block % Replicates].Point(index), Normal.quantile))];

    /// <summary>The weight that makes σ·z stand for a standard normal point: σᵈ·exp((1 − σ²)·|z|²/2).</summary>
    public static double WidenedWeight(double[] z, int dimension, double widening) =>
        Math.Pow(widening, dimension) * Math.Exp((1 - widening * widening) * Lanes.inner(z, z) / 2);

    /// <summary>The uncertain inputs at a design, row by row.</summary>
    public double[] At(double[] x) => settled ?? RowByRow(columnsAt!(x));

    public Draws Only(IEnumerable<int> rows) => new(problem, [.. rows.Select(row => Points[row])]);

    private double[] RowByRow(double[][] columns)
    {
        var rows = new double[Count * columns.Length];
        for (var column = 0; column < columns.Length; column++)
        {
            for (var row = 0; row < Count; row++)
                rows[row * columns.Length + column] = columns[column][row];
        }

        return rows;
    }
}
