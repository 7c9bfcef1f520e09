using Microsoft.FSharp.Core;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>A point of the unit box, and how it rates on a <see cref="SampledProblem"/>.</summary>
internal sealed record RatedDesign(double[] Unit, double Value, double Excess)
{
    // A minimiser ends on the boundary, a hair to either side.
    private const double Tolerance = 1e-4;

    /// <summary>Feasible before infeasible; then by objective, or by violation.</summary>
    public (double Violation, double Value) Rank =>
        double.IsFinite(Value + Excess) ? (Math.Max(0, Excess - Tolerance), Value) : (double.PositiveInfinity, 0);
}

/// <summary>The global stage of solving: finds the best few local optima on a small sample.</summary>
internal sealed class GlobalSearch
{
    private const int FailingSamples = 16;
    private const int BestStarts = 8;
    private const int SpreadStarts = 16;
    private const int Finalists = 3;
    private const double SameBasin = 0.03;

    private readonly SampledProblem problem;
    private readonly int threads;
    private readonly RatedDesign[] scanned;

    public GlobalSearch(Truth truth)
    {
        var dimension = truth.Definition.Problem.Design.Count;
        var small = truth.WithSamples(Math.Max(256, FailingSamples / truth.Definition.Problem.Alpha)) with { Threads = 1 };
        var scales = SampledProblem.ScalesNear(small, [.. Enumerable.Repeat(0.5, dimension)], reach: 0.5);
        (problem, threads) = (new SampledProblem(small, scales, Softness: 1e-3), truth.Threads);

        var designs = new Sobol(dimension, new RandomStream(0, "solve scan", 0));
        scanned = Map(Math.Min(512 * dimension, 2048), index => Rate(designs.Point(index)));
    }

    /// <summary>The scanned design that is furthest from failing.</summary>
    public double[] Safest => scanned.MinBy(candidate => candidate.Excess)!.Unit;

    public IEnumerable<double[]> LocalOptima()
    {
        // The best designs crowd into one basin, so others start from anywhere, feasible or not.
        RatedDesign[] starts = [.. scanned.OrderBy(candidate => candidate.Rank).Take(BestStarts), .. scanned.Take(SpreadStarts)];
        var finalists = new List<RatedDesign>();
        foreach (var candidate in Map(starts.Length, index => Descend(starts[index])).OrderBy(candidate => candidate.Rank))
        {
            if (finalists.Count < Finalists && finalists.All(known => Separation(known, candidate) > SameBasin))
                finalists.Add(candidate);
        }

        return Map(finalists.Count, index => Wander(finalists[index])).Select(candidate => candidate.Unit);
    }

    private RatedDesign Descend(RatedDesign start) =>
        Better(start, Rate(Solver.Minimize(problem, start.Unit, offset: 0, radius: 0.1).Point));

    // Random moves of every size, for functions with steps or holes, where gradients say nothing.
    private RatedDesign Wander(RatedDesign best)
    {
        var random = new RandomStream(0, "solve wander", 0);
        var dimension = best.Unit.Length;
        for (var move = 0; move < 300 + 50 * dimension; move++)
        {
            var reach = 0.3 * Math.Pow(1e-3, random.NextUniform());
            double Move(double t) => random.NextIndex(dimension) < 2 ? Math.Clamp(t + reach * random.NextNormal(), 0, 1) : t;
            best = Better(best, Rate([.. best.Unit.Select(Move)]));
        }

        return best;
    }

    private RatedDesign Rate(double[] unit)
    {
        var (value, excess) = problem.Rate(unit);
        return new RatedDesign(unit, value, excess);
    }

    private RatedDesign[] Map(int count, Func<int, RatedDesign> make) =>
        Workers.map(threads, FuncConvert.FromFunc(make), [.. Enumerable.Range(0, count)]);

    private static RatedDesign Better(RatedDesign known, RatedDesign challenger) =>
        challenger.Rank.CompareTo(known.Rank) < 0 ? challenger : known;

    private static double Separation(RatedDesign a, RatedDesign b) => a.Unit.Zip(b.Unit, (s, t) => Math.Abs(s - t)).Max();
}
