using RobustBO.Harness.Execution;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Makes one run's calls, and keeps the rows.</summary>
/// <param name="problem">The view of the definition that the algorithm has.</param>
internal sealed class RunRecorder(ProblemDefinition definition, Problem problem, RunKey key)
{
    private readonly Structure structure = problem.Structure;
    private readonly List<CallRow> calls = [];
    private readonly List<EvaluationRow> evaluations = [];
    private readonly List<ProgressRow> progress = [];
    private readonly (IReadOnlyList<double> Inputs, Outcome[] Outcomes)?[] latest =
        new (IReadOnlyList<double>, Outcome[])?[problem.Structure.Simulators.Count];

    private (Evaluator Evaluator, Request At, Outcome[] Outcomes)? lastOpaqueCall;

    public CallMeter Meter { get; } = new(problem);

    /// <summary>A failed call is recorded and charged like any other.</summary>
    public CallRow Evaluate(Request request, CancellationToken cancellation)
    {
        Meter.Charge(request);
        var simulator = structure.IndexOf(request.Function);
        var (declared, inputs) = (structure.Simulators[simulator], request.Inputs);
        var outcomes = ReferenceEquals(problem, definition.Structured)
            ? definition.Call(request.Function, inputs, cancellation)
            : [CallOpaque(request, cancellation)];
        latest[simulator] = (inputs, outcomes);

        var error = Array.Find(outcomes, outcome => outcome.Error is not null).Error;
        calls.Add(new CallRow
        {
            Problem = key.Problem,
            Variant = key.Variant,
            Seed = key.Seed,
            Step = request.Step,
            Simulator = request.Function,
            Status = error is null ? Status.Ok : Status.Failed,
            Error = error,
            X = [.. request.X],
            U = [.. request.U],
            InputNames = [.. declared.Inputs],
            Inputs = [.. inputs],
            OutputNames = [.. declared.Outputs],
            Outputs = Array.ConvertAll(outcomes, outcome => Finite(outcome.Value) ?? double.NaN),
        });
        evaluations.AddRange(Completed(calls[^1], simulator));
        return calls[^1];
    }

    /// <summary>The row for a step, without its true columns.</summary>
    public ProgressRow Describe(int step, Recommendation answer) => new()
    {
        Problem = key.Problem,
        Variant = key.Variant,
        Seed = key.Seed,
        Step = step,
        ObjectiveEvaluations = Meter.ObjectiveEvaluations,
        ConstraintEvaluations = Meter.ConstraintEvaluations,
        Cost = Meter.Cost,
        Calls = Meter.Calls,
        X = answer.X.Count == problem.Design.Count
            ? [.. answer.X]
            : throw new InvalidOperationException("A recommendation has the wrong number of design variables."),
        PredictedObjective = Finite(answer.Objective),
        PredictedReliability = Finite(answer.Reliability),
    };

    public void Add(ProgressRow row) => progress.Add(row);

    /// <param name="truth">Of the answer's design; null if the run is not scored.</param>
    public RunTrace Succeeded(Recommendation answer, TrueValues? truth, double seconds)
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
            GradedRegret = last.GradedRegret,
            FailureRatio = last.FailureRatio,
            Verdict = answer.Verdict?.ToString().ToLowerInvariant(),
            ObjectiveCovered = truth?.ObjectiveIsCovered(answer),
            ReliabilityCovered = truth?.ReliabilityIsCovered(answer),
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
        Step = Meter.Step,
        ObjectiveEvaluations = Meter.ObjectiveEvaluations,
        ConstraintEvaluations = Meter.ConstraintEvaluations,
        Cost = Meter.Cost,
        Calls = Meter.Calls,
        FailedEvaluations = calls.Count(row => row.Status == Status.Failed),
        Seconds = seconds,
    };

    private RunTrace Trace(RunRow run) => new RunTrace(run, evaluations, progress, calls, definition.Format.IsFirst).Sealed();

    // The values of the functions that this call completes: those whose other simulators were last run for the same point.
    private IEnumerable<EvaluationRow> Completed(CallRow call, int simulator)
    {
        bool IsAtHand(int other) =>
            other == simulator || latest[other]?.Inputs.SequenceEqual(structure.InputsAt(other, call.X, call.U)) == true;
        foreach (var (index, function) in problem.Functions.Index())
        {
            var needed = structure.SimulatorsOf(index).ToList();
            if (!needed.Contains(simulator) || !needed.TrueForAll(IsAtHand))
                continue;

            var outcome = Outcome.Of(
                structure.ValueAt(index, call.X, call.U, other => Array.ConvertAll(latest[other]!.Value.Outcomes, o => o.Value)));
            yield return new EvaluationRow
            {
                Problem = key.Problem,
                Variant = key.Variant,
                Seed = key.Seed,
                Step = call.Step,
                Function = function.Name,
                X = call.X,
                U = call.U,
                Value = Finite(outcome.Value),
                Status = outcome.Error is null ? Status.Ok : Status.Failed,
                Error = outcome.Error is null ? null : call.Error ?? outcome.Error,
            };
        }
    }

    // A program that gives several opaque functions is run once for consecutive requests at one point.
    private Outcome CallOpaque(Request request, CancellationToken cancellation)
    {
        var (evaluator, output) = definition.Locate(request.Function);
        if (lastOpaqueCall is not var (previous, at, _) || previous != evaluator || !at.X.SequenceEqual(request.X)
            || !at.U.SequenceEqual(request.U))
            lastOpaqueCall = (evaluator, request, evaluator.Call(request.X, request.U, cancellation));
        return lastOpaqueCall.Value.Outcomes[output];
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
