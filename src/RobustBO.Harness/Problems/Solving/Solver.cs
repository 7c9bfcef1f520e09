using Microsoft.FSharp.Core;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <param name="Objective">Its error counts the uncertainty of the boundary on which the optimum lies.</param>
internal sealed record Solution(double[] X, Tally Tally, Measurement Objective);

/// <summary>
/// Finds a cheap problem's reference optimum: many starts on a small sample, the best few again on a larger one, and the best
/// of those moved onto the boundary of the whole scoring sample. It never reads <c>[optimum]</c>, and proves nothing global.
/// </summary>
internal sealed class Solver
{
    private const int FailingSamples = 1024;
    private const int MostCorrections = 6;
    private const int Bisections = 14;

    // How far inside the boundary the answer may lie, in typical changes of a constraint.
    private const double Clearance = 2e-5;

    private readonly Truth truth;
    private readonly Truth medium;

    private Solver(Truth truth) =>
        (this.truth, medium) = (truth, truth.WithSamples(Math.Max(4096, FailingSamples / truth.Definition.Problem.Alpha)));

    /// <summary>The best feasible design found; if there is none, the one nearest to being feasible.</summary>
    public static Solution Solve(Truth truth) =>
        new Solver(truth with { Definition = truth.Definition with { Optimum = null } }).Solve();

    public static Minimizer.Result Minimize(
        SampledProblem problem, double[] start, double offset, double radius, double[][]? curvature = null)
    {
        var effort = new Minimizer.Effort(evaluations: 40 + 4 * start.Length, tolerance: 1e-7, radius);
        var evaluate = FuncConvert.FromFunc<double[], Minimizer.Evaluation>(unit => problem.Evaluate(unit, offset));
        return Minimizer.minimize(
            effort, evaluate, new double[start.Length], [.. start.Select(_ => 1.0)], start, curvature ?? []);
    }

    private Solution Solve()
    {
        var search = new GlobalSearch(truth);
        var (problem, result, _) = search.LocalOptima().Select(Refine).MinBy(refined => refined.Rating.Rank);

        var exact = problem with { Truth = truth, Softness = 0 };
        var unit = OntoBoundary(problem, exact, result) ?? TowardsSafety(result.Point, search.Safest);
        var x = truth.Definition.DesignAt(unit);
        var tally = truth.Exhaust(x);
        var error = double.Hypot(tally.Objective.Error, BoundaryError(problem, unit, tally.Reliability.Error));
        return new Solution(x, tally, tally.Objective with { Error = error });
    }

    private (SampledProblem Problem, Minimizer.Result Result, RatedDesign Rating) Refine(double[] start)
    {
        var problem = new SampledProblem(medium, SampledProblem.ScalesNear(medium, start, reach: 0.02), Softness: 2e-3);
        var result = Minimize(problem, start, offset: 0, radius: 0.02);
        return (problem, result, new RatedDesign(result.Point, result.At.Value * problem.Scales[0], result.At.Excess));
    }

    // The smoothed excess differs from the exact one by an offset that hardly changes nearby, so few corrections are needed.
    private double[]? OntoBoundary(SampledProblem problem, SampledProblem exact, Minimizer.Result result)
    {
        double[]? feasible = null;
        var offset = 0.0;
        for (var correction = 0; correction < MostCorrections; correction++)
        {
            var excess = exact.Quantiles(result.Point, truth.Definition.Problem.Alpha)[0];
            feasible = excess <= 0 ? result.Point : feasible;
            if (excess is <= 0 and >= -Clearance * 4)
                break;

            offset = excess - (result.At.Excess - offset) + Clearance * (1 << correction);
            var previous = result.Point;
            result = Minimize(problem, previous, offset, radius: 0.01, result.Curvature);
            if (result.Point.SequenceEqual(previous))
                break;
        }

        return feasible;
    }

    // For a boundary that gradients cannot see.
    private double[] TowardsSafety(double[] bold, double[] safe)
    {
        if (!IsFeasible(safe))
            return bold;
        for (var bisection = 0; bisection < Bisections; bisection++)
        {
            double[] middle = [.. bold.Zip(safe, (s, t) => (s + t) / 2)];
            (bold, safe) = IsFeasible(middle) ? (bold, middle) : (middle, safe);
        }

        return safe;
    }

    private bool IsFeasible(double[] unit)
    {
        var x = truth.Definition.DesignAt(unit);
        return truth.IsFeasible(truth.SettleFeasibility(x, truth.Glance(x)));
    }

    // (objective per unit of excess: the Lagrange multiplier) × (excess per unit of reliability) × (error of the reliability).
    private double BoundaryError(SampledProblem problem, double[] unit, double reliabilityError)
    {
        var at = problem.Evaluate(unit, offset: 0);
        var free = Enumerable.Range(0, unit.Length).Where(i => unit[i] is > 1e-9 and < 1 - 1e-9).ToList();
        var multiplier =
            -free.Sum(i => at.Gradient[i] * at.ExcessGradient[i]) / free.Sum(i => at.ExcessGradient[i] * at.ExcessGradient[i]);
        var alpha = truth.Definition.Problem.Alpha;
        var quantiles = problem.Quantiles(unit, 0.9 * alpha, 1.1 * alpha);
        var error = Math.Abs(multiplier) * problem.Scales[0] * (quantiles[0] - quantiles[1]) / (0.2 * alpha) * reliabilityError;
        return double.IsFinite(error) ? error : 0;
    }
}
