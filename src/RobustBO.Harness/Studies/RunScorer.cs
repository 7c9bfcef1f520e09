using System.Collections;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Fills in the true columns of one run's progress, and keeps track of its best truly feasible design.</summary>
internal sealed class RunScorer(Truth truth)
{
    private readonly Dictionary<double[], Tally> tallies = new(EqualityComparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), x => StructuralComparisons.StructuralEqualityComparer.GetHashCode(x)));

    private (double[] X, double Objective)? best;

    private int Sign => truth.Definition.Sign;

    /// <summary>
    /// Takes note of a design that was evaluated. Its feasibility is settled only if it could be the best so far.
    /// </summary>
    public void Consider(double[] x)
    {
        var tally = TallyOf(x);
        var (objective, error) = tally.Objective;
        if (!Improves(objective - Sign * Truth.Sureness * error) || !truth.IsFeasible(truth.SettleFeasibility(x, tally)))
            return;
        if (truth.IsFeasible(truth.Settle(x, tally)) && Improves(tally.Objective.Value))
            best = (x, tally.Objective.Value);
    }

    public ProgressRow Score(ProgressRow row, bool isFinal)
    {
        var tally = isFinal ? truth.Finalise(row.X, TallyOf(row.X)) : truth.Settle(row.X, TallyOf(row.X));
        var objective = double.IsFinite(tally.Objective.Value) ? tally.Objective.Value : (double?)null;
        var scored = row with { Objective = objective, Reliability = tally.Reliability.Value, BestObjective = best?.Objective };
        if (truth.Definition.Optimum is not { } optimum)
            return scored;

        return scored with
        {
            Regret = Regret(objective, optimum.Objective),
            Distance = Distance(row.X, optimum.X),
            BestRegret = Regret(best?.Objective, optimum.Objective),
            BestDistance = best is var (x, _) ? Distance(x, optimum.X) : double.PositiveInfinity,
        };
    }

    private Tally TallyOf(double[] x) => tallies.TryGetValue(x, out var tally) ? tally : tallies[x] = truth.Glance(x);

    private bool Improves(double objective) => Sign * objective < (Sign * best?.Objective ?? double.PositiveInfinity);

    private double Regret(double? objective, double optimum) => Sign * objective - Sign * optimum ?? double.PositiveInfinity;

    // In the unit box.
    private double Distance(double[] x, IReadOnlyList<double> optimum) => Math.Sqrt(truth.Definition.Problem.Design
        .Select((variable, i) => (x[i] - optimum[i]) / (variable.Max - variable.Min))
        .Sum(gap => gap * gap));
}
