using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>Checks that a cheap problem has feasible designs, and that its <c>[optimum]</c> is what it claims.</summary>
internal static class FeasibilityCheck
{
    private const int Designs = 512;
    private const int Samples = 1 << 15;

    // An optimum is often written down to a few digits.
    private const double RoundingAllowance = 2e-3;

    /// <summary>Adds to the warnings, and returns a sentence on the size of the feasible set.</summary>
    public static string Run(Truth whole, List<string> warnings)
    {
        var (truth, definition) = (whole.WithSamples(Math.Max(Samples, 100 / whole.Definition.Problem.Alpha)), whole.Definition);
        var points = new Sobol(definition.Problem.Design.Count, new RandomStream(0, "check designs", 0));
        var feasible = Enumerable.Range(0, Designs)
            .Select(index => definition.DesignAt(points.Point(index)))
            .Select(x => truth.SettleFeasibility(x, truth.Glance(x)))
            .Where(truth.IsFeasible)
            .ToList();

        if (feasible.Count == 0 && Solver.Solve(truth).Tally is var nearest && !truth.IsFeasible(nearest))
        {
            var reliability = Numbers.Rounded(nearest.Reliability.Value, 4);
            warnings.Add($"No feasible design was found: the nearest has reliability {reliability}. "
                + "Constraints hold when they are at most 0; check their signs, the bounds and alpha.");
        }

        if (definition.Optimum is { } optimum)
            warnings.AddRange(Doubts(truth, optimum, feasible));
        return $"{feasible.Count} of {Designs} designs spread over the box are feasible.";
    }

    private static IEnumerable<string> Doubts(Truth truth, Optimum optimum, List<Tally> feasible)
    {
        const string Remedy = "'robustbo problem solve' finds it again.";
        var (tally, alpha, sign) = (truth.Exhaust([.. optimum.X]), truth.Definition.Problem.Alpha, truth.Definition.Sign);
        double Allowance(Measurement objective) =>
            Truth.Sureness * objective.Error + RoundingAllowance * Math.Abs(optimum.Objective);

        if (!(Math.Abs(tally.Objective.Value - optimum.Objective) <= Allowance(tally.Objective)))
            yield return $"The objective at [optimum] is {Numbers.Rounded(tally.Objective.Value)}, not as given. {Remedy}";
        if (tally.Reliability.Value + Truth.Sureness * tally.Reliability.Error < 1 - 1.05 * alpha)
            yield return $"[optimum] is not feasible: its reliability is {Numbers.Rounded(tally.Reliability.Value, 4)}. {Remedy}";
        if (feasible.Exists(other => sign * (optimum.Objective - other.Objective.Value) > Allowance(other.Objective)))
            yield return $"A sampled design is feasible and better than [optimum]. {Remedy}";
    }
}
