using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <param name="Assessment">The error of its objective counts the uncertainty of the boundary on which the optimum lies.</param>
/// <param name="Price">What a unit of β costs in the objective, with all targets moved and discrete values held.</param>
internal sealed record Solution(double[] X, Assessment Assessment, double Price = 0);

/// <summary>
/// Finds a cheap problem's reference optimum: many starts on a small sample, the best few again on a large one, branching on
/// discrete variables, and a last correction by the assessor. It never reads <c>[optimum]</c>, and proves nothing global.
/// </summary>
internal sealed class Solver
{
    private const int MostNodes = 400;
    private const int MostChoices = 24;
    private const int MostCorrections = 6;
    private const double Reach = 0.02;

    // The share of α by which the answer aims inside its tightest target.
    private const double Clearance = 4e-4;

    // The step in β for the price: large enough that the sample's roughness does not show.
    private const double PriceStep = 0.1;

    // Where a unit of β costs over this share of the objective, the large sample's roughness costs 0.1%, so it is enlarged.
    private const double SteepPrice = 0.5;
    private const int Enlargement = 8;

    private readonly ProblemDefinition definition;
    private readonly SolverSamples samples;
    private readonly Assessor assessor;

    private Solver(Assessor assessor, SolverSamples samples) =>
        (definition, this.assessor, this.samples) = (assessor.Definition, assessor, samples);

    /// <summary>The best feasible design found; if there is none, the one nearest to being feasible.</summary>
    public static Solution Solve(
        ProblemDefinition definition, Precision precision, int threads = 1, CancellationToken cancellation = default)
    {
        var blind = definition with { Optimum = null };
        var (assessor, box) = (new Assessor(blind, precision, threads, cancellation), new DesignBox(blind.Problem));
        Solver With(int enlargement) => new(assessor, new SolverSamples(blind, enlargement, threads, cancellation));

        var solver = With(enlargement: 1);
        var (problem, found) = blind.Problem.Design.Any(variable => variable.Catalogue is not null)
            ? solver.AmongRows(threads)
            : solver.Branch(box, GlobalSearch.LocalOptima(solver.samples.Small(box), threads));
        if (!found.Assessment.IsFeasible)
            return found;

        var price = Price(problem, found.X);
        if (price > SteepPrice * Math.Abs(found.Assessment.Objective.Value))
            found = With(Enlargement).Sharpen(problem.Box, found);

        // An error δ in a probability is one of δ/φ(β) in β.
        var (objective, tightest) = (found.Assessment.Objective, found.Assessment.Tightest);
        var error = double.Hypot(objective.Error, price * tightest.Failure.Error / Normal.density(tightest.Target.Beta));
        return new Solution(found.X, found.Assessment with { Objective = objective with { Error = error } }, price);
    }

    private Solution Sharpen(DesignBox box, Solution known)
    {
        var moved = samples.Large(box, known.X).Follow(box.UnitOf(known.X), Reach);
        return new[] { known, Settle(box, box.DesignAt(moved.Unit)).Solution }.MinBy(Rank)!;
    }

    // Solves the choices of rows in the order of their promise, until the next one trails too far to be the best.
    private (SampledProblem Problem, Solution Solution) AmongRows(int threads)
    {
        var solved = new List<(SampledProblem Problem, Solution Solution)>();
        foreach (var (box, best) in new RowSearch(definition.Problem, samples, threads).Choices().Take(MostChoices))
        {
            var bound = (0.0, best.Value - (box.Dimension == 0 ? 0 : GlobalSearch.Rivalry * Math.Abs(best.Value)));
            if (solved.Exists(choice => Rank(choice.Solution).CompareTo(bound) <= 0))
                break;
            solved.Add(Branch(box, [box.DesignAt(best.Unit)]));
        }

        return solved.MinBy(choice => Rank(choice.Solution));
    }

    // Branch and bound, best first. A box's relaxed optimum bounds all its allowed designs, as far as it is the box's best.
    private (SampledProblem Problem, Solution Solution) Branch(DesignBox whole, IEnumerable<double[]> starts)
    {
        var open = new PriorityQueue<(DesignBox Box, double[] X), (double Violation, double Value)>();
        void Relax(DesignBox box, double[] start)
        {
            var (problem, unit) = (samples.Large(box, start), box.UnitOf(start));
            var found = box == whole ? problem.Improve(unit, Reach) : problem.Follow(unit, Reach);
            open.Enqueue((box, box.DesignAt(found.Unit)), found.Rank);
        }

        foreach (var start in starts)
            Relax(whole, start);

        var settled = new List<(SampledProblem Problem, Solution Solution)>();
        for (var nodes = 0; open.TryDequeue(out var node, out var bound); nodes++)
        {
            if (settled.Count > 0 && (nodes > MostNodes || settled.Min(leaf => Rank(leaf.Solution)).CompareTo(bound) <= 0))
                break;

            var branches = bound.Violation > 0 || nodes >= MostNodes ? [] : node.Box.Branches(node.X);
            foreach (var box in branches)
                Relax(box, box.DesignAt(samples.Small(box).Follow(box.UnitOf(node.X), reach: 0.1).Unit));
            if (branches.Length == 0)
                settled.Add(Settle(node.Box.HeldAt(node.X), node.X));
        }

        return settled.MinBy(leaf => Rank(leaf.Solution));
    }

    // Moves a design onto its true targets: by solving again until one design lies on each side of them, and then between those.
    private (SampledProblem Problem, Solution Solution) Settle(DesignBox box, double[] near)
    {
        var problem = samples.Large(box, box.DesignAt(box.UnitOf(near)));
        List<Solution> tried = [Measure(box, box.UnitOf(near))];
        Solution Best() => tried.MinBy(Rank)!;
        for (var attempt = 0; attempt < MostCorrections && (attempt == 0 || tried[^1].Assessment.IsWithin(2)); attempt++)
        {
            var best = Best();
            if (best.Assessment.IsFeasible && Usage(best) >= 1 - 2 * Clearance && attempt > 0)
                break;

            var bold = tried.Where(other => Usage(other) > 1 && Value(other) < Value(best)).MinBy(Usage);
            var aim = best.Assessment.IsFeasible ? 1 + Clearance : 1 - Clearance * Math.Pow(3, attempt);
            var unit = best.Assessment.IsFeasible && bold is not null && attempt > 0
                ? Between(box, best, bold)
                : Corrected(problem, tried[^1], aim);
            if (best.Assessment.IsFeasible && box.DesignAt(unit).SequenceEqual(best.X))
                break;
            tried.Add(Measure(box, unit));
        }

        return (problem, Best());
    }

    // Near one design a sample misses each probability by a steady factor, so each α is corrected by the factor measured there.
    private static double[] Corrected(SampledProblem problem, Solution latest, double aim)
    {
        var (unit, targets) = (problem.Box.UnitOf(latest.X), latest.Assessment.Targets);
        double Factor(int index) => problem.Failing(unit, problem.Targets[index]).Weight / targets[index].Failure.Value;
        double Alpha(double alpha, int index) =>
            index < targets.Count && targets[index].Failure.Value > alpha / 2 && Factor(index) is > 0 and var factor
                ? alpha * factor * aim
                : alpha;
        return problem.WithAlphas(Alpha).Improve(unit, Reach / 4).Unit;
    }

    // Where the first target would be reached, if the probabilities changed evenly from one design to the other.
    private static double[] Between(DesignBox box, Solution safe, Solution bold)
    {
        var share = safe.Assessment.Targets.Zip(bold.Assessment.Targets)
            .Where(pair => !pair.Second.IsMet)
            .Min(pair => ((1 - Clearance) * pair.First.Target.Alpha - pair.First.Failure.Value)
                / (pair.Second.Failure.Value - pair.First.Failure.Value));
        return [.. box.UnitOf(safe.X).Zip(box.UnitOf(bold.X), (s, t) => s + Math.Max(0, share) * (t - s))];
    }

    private static double Usage(Solution solution) => solution.Assessment.Tightest.Usage;

    private double Value(Solution solution) => definition.Sign * solution.Assessment.Objective.Value;

    private Solution Measure(DesignBox box, double[] unit) => new(box.DesignAt(unit), assessor.Measure(box.DesignAt(unit)));

    private (double Violation, double Value) Rank(Solution solution) => solution.Assessment is var found && found.IsFeasible
        ? (0, Value(solution))
        : (1 + found.BrokenRules.Count + found.Tightest.Failure.Value, 0);

    // λ = dz*/dβ, by a central difference; or from below, where no design is more reliable.
    private static double Price(SampledProblem problem, double[] x)
    {
        RatedDesign At(double shift, double[] start) =>
            problem.WithAlphas((alpha, _) => Normal.cdf(Normal.quantile(alpha) - shift)).Improve(start, Reach);
        var unit = problem.Box.UnitOf(x);
        var safe = At(PriceStep, unit);

        // Mirrored in the optimum, the safer design is a good guess at the bolder, even along a cliff that hinders a search.
        var bold = At(-PriceStep, [.. unit.Zip(safe.Unit, (s, t) => Math.Clamp(2 * s - t, 0, 1))]);
        var slope = safe.Violation == 0
            ? (safe.Value - bold.Value) / (2 * PriceStep)
            : (problem.Value(unit) - bold.Value) / PriceStep;
        return slope > 0 ? slope : 0;
    }
}
