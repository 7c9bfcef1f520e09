using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>Says where an optimisation or an assessment stands.</summary>
internal static class RunWording
{
    /// <summary>A smaller gap to the best is not worth a sentence beside the answer.</summary>
    private const double NotableGap = 0.01;

    /// <summary>Each target's probability of failure so far, with its interval.</summary>
    public static string Assessing(Optimization run) => run.Optimizer.History is [.., var now]
        ? "fails with probability "
            + string.Join(", ", now.Targets.Select(band => Cell.Round(new Band(band.Middle, band.Low, band.High))))
        : "no estimate yet";

    /// <summary>The best design so far, whether it misses a target, and what may still be gained.</summary>
    public static string Optimising(Problem problem, Recommendation best) => double.IsNaN(best.Objective + best.Reliability)
        ? "no estimate yet"
        : $"best so far: objective {Numbers.Rounded(best.Objective).In(problem.ObjectiveUnit())}, "
            + $"reliability {Numbers.Rounded(best.Reliability, 4)}"
            + (Missed(problem, best) is { } missed ? $", which misses {missed}" : "")
            + best.OptimalityGap switch
            {
                null => best.Verdict is null ? "" : "; no design is yet known to meet the targets",
                < 1 and var gap => $"; up to {Percent(gap)} may still be gained",
                _ => "; much may still be gained",
            };

    /// <summary>The targets that a design is predicted to miss; null if there is none.</summary>
    public static string? Missed(Problem problem, Recommendation best) => OptimizationResult.Targets(problem, best)
        .Where(estimate => estimate.FailureProbability > estimate.Target.Alpha)
        .SelectMany(estimate => estimate.Target.Constraints).ToList() is [_, ..] missed && !best.Feasible
            ? problem.Targets.Count == 1 ? "the target" : $"the target of {string.Join(", ", missed)}"
            : null;

    /// <summary>Null unless an optimisation's answer may be far from the best.</summary>
    public static string? Gap(Recommendation best) => best.OptimalityGap switch
    {
        null when best.Verdict == DesignVerdict.Yes => "this may be far from the best: the models cannot yet say how far",
        >= 1 => "this may be far from the best: a much better design may still exist",
        > NotableGap and var gap => $"this may not be the best: a design that is up to {Percent(gap)} better may still exist",
        _ => null,
    };

    /// <summary>Why a run has ended, and what continues it.</summary>
    public static string Stopped(Optimization run, Recommendation best) => best.Stopped switch
    {
        StopReason.Converged => run.Assesses ? Settled(run) : Converged(run, best),
        StopReason.Budget => Spent(run),
        StopReason.Exhausted => run.Assesses ? "no further call could narrow the interval" : "no design is left to try",
        _ => "it is not over, and the figures may change",
    };

    /// <summary>Whether the cap on calls is one to show, and not just what the cap on cost can buy.</summary>
    public static bool CapsCalls(Problem problem) => problem.Calls is { } cap && cap != problem.CallsAfforded;

    private static string Settled(Optimization run) =>
        run.Optimizer.Variant.Precision is { } precision ? $"the interval is within the precision of {Cell.Round(precision)}"
        : run.Problem.HasTargets ? "no further call would change the verdict"
        : "the interval is narrow enough";

    private static string Converged(Optimization run, Recommendation best) =>
        run.Optimizer.IsQuiet ? "it has converged, as its last steps promised less than stop_tolerance"
        : best.Feasible ? "it has converged to within the tolerance; a lower --tolerance continues it"
        : "it has converged, and no further call would change the answer";

    private static string Spent(Optimization run)
    {
        var (problem, spending) = (run.Problem, Spending.Of(run));
        var lacksCost = !problem.Structure.Simulators.Index().All(simulator => run.Optimizer.Budget.Covers(simulator.Index));
        var lacksCalls = spending.Spent >= spending.Allowed && (problem.Calls is null || CapsCalls(problem));
        var (limit, flag) = problem.Calls is null ? ("budget is", "--budget") : ("calls are", "--calls");
        return lacksCost && lacksCalls ? $"its {limit} spent, and so is its cost; a higher {flag} and --cost continue it"
            : lacksCost ? "its cost is spent; a higher --cost continues it"
            : !lacksCalls && run.Optimizer.Variant.CostBudget is not null ? "its cost_budget is spent"
            : $"its {limit} spent; a higher {flag} continues it";
    }

    private static string Percent(double share) => $"{Cell.Round(100 * share, 2)}%";
}
