namespace RobustBO;

/// <summary>The method of <c>auto</c>: outputs are modelled, formulas are computed, and the answer is verified.</summary>
internal sealed class AutoMethod(Run run) : SurrogateMethod(run)
{
    private string[]? impossible;
    private Auto.Step.Decision? decision;

    /// <summary>The known constraints that rule out every design.</summary>
    private string[] Impossible =>
        impossible ??= [.. Auto.Opening.impossible(Plan).Select(p => Run.Problem.Constraints[p].Name)];

    private Auto.Step.Decision Decision
    {
        get
        {
            _ = Models;
            return decision ??= Run.Timed("design search", () => Auto.Step.decide(State, AutoPlan.Resources(Run), Run.IsQuiet));
        }
    }

    private StopReason? Stopped => IsRunning ? null
        : Decision.IsConverged ? StopReason.Converged
        : IsSpent ? StopReason.Budget
        : Decision.Calls.Length > 0 ? null
        : Auto.Stopping.isExhausted(State) ? StopReason.Exhausted
        : StopReason.Budget;

    public override IReadOnlyList<Request> Next()
    {
        var opening = Run.Step < 0 && Impossible.Length == 0 ? Open() : [];
        if (opening.Count > 0 || IsSpent || Impossible.Length > 0 || Decision is not { Calls.Length: > 0 } next)
            return opening;

        Memory = (next.Checkpoint.Fits, next.Checkpoint.Starts);
        Run.Advance(next.Gain);
        return [.. next.Calls.Select(call => Issue(call))];
    }

    public override void Forget()
    {
        base.Forget();
        decision = null;
    }

    public override Recommendation Recommend(bool thorough)
    {
        if (Impossible.Length > 0)
            return AutoAnswers.Impossible(Run, Impossible);
        if (Models is not { } models)
            return AutoAnswers.Unknown(Run, thorough ? Stopped : null);

        var answers = new AutoAnswers(Run, State, models);
        double[] Design(double[] point) => Run.Problem.GivenDesign(Space.FromUnit(point));
        if (thorough)
        {
            var answer = Run.Timed("recommendation", () => Auto.AnswerModule.final(State, models));
            return answers.Of(answer, Design(answer.X), Stopped);
        }

        var (x, objective, failures) = Run.Timed("incumbent", () => Auto.AnswerModule.quick(State, models));
        return answers.Quick(Design(x), objective, failures, Auto.Stopping.gap(models, State.Optima.Value));
    }

    private List<Request> Open()
    {
        Run.Advance();
        var opening = Run.Budget.Covered(new AutoOpening(Run, Space, Plan).Calls(State.Calls), first => first.Call.Simulator);
        return [.. opening.Select(first => Issue(first.Call, first.Id))];
    }
}
