using RobustBO.Harness.Execution;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Evaluates one run's requests, charges them, and keeps the rows.</summary>
internal sealed class RunRecorder(ProblemDefinition definition, RunKey key)
{
    private readonly Dictionary<string, double> costs = definition.Problem.Functions.ToDictionary(f => f.Name, f => f.Cost);
    private readonly List<EvaluationRow> evaluations = [];
    private readonly List<ProgressRow> progress = [];
    private (Evaluator Evaluator, EvaluationRow Row, Outcome[] Outcomes)? lastCall;
    private int objectiveCalls;
    private int constraintCalls;
    private double cost;

    /// <summary>The evaluations that count against the budget.</summary>
    public int Spent => ProgressRow.Spent(definition.Problem.Constraints.Count, objectiveCalls, constraintCalls);

    public int Count => evaluations.Count;

    /// <summary>A failed evaluation is recorded and charged like any other.</summary>
    public EvaluationRow Evaluate(Request request, CancellationToken cancellation)
    {
        if (request.X.Count != definition.Problem.Design.Count || request.U.Count != definition.Problem.Uncertain.Count)
            throw new InvalidOperationException("A request has the wrong number of inputs.");

        var (evaluator, output) = definition.Locate(request.Function);
        var row = new EvaluationRow
        {
            Problem = key.Problem,
            Variant = key.Variant,
            Seed = key.Seed,
            Step = request.Step,
            Function = request.Function,
            X = [.. request.X],
            U = [.. request.U],
        };
        var (value, error) = Call(evaluator, row, cancellation)[output];
        evaluations.Add(row with { Value = Finite(value), Status = error is null ? Status.Ok : Status.Failed, Error = error });
        if (request.Step > 0)
            Charge(request.Function);
        return evaluations[^1];
    }

    /// <summary>The row for a step, without its true columns.</summary>
    public ProgressRow Describe(int step, Recommendation answer) => new()
    {
        Problem = key.Problem,
        Variant = key.Variant,
        Seed = key.Seed,
        Step = step,
        ObjectiveEvaluations = objectiveCalls,
        ConstraintEvaluations = constraintCalls,
        Cost = cost,
        X = answer.X.Count == definition.Problem.Design.Count
            ? [.. answer.X]
            : throw new InvalidOperationException("A recommendation has the wrong number of design variables."),
        PredictedObjective = Finite(answer.Objective),
        PredictedReliability = Finite(answer.Reliability),
    };

    public void Add(ProgressRow row) => progress.Add(row);

    public RunTrace Succeeded(Recommendation answer, double seconds)
    {
        var last = progress[^1];
        return Trace(Ending(Status.Ok, seconds) with
        {
            X = last.X,
            PredictedObjective = last.PredictedObjective,
            PredictedReliability = last.PredictedReliability,
            Objective = last.Objective,
            Reliability = last.Reliability,
            Regret = last.Regret,
            Distance = last.Distance,
            BestRegret = last.BestRegret,
            BestDistance = last.BestDistance,
            BestObjective = last.BestObjective,
            FeasibleFound = answer.Feasible,
            Confidence = answer.Confidence,
            ObjectiveLow = Finite(answer.ObjectiveInterval?.Lower),
            ObjectiveHigh = Finite(answer.ObjectiveInterval?.Upper),
            ReliabilityLow = Finite(answer.ReliabilityInterval?.Lower),
            ReliabilityHigh = Finite(answer.ReliabilityInterval?.Upper),
            BindingConstraints = [.. answer.BindingConstraints],
            CorrelationPairs = [.. answer.ConstraintCorrelations.Select(link => $"{link.First}~{link.Second}")],
            Correlations = [.. answer.ConstraintCorrelations.Select(link => link.Rho)],
            NuggetRaised = answer.NuggetRaised,
        });
    }

    public RunTrace Failed(Exception error, double seconds) =>
        Trace(Ending(Status.Failed, seconds) with { Error = $"{error.GetType().Name}: {error.Message}" });

    private RunRow Ending(string status, double seconds) => new()
    {
        Problem = key.Problem,
        Variant = key.Variant,
        Seed = key.Seed,
        Status = status,
        Step = evaluations.LastOrDefault()?.Step ?? 0,
        ObjectiveEvaluations = objectiveCalls,
        ConstraintEvaluations = constraintCalls,
        Cost = cost,
        FailedEvaluations = evaluations.Count(row => row.Status == Status.Failed),
        Seconds = seconds,
    };

    private RunTrace Trace(RunRow run) => new RunTrace(run, evaluations, progress).Sealed();

    // A simulator with several outputs is called once for consecutive requests at one point.
    private Outcome[] Call(Evaluator evaluator, EvaluationRow row, CancellationToken cancellation)
    {
        if (lastCall is not var (previous, at, _) || previous != evaluator || !at.X.SequenceEqual(row.X)
            || !at.U.SequenceEqual(row.U))
            lastCall = (evaluator, row, evaluator.Call(row.X, row.U, cancellation));
        return lastCall.Value.Outcomes;
    }

    private void Charge(string function)
    {
        cost += costs[function];
        if (function == ProblemFunction.ObjectiveName)
            objectiveCalls++;
        else
            constraintCalls++;
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
