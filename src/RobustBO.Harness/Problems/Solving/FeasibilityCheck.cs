using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>Checks that a cheap problem has feasible designs, and that its <c>[optimum]</c> is what it claims.</summary>
internal static class FeasibilityCheck
{
    private const int Designs = 512;

    // Only the most promising of the designs that seem to beat the optimum are measured closely.
    private const int Challengers = 4;

    // An optimum is often written down to a few digits.
    private const double RoundingAllowance = 2e-3;

    /// <summary>Adds to the warnings, and returns a sentence on the size of the feasible set.</summary>
    public static string Run(ProblemDefinition definition, List<string> warnings, int threads, CancellationToken cancellation)
    {
        var points = new Sobol(definition.Problem.Design.Count, new RandomStream(0, "check designs", 0));
        var (rough, sampled) = (new Assessor(definition, Precision.Rough, 1, cancellation), new Solution[Designs]);
        Workers.For(threads, Designs, index =>
        {
            var x = definition.DesignAt(points.Point(index));
            sampled[index] = new Solution(x, rough.Measure(x));
        });
        var feasible = Array.FindAll(sampled, design => design.Assessment.IsFeasible);

        if (feasible.Length == 0
            && Solver.Solve(definition, Precision.Fine, threads, cancellation).Assessment is { IsFeasible: false } nearest)
        {
            warnings.Add($"No feasible design was found: the nearest {Fault(nearest)}. "
                + "Constraints hold when they are at most 0; check their signs, the bounds and alpha.");
        }

        if (definition.Optimum is { } optimum)
            warnings.AddRange(Doubts(new Assessor(definition, Precision.Fine, threads, cancellation), optimum, feasible));
        return $"{feasible.Length} of {Designs} designs spread over the box are feasible.";
    }

    private static string Fault(Assessment found) => found.BrokenRules.Count > 0
        ? $"breaks {string.Join(", ", found.BrokenRules)}"
        : found.Tightest.Failure.Value < Requirement.Rare
            ? $"fails with probability {Numbers.Rounded(found.Tightest.Failure.Value, 3)}"
            : $"has reliability {Numbers.Rounded(found.Reliability.Value, 4)}";

    private static IEnumerable<string> Doubts(Assessor assessor, Optimum optimum, Solution[] feasible)
    {
        const string Remedy = "'robustbo problem solve' finds it again.";
        var (found, sign) = (assessor.Measure([.. optimum.X]), assessor.Definition.Sign);
        double Allowance(Measurement objective) =>
            Truth.Sureness * objective.Error + RoundingAllowance * Math.Abs(optimum.Objective);
        bool IsBetter(Assessment other) =>
            other.IsFeasible && sign * (optimum.Objective - other.Objective.Value) > Allowance(other.Objective);

        if (!(Math.Abs(found.Objective.Value - optimum.Objective) <= Allowance(found.Objective)))
            yield return $"The objective at [optimum] is {Numbers.Rounded(found.Objective.Value)}, not as given. {Remedy}";
        if (found.BrokenRules.Count > 0 || found.Targets.Any(target => target.Interval.Lower > 1.05 * target.Target.Alpha))
            yield return $"[optimum] is not feasible: it {Fault(found)}. {Remedy}";

        var challengers = feasible.Where(other => IsBetter(other.Assessment))
            .OrderBy(other => other.Assessment.Tightest.Usage);
        if (challengers.Take(Challengers).Any(other => IsBetter(assessor.Measure(other.X))))
            yield return $"A sampled design is feasible and better than [optimum]. {Remedy}";
    }
}
