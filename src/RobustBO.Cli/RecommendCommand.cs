using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;

namespace RobustBO.Cli;

internal static class RecommendCommand
{
    /// <summary>An input with a smaller share in the failures is not worth naming.</summary>
    private const double SmallestShare = 0.01;

    public static Command Create()
    {
        var (folder, format) = (LiveOptions.Folder(), SharedOptions.Format());
        return new Command("recommend", "Print a folder's answer so far.") { folder, format }.Does((parse, _) =>
        {
            using var run = Optimization.Read(parse.GetRequiredValue(folder));
            run.Journal.Warnings.ForEach(parse.Warn);
            return Print(parse, run, parse.GetValue(format));
        });
    }

    public static int Print(ParseResult parse, Optimization run, ResultFormat format)
    {
        using var work = parse.Doing("working out the recommendation");
        var finding = new OptimizationResult(run);
        parse.Output().Write(format == ResultFormat.Json ? JsonTables.Write(finding.ToJson()) : Text(run, finding));
        if (format == ResultFormat.Json || !parse.IsInteractive())
            finding.Best.Warnings.ToList().ForEach(parse.Warn);
        if (finding.IsKnown)
            return ExitCode.Done;

        parse.Notify(
            "Too few evaluations have succeeded to predict anything. 'robustbo export DIR evaluations' lists them.");
        return ExitCode.Failed;
    }

    /// <summary>The calls made, in all and by simulator.</summary>
    public static string Calls(Optimization run, Spending spending) => spending.Calls.Count == 0
        ? "0"
        : (RunWording.CapsCalls(run.Problem) ? $"{spending.Spent} of {spending.Allowed}" : $"{spending.Calls.Values.Sum()}")
            + $" ({string.Join(", ", spending.Calls.Select(made => $"{made.Key} {made.Value}"))})"
            + (run.Problem.Cost is { } cap ? $", at a cost of {Numbers.Rounded(spending.Cost)} of {Numbers.Rounded(cap)}" : "");

    private static string Text(Optimization run, OptimizationResult finding)
    {
        var (definition, problem, best) = (run.Definition, run.Problem, finding.Best);
        return Listing.Of(
        [
            ("design", best.X.Count == 0 ? null : Listing.Design(problem, best.X)),
            ("objective",
                definition.HasObjective
                    ? Estimate(best.Objective, best.ObjectiveInterval, finding.ObjectiveIsExact, problem.ObjectiveUnit())
                    : null),
            ("reliability", Estimate(best.Reliability, best.ReliabilityInterval, finding.ReliabilityIsExact)),
            ("feasible", definition.HasTargets ? Verdict(run, best) : null),
            ("gap", run.Assesses ? null : RunWording.Gap(best)),
            .. Listing.Warnings(run.WarningsOn(best)),
            ("evidence", best.Evidence),
            .. finding.Estimates.Take(best.Targets.Count).SelectMany(estimate => Target(definition, estimate)),
            ("binding", best.BindingConstraints.Count == 0 ? null : string.Join(", ", best.BindingConstraints)),
            ("start", finding.Start() is { } start ? Gain(problem, start) : null),
            ("stopped", run.Assesses || best.Stopped is not null ? RunWording.Stopped(run, best) : null),
            ("calls", Calls(run, finding.Spending)),
            ("evaluations", $"{run.Evaluations.Count}, of which {finding.Crashes} crashed"),
            ("budget", problem.Calls is null ? $"{finding.Spending.Spent} of {finding.Spending.Allowed} spent" : null),
        ]);
    }

    private static string Verdict(Optimization run, Recommendation best)
    {
        var goal = (run.Problem.Targets is [var only] ? $"a reliability of {Numbers.Rounded(1 - only.Alpha, 8)}" : "every target")
            + (best.Confidence is { } confidence ? $" with confidence {Numbers.Rounded(confidence)}" : " in expectation");
        var caveat = best.Verdict is null ? ", by the models alone: no call confirmed it" : "";
        return best.Feasible ? $"yes: it reaches {goal}{caveat}"
            : best.Verdict == DesignVerdict.Undecided ? $"undecided: it has not been shown to reach {goal}"
                + (!run.Assesses && RunWording.Missed(run.Problem, best) is { } missed
                    ? $", and is predicted to miss {missed}"
                    : "")
            : run.Assesses ? $"no: it falls short of {goal}"
            : best.Verdict == DesignVerdict.No && double.IsNaN(best.Reliability) ? "no: the known rules allow no design"
            : $"no: no design was found that reaches {goal}; this is the most reliable";
    }

    private static (string, string?)[] Target(ProblemDefinition definition, TargetEstimate estimate)
    {
        var (target, failure, (lower, upper)) = estimate;
        var shares = string.Join(", ", OptimizationResult.Drivers(estimate).Where(driver => driver.Share >= SmallestShare)
            .Select(driver => $"{driver.Input} {Cell.Percent(driver.Share).Display}"));
        return
        [
            (definition.HasTargets ? "target" : "failure",
                $"{string.Join(", ", target.Constraints)}: fails with probability {Cell.Round(new Band(failure, lower, upper))}"
                + (definition.HasTargets ? $", where {Cell.Round(target.Alpha)} is allowed" : "")),
            ("  beta", Cell.Round(estimate.AchievedBeta)
                + (definition.HasTargets ? $", where {Cell.Round(target.Beta)} is demanded" : "")),
            ("  drivers", shares is "" ? null : shares),
            .. estimate.DesignPoints.Where(point => point.Share >= SmallestShare)
                .Select(point => ("  fails at", Region(definition.Problem, point))),
        ];
    }

    /// <summary>A design point, by the inputs that matter there.</summary>
    private static string Region(Problem problem, DesignPoint point)
    {
        var inputs = point.Importance.Where(input => Math.Abs(input.Value) >= SmallestShare)
            .Select(input => problem.Stated(input.Key, point.U[input.Key], u => Cell.Round(u, 4))).DefaultIfEmpty("the medians");
        return string.Join(", ", inputs)
            + $" (beta {Cell.Round(point.Beta)}, {Cell.Percent(point.Share).Display} of the failures)";
    }

    private static string Gain(Problem problem, PresentDesign start)
    {
        var share = Math.Abs(start.Gain / start.Objective);
        var missed = problem.Targets.Zip(start.Failures).Where(pair => pair.Second > pair.First.Alpha)
            .SelectMany(pair => pair.First.Constraints).ToList();
        return $"objective {Numbers.Rounded(start.Objective).In(problem.ObjectiveUnit())}; "
            + $"the answer is {Cell.Round(Math.Abs(start.Gain)).In(problem.ObjectiveUnit())}"
            + (double.IsFinite(share) ? $" ({Cell.Round(100 * share)}%)" : "")
            + (start.Gain < 0 ? " worse" : " better")
            + (missed is [] ? "" : $", and the start is predicted to miss the target of {string.Join(", ", missed)}");
    }

    private static string Estimate(double value, Interval? interval, bool isComputed, string? unit = null) =>
        double.IsNaN(value) ? "unknown"
        : isComputed ? $"{Numbers.Rounded(value).In(unit)}, computed from known formulas"
        : $"{Numbers.Rounded(value).In(unit)} predicted"
            + (interval is var (lower, upper) ? $", 95% interval {Numbers.Rounded(lower)} to {Numbers.Rounded(upper)}" : "");
}
