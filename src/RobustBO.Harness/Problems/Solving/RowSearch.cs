using Microsoft.FSharp.Core;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>The global stage of solving with catalogues. Rows have no order, so each choice gets a box of its own.</summary>
internal sealed class RowSearch(Problem problem, SolverSamples samples, int threads)
{
    /// <summary>With more choices than this, so many are drawn, and the best is improved one catalogue at a time.</summary>
    private const int MostChoices = 4096;

    private const int Scanned = 16;
    private const int MostSweeps = 8;

    /// <summary>The small sample may be wrong about a design that misses by less than this: a factor of about 3 in α.</summary>
    private const double NearMiss = 1.5;

    private readonly DesignBox whole = new(problem);
    private readonly int[] tables = [.. problem.Design.Index().Where(x => x.Item.Catalogue is not null).Select(x => x.Index)];

    /// <summary>Each choice of rows with the best design that a quick search finds for it, the most promising first.</summary>
    public IEnumerable<(DesignBox Box, RatedDesign Best)> Choices()
    {
        var rated = Rate(Drawn());
        for (var sweep = 0; sweep < MostSweeps * tables.Length && rated.Count >= MostChoices; sweep++)
        {
            var (box, best) = rated.MinBy(choice => choice.Best.Rank);
            var (x, table) = (box.DesignAt(best.Unit), tables[sweep % tables.Length]);
            rated.AddRange(Rate(problem.Design[table].Values.Select(row => With(x, table, row))));
        }

        return rated.DistinctBy(choice => string.Join(' ', choice.Box.DesignAt(choice.Best.Unit).Select(Numbers.Exact)))
            .OrderBy(choice => (Math.Max(NearMiss, choice.Best.Rank.Violation), choice.Best.Value));
    }

    private static double[] With(double[] x, int variable, double row) => [.. x.Select((old, i) => i == variable ? row : old)];

    private IEnumerable<double[]> Drawn()
    {
        double[] present = [.. problem.Design.Select(variable => variable.Present)];
        if (tables.Aggregate(1.0, (count, table) => count * problem.Design[table].Values.Count) < MostChoices)
        {
            return tables.Aggregate<int, IEnumerable<double[]>>(
                [present],
                (designs, table) => designs.SelectMany(_ => problem.Design[table].Values, (x, row) => With(x, table, row)));
        }

        var points = new Sobol(problem.Design.Count, new RandomStream(0, "solve rows", 0));
        return Enumerable.Range(0, MostChoices)
            .Select(i => problem.Design.Zip(points.Point(i), ProblemDefinition.ValueAt).ToArray());
    }

    private List<(DesignBox Box, RatedDesign Best)> Rate(IEnumerable<double[]> designs)
    {
        var scaled = samples.Small(whole);
        (DesignBox, RatedDesign) Best(double[] x)
        {
            var box = whole.AtRowsOf(x);
            var (inner, points) = (scaled with { Box = box }, new Sobol(box.Dimension, new RandomStream(0, "solve scan", 0)));
            var best = Enumerable.Range(0, box.Dimension == 0 ? 1 : Scanned)
                .Select(i => box.UnitOf([.. problem.Design.Zip(box.DesignAt(points.Point(i)), (v, value) => v.Nearest(value))]))
                .DistinctBy(unit => string.Join(' ', unit.Select(Numbers.Exact)))
                .Select(inner.Rate).MinBy(design => design.Rank)!;
            return (box, box.HeldAt(box.DesignAt(best.Unit)).Dimension == 0 ? best : inner.Descend(best.Unit, reach: 0.2));
        }

        return [.. Workers.map(threads, FuncConvert.FromFunc<double[], (DesignBox, RatedDesign)>(Best), [.. designs])];
    }
}
