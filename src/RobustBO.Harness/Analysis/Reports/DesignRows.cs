using RobustBO.Numerics;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Rows of x and then u at the design under review.</summary>
internal static class DesignRows
{
    private const int Draws = 512;

    public static double[] Median(ReviewedRun run) => At(run, run.Problem.Uncertain.Select(_ => 0.0));

    /// <summary>Equally likely ones.</summary>
    public static List<double[]> Drawn(ReviewedRun run)
    {
        var points = new Sobol(run.Problem.Uncertain.Count, new RandomStream(0, "review rows", 0));
        return [.. Enumerable.Range(0, Draws).Select(index => At(run, points.Point(index).Select(Normal.quantile)))];
    }

    public static double[] At(ReviewedRun run, DesignPoint point) =>
        [.. run.Best.X, .. run.Problem.Uncertain.Select(input => point.U[input.Name])];

    /// <summary>The 2.5%, 50% and 97.5% points of equally likely values.</summary>
    public static (double Low, double Middle, double High) Spread(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[sorted.Length / 40], sorted[sorted.Length / 2], sorted[^(1 + (sorted.Length / 40))]);
    }

    private static double[] At(ReviewedRun run, IEnumerable<double> z) =>
        [.. run.Best.X, .. run.Problem.Copula.FromNormal([.. run.Best.X], z)];
}
