using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>An optimisation's answer, with what the models add to it.</summary>
internal sealed class OptimizationResult(Optimization run)
{
    private readonly Problem problem = run.Problem;

    public Recommendation Best { get; } = run.Recommend();

    public Spending Spending { get; } = Spending.Of(run);

    /// <summary>Whether enough calls have succeeded to predict anything, or known rules settle the answer without any.</summary>
    public bool IsKnown => IsPrediction(run, Best) || Best.Stopped == StopReason.Converged;

    public IReadOnlyList<TargetEstimate> Estimates => field ??= [.. Targets(problem, Best)];

    public int Crashes => run.Evaluations.Count(evaluation => !evaluation.Outputs.All(double.IsFinite));

    /// <summary>Whether the objective is computed from its formula, with no model.</summary>
    public bool ObjectiveIsExact => run.UsesStructure && FunctionRecords.IsExact(problem, 0);

    /// <summary>The same of every constraint.</summary>
    public bool ReliabilityIsExact =>
        run.UsesStructure && Enumerable.Range(1, problem.Constraints.Count).All(g => FunctionRecords.IsExact(problem, g));

    public static bool IsPrediction(Optimization run, Recommendation best) =>
        !double.IsNaN(best.Reliability + (run.Assesses ? 0 : best.Objective));

    /// <summary>The uncertain inputs with their shares in a target's failures, the largest first.</summary>
    public static IEnumerable<(string Input, double Share)> Drivers(TargetEstimate estimate) =>
        from point in estimate.DesignPoints
        from input in point.Importance
        group point.Share * Math.Abs(input.Value) by input.Key into parts
        let share = parts.Sum()
        where share > 0
        orderby share descending
        select (parts.Key, share);

    /// <summary>The present design as the models see it; null if the problem gives none, or there are no models.</summary>
    public PresentDesign? Start()
    {
        if (problem.Design.All(variable => variable.Start is null) || run.Optimizer.Review is not { } review)
            return null;
        double[] x = [.. problem.Design.Select(variable => variable.Present)];
        var objective = review.Objective(x).Value;
        return new PresentDesign(x, objective, run.Definition.Sign * (objective - Best.Objective), review.Failures(x));
    }

    // A variant that knows of one target only says as much in its reliability.
    public static IEnumerable<TargetEstimate> Targets(Problem problem, Recommendation best)
    {
        var (lower, upper) = best.ReliabilityInterval ?? new Interval(double.NaN, double.NaN);
        return best.Targets.Count > 0
            ? best.Targets
            : problem.Targets.Select(target => new TargetEstimate(target, 1 - best.Reliability, new(1 - upper, 1 - lower)));
    }

    public JsonObject ToJson()
    {
        JsonObject Target(TargetEstimate estimate) => new()
        {
            ["constraints"] = Strings(estimate.Target.Constraints),
            ["alpha"] = problem.HasTargets ? estimate.Target.Alpha : null,
            ["beta"] = problem.HasTargets ? JsonTables.Number(estimate.Target.Beta) : null,
            ["failure_probability"] = JsonTables.Number(estimate.FailureProbability),
            ["failure_probability_interval"] = Ends(estimate.Interval),
            ["drivers"] = Named(Drivers(estimate)),
            ["achieved_beta"] = JsonTables.Number(estimate.AchievedBeta),
            ["design_points"] = JsonTables.Array(estimate.DesignPoints.Select(Point)),
        };

        return new JsonObject
        {
            ["problem"] = problem.Name,
            ["variant"] = run.Plan.Variant,
            ["alpha"] = problem.HasTargets ? problem.Alpha : null,
            ["x"] = JsonTables.Array(Best.X.Select(JsonTables.Number)),
            ["design"] = problem.DesignJson(Best.X),
            ["units"] = problem.UnitsJson(),
            ["objective"] = JsonTables.Number(Best.Objective),
            ["objective_interval"] = Ends(Best.ObjectiveInterval),
            ["reliability"] = JsonTables.Number(Best.Reliability),
            ["reliability_interval"] = Ends(Best.ReliabilityInterval),
            ["feasible"] = Best.Feasible,
            ["confidence"] = Best.Confidence,
            ["binding_constraints"] = Strings(Best.BindingConstraints),
            ["evaluations"] = run.Evaluations.Count,
            ["failed"] = Crashes,
            ["pending"] = run.Pending.Count,
            ["spent"] = Spending.Spent,
            ["budget"] = Spending.Allowed,
            ["verdict"] = Best.Verdict?.ToString().ToLowerInvariant(),
            ["evidence"] = Best.Evidence,
            ["calls"] = new JsonObject(Spending.Calls.Select(made => KeyValuePair.Create(made.Key, (JsonNode?)made.Value))),
            ["targets"] = JsonTables.Array(Estimates.Select(Target)),
            ["warnings"] = Strings(run.WarningsOn(Best)),
            ["start"] = Start() is { } start
                ? new JsonObject
                {
                    ["x"] = JsonTables.Array(start.X.Select(JsonTables.Number)),
                    ["design"] = problem.DesignJson(start.X),
                    ["objective"] = JsonTables.Number(start.Objective),
                    ["gain"] = JsonTables.Number(start.Gain),
                    ["failure_probabilities"] = JsonTables.Array(start.Failures.Select(JsonTables.Number)),
                }
                : null,
            ["stopped"] = Best.Stopped?.ToString().ToLowerInvariant(),
            ["optimality_gap"] = JsonTables.Number(Best.OptimalityGap ?? double.NaN),
            ["cost"] = Spending.Cost,
        };
    }

    private static JsonObject Point(DesignPoint point) => new()
    {
        ["u"] = Named(point.U.Select(input => (input.Key, input.Value))),
        ["beta"] = JsonTables.Number(point.Beta),
        ["importance"] = Named(point.Importance.Select(input => (input.Key, input.Value))),
        ["share"] = JsonTables.Number(point.Share),
    };

    private static JsonArray Strings(IEnumerable<string> texts) => JsonTables.Array(texts.Select(text => JsonValue.Create(text)));

    private static JsonObject Named(IEnumerable<(string Name, double Value)> numbers) =>
        new(numbers.Select(number => KeyValuePair.Create(number.Name, JsonTables.Number(number.Value))));

    private static JsonArray? Ends(Interval? interval) =>
        interval is var (lower, upper) && !double.IsNaN(lower) ? [JsonTables.Number(lower), JsonTables.Number(upper)] : null;
}

/// <summary>The design that the problem gives as its <c>start</c>.</summary>
/// <param name="X">Its variables.</param>
/// <param name="Objective">Its objective.</param>
/// <param name="Gain">By how much the answer is better; negative if it is worse.</param>
/// <param name="Failures">Its probability of failure for each target.</param>
internal sealed record PresentDesign(IReadOnlyList<double> X, double Objective, double Gain, IReadOnlyList<double> Failures);
