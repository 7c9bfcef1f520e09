namespace RobustBO;

/// <summary>The failure probability of each target, as it was known after so many calls.</summary>
internal sealed record AssessmentStep(int Calls, IReadOnlyList<Auto.Interval> Targets);

/// <summary>The method of <c>assess</c>: the reliability of one fixed design.</summary>
internal sealed class AssessMethod(Run run) : SurrogateMethod(run)
{
    /// <summary>Where there is no target to settle, and no precision is given.</summary>
    private const double DefaultPrecision = 0.2;

    private Auto.LimitAnalysis[]? limits;

    /// <summary>The steps so far, and what is known now.</summary>
    public IReadOnlyList<AssessmentStep> History =>
        Present() is { } now ? [.. Steps.Where(step => step.Calls < now.Calls), now] : Steps;

    private Auto.Question Question => Auto.Assessment.question(
        Run.Problem.HasTargets,
        (Run.Variant.Precision ?? (Run.Problem.HasTargets ? null : DefaultPrecision)) is { } precision ? new(precision) : null);

    private Auto.LimitAnalysis[] Limits => limits ??= Models is { } models
        ? Run.Timed("incumbent", () => Auto.Verification.analyse(Question, models, State.Calls, []))
        : [];

    public override IReadOnlyList<Request> Next()
    {
        if (Run.Step < 0)
        {
            Run.Advance();
            var tails = Auto.ProblemModule.calledSimulators(Plan.Problem)
                .Select(simulator => Auto.Opening.tails(Plan, State.Calls, simulator))
                .SelectMany(calls => Auto.Opening.thinned(Plan.Problem, State.Calls, calls).Index())
                .OrderBy(call => call.Index).Select(call => call.Item).Take(Run.Problem.Calls ?? int.MaxValue);
            var opening = Run.Budget.Covered(tails, call => call.Simulator);
            if (opening.Count > 0)
                return [.. opening.Select(call => Issue(call))];
        }

        if (IsSpent || Auto.Budget.afford(AutoPlan.Resources(Run), Wanted()) is not { Length: > 0 } calls)
            return [];
        if (Present() is { } now && Steps.TrueForAll(step => step.Calls < now.Calls))
            Steps.Add(now);
        Memory = (Auto.RunStateModule.fits(State), [[]]);
        Run.Advance();
        return [.. calls.Select(call => Issue(call))];
    }

    public override void Forget()
    {
        base.Forget();
        limits = null;
    }

    public override Recommendation Recommend(bool thorough) => Run.Timed("recommendation", () =>
    {
        StopReason? stopped = IsRunning ? null
            : Auto.Assessment.isSettled(Question, State, Limits) ? StopReason.Converged
            : IsSpent ? StopReason.Budget
            : Wanted().Length == 0 ? StopReason.Exhausted
            : null;
        return Models is not { } models ? AutoAnswers.Unknown(Run, stopped) : new AutoAnswers(Run, State, models).Of(
            Auto.AnswerModule.describe(State, models, [], Limits), [.. Run.Problem.Design.Select(variable => variable.Min)],
            stopped, withDesignPoints: thorough);
    });

    private Auto.Call[] Wanted()
    {
        var known = Limits;
        return Run.Timed("u search", () => Auto.Assessment.next(Question, State, known));
    }

    private AssessmentStep? Present() => Models is null ? null : new(
        Run.Ledger.Counts.Values.Sum(), [.. Limits.Take(Run.Problem.Targets.Count).Select(limit => limit.Interval)]);
}
