using Microsoft.FSharp.Core;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>The global stage of solving: finds the best few local optima on a small sample.</summary>
internal static class GlobalSearch
{
    private const int BestStarts = 8;
    private const int SpreadStarts = 16;
    private const int Finalists = 3;
    private const double SameBasin = 0.03;

    // The small sample misjudges an optimum by a few percent, so one that trails by more than this cannot be the best.
    public const double Rivalry = 0.15;

    public static IEnumerable<double[]> LocalOptima(SampledProblem problem, int threads)
    {
        RatedDesign[] Map<T>(IEnumerable<T> items, Func<T, RatedDesign> rate) =>
            Workers.map(threads, FuncConvert.FromFunc(rate), [.. items]);

        var designs = new Sobol(problem.Box.Dimension, new RandomStream(0, "solve scan", 0));
        var count = Math.Clamp(512 * problem.Box.Dimension, 1, 2048);
        var scanned = Map(Enumerable.Range(0, count).Select(designs.Point), problem.Rate);

        // The best designs crowd into one basin, so others start from anywhere, feasible or not.
        var starts = scanned.OrderBy(candidate => candidate.Rank).Take(BestStarts).Concat(scanned.Take(SpreadStarts));
        var finalists = Distinct(Map(starts, start => problem.Descend(start.Unit, reach: 0.1))).Take(Finalists);
        var evolved = Distinct(Map(finalists, finalist => problem.Evolve(finalist, reach: 0.3)));
        return evolved.Where(finalist => finalist == evolved[0] || IsRival(finalist, evolved[0]))
            .Select(finalist => problem.Box.DesignAt(finalist.Unit));
    }

    private static bool IsRival(RatedDesign other, RatedDesign best) =>
        best.Violation > 0 || (other.Violation == 0 && other.Value - best.Value <= Rivalry * Math.Abs(best.Value));

    // The best of each basin, best first.
    private static List<RatedDesign> Distinct(RatedDesign[] candidates)
    {
        var kept = new List<RatedDesign>();
        foreach (var candidate in candidates.OrderBy(candidate => candidate.Rank))
        {
            if (kept.All(known => known.Unit.Zip(candidate.Unit).Any(pair => Math.Abs(pair.First - pair.Second) > SameBasin)))
                kept.Add(candidate);
        }

        return kept;
    }
}
