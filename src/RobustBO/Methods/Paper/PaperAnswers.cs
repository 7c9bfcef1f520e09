namespace RobustBO;

/// <summary>States the answers of the paper's method in the user's names, units and sense.</summary>
internal static class PaperAnswers
{
    public static Recommendation From(Run run, Paper.Models models, Paper.Answer answer, StopReason? stopped)
    {
        var (problem, variant, sign) = (run.Problem, run.Variant, run.Problem.Sign);
        var (objective, reliability) = (answer.Intervals?.Value.Item1, answer.Intervals?.Value.Item2);
        return new Recommendation
        {
            X = problem.GivenDesign(new Coordinates(problem).X(answer.X)),
            Objective = sign * answer.Objective,
            Reliability = answer.Reliability,
            Feasible = answer.Feasible,
            Stopped = stopped,
            Evidence = answer.Feasible ? "The claim rests on the models alone: no call was made to confirm it." : null,
            Calls = run.Ledger.Counts,
            Confidence = variant.Confidence,
            ObjectiveInterval = objective is var (least, most) ? Interval.Between(sign * least, sign * most) : null,
            ReliabilityInterval = reliability is var (lower, upper) ? Interval.Between(lower, upper) : null,
            BindingConstraints = [.. answer.Binding.Select(p => problem.Constraints[p].Name)],
            ConstraintCorrelations =
            [
                .. Paper.ModelsModule.correlations(models).Select(pair =>
                    new Correlation(problem.Constraints[pair.Item1].Name, problem.Constraints[pair.Item2].Name, pair.Item3)),
            ],
            NuggetRaised = models.Fits.Any(fit =>
                fit.Functions[0] <= problem.Constraints.Count && fit.Estimate.Shape.Nugget > variant.Nugget),
        };
    }

    /// <summary>With no models, the centre of the box and no claim about it.</summary>
    public static Recommendation Unknown(Run run, StopReason? stopped) => new()
    {
        X = [.. run.Problem.Design.Select(variable => (variable.Min + variable.Max) / 2)],
        Objective = double.NaN,
        Reliability = double.NaN,
        Feasible = false,
        Stopped = stopped,
        Calls = run.Ledger.Counts,
    };
}
