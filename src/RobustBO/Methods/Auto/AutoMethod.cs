namespace RobustBO;

/// <summary>The method of <c>auto</c>: outputs are modelled, formulas are computed, and a claim is confirmed.</summary>
internal sealed class AutoMethod(Run run) : SurrogateMethod(run)
{
    public override IReadOnlyList<Request> Next()
    {
        var opening = Run.Step < 0 ? Open() : [];
        if (opening.Count > 0 || IsSpent)
            return opening;

        _ = Models;
        var decision = Run.Timed("design search", () => Auto.Step.decide(State, AutoPlan.Resources(Run), Run.IsQuiet));
        if (decision.Calls.Length == 0)
            return [];
        Memory = (decision.Memory.Fits, decision.Memory.Leads);
        Run.Advance(decision.Gain);
        return [.. decision.Calls.Select(call => Issue(call))];
    }

    public override Recommendation Recommend(bool thorough)
    {
        if (Models is not { } models)
            return AutoAnswers.Unknown(Run.Problem, Run.Variant, Run.Ledger);
        var answer = thorough
            ? Run.Timed("recommendation", () => Auto.AnswerModule.final(State, models, AutoPlan.Resources(Run)))
            : Run.Timed("incumbent", () => Auto.AnswerModule.quick(State, models));
        var x = Run.Problem.GivenDesign(Space.FromUnit(answer.X));
        return new AutoAnswers(Run.Problem, Run.Variant, Run.Ledger, State, models).Of(answer, x, thorough);
    }

    private List<Request> Open()
    {
        Run.Advance();
        var opening = Run.Budget.Covered(new AutoOpening(Run, Space, Plan).Calls(), first => first.Call.Simulator);
        return [.. opening.Select(first => Issue(first.Call, first.Id))];
    }
}
