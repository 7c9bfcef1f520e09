using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>What a user gets from one run: its claim, whether that is true, and the calls that it took.</summary>
/// <param name="Calls">From the first.</param>
/// <param name="Claimed">Whether the algorithm said that its design is feasible.</param>
/// <param name="Assured">Whether that was no mere expectation: it had a verdict or a confidence, or came from outside.</param>
/// <param name="Denied">Whether it said that no design is.</param>
/// <param name="TrulyFeasible">Null if the run is not scored.</param>
/// <param name="FailureRatio">The worst true probability of failure over its α; null if that is unknown or infinite.</param>
/// <param name="GradedRegret">Null with no known optimum, and for a failed run; so is the next.</param>
/// <param name="RelativeRegret">The regret as a share of the optimum, and at least 0.</param>
/// <param name="CallsToTargets">For each of <see cref="Targets"/>; null where it was not reached.</param>
/// <param name="CallsToGradedTarget">The same for a graded regret of <see cref="GradedTarget"/>.</param>
internal sealed record RunGrades(
    int Calls,
    bool Claimed,
    bool Assured,
    bool Denied,
    bool? TrulyFeasible,
    double? FailureRatio,
    double? GradedRegret,
    double? RelativeRegret,
    bool? ObjectiveCovered,
    bool? ReliabilityCovered,
    IReadOnlyList<int?> CallsToTargets,
    int? CallsToGradedTarget)
{
    public const double GradedTarget = 0.01;

    /// <summary>Relative regrets, to be reached by a truly feasible recommendation.</summary>
    public static IReadOnlyList<double> Targets { get; } = [0.1, 0.03, 0.01, 0.003, 0.001];

    /// <summary>Null for a trace of format 1, which lacks what they need.</summary>
    public static RunGrades? Of(ProblemRecord problem, RunTrace trace)
    {
        var run = trace.Run;
        if (run.Calls is not { } calls)
            return null;

        var scale = problem.Optimum is { } optimum
            ? new GradedRegret(optimum.Objective, optimum.Price, Sign: 1, problem.ObjectiveRange).Scale
            : (double?)null;
        double? Relative(double? regret) => regret / scale is { } share && double.IsFinite(share) ? Math.Max(0, share) : null;

        // The first count of calls from which every recommendation is good enough.
        int? From(Func<ProgressRow, bool> isGood) =>
            run.Status == Status.Ok ? trace.Progress.Reverse().TakeWhile(isGood).LastOrDefault()?.Calls : null;

        return new RunGrades(
            calls,
            Claimed: run.FeasibleFound,
            Assured: run.FeasibleFound
                && (run.Verdict is not null || run.Confidence is not null || problem.Variant(run.Variant).Custom),
            Denied: run.Verdict == "no",
            TrulyFeasible: problem.IsScored ? IsFeasible(run.FailureRatio) : null,
            run.FailureRatio < double.PositiveInfinity ? run.FailureRatio : null,
            run.GradedRegret,
            Relative(run.Regret),
            run.ObjectiveCovered,
            run.ReliabilityCovered,
            [.. Targets.Select(target => From(row => IsFeasible(row.FailureRatio) && Relative(row.Regret) <= target))],
            From(row => row.GradedRegret <= GradedTarget));
    }

    public bool IsTrueYes() => Claimed && TrulyFeasible == true;

    public bool IsFalseYes() => Claimed && TrulyFeasible == false;

    private static bool IsFeasible(double? failureRatio) => failureRatio <= TrueValues.LargestFeasibleRatio;
}
