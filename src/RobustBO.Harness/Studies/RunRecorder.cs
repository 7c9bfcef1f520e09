using RobustBO.Harness.Compatibility.Studies;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Makes one run's calls, and keeps the rows.</summary>
internal sealed class RunRecorder(ProblemDefinition definition, Algorithm algorithm, int seed)
{
    private readonly Problem problem = algorithm.ViewOf(definition);
    private readonly List<CallRow> calls = [];
    private readonly List<EvaluationRow> evaluations = [];
    private readonly List<ProgressRow> progress = [];
    private readonly Dictionary<int, CallRow> latest = [];
    private int objectiveEvaluations;
    private int constraintEvaluations;

    public StudyRules Rules { get; } = FirstFormatStudy.RulesFor(definition);

    public Budget Budget => field ??= new(problem);

    /// <summary>The latest call's.</summary>
    public int Step => calls is [.., var last] ? last.Step : 0;

    /// <summary>A variant keeps to its budget. Any other algorithm is stopped there, whether or not it would stop.</summary>
    public Request? Admit(Request request, int nextStep) =>
        algorithm.Variant is null ? new Admission(problem, Budget, calls).Admit(request, Step, nextStep) : request;

    /// <summary>A crashed call is recorded and charged like any other.</summary>
    public CallRow Evaluate(Request request, CancellationToken cancellation)
    {
        Budget.Charge(request);
        var simulator = problem.Structure.IndexOf(request.Function);
        if (request.Step > 0)
        {
            objectiveEvaluations += problem.Structure.SimulatorsOf(0).Contains(simulator) ? 1 : 0;
            constraintEvaluations += problem.Structure.ConstraintsOn(simulator);
        }

        var (declared, inputs) = (problem.Structure.Simulators[simulator], request.Inputs);
        var outcomes = Rules.Call(request, algorithm.SeesStructure(definition.Problem), cancellation);
        var error = Array.Find(outcomes, outcome => outcome.Error is not null).Error;
        calls.Add(latest[simulator] = new CallRow
        {
            Problem = definition.Name,
            Variant = algorithm.Name,
            Seed = seed,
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

    /// <summary>The row for the latest step, without its true columns.</summary>
    public ProgressRow Describe(Recommendation answer) => Spent() with
    {
        X = answer.X.Count == problem.Design.Count
            ? [.. answer.X]
            : throw new InvalidOperationException("A recommendation has the wrong number of design variables."),
        PredictedObjective = Finite(answer.Objective),
        PredictedReliability = Finite(answer.Reliability),
    };

    public void Add(ProgressRow row) => progress.Add(row);

    /// <param name="truth">Of the answer's design; null if the run is not scored.</param>
    public RunTrace Succeeded(Recommendation answer, TrueValues? truth, double seconds) => Trace(new RunRow(progress[^1])
    {
        Status = Status.Ok,
        Seconds = seconds,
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
        Verdict = answer.Verdict?.ToString().ToLowerInvariant(),
        ObjectiveCovered = truth?.ObjectiveIsCovered(answer),
        ReliabilityCovered = truth?.ReliabilityIsCovered(answer),
    });

    public RunTrace Failed(Exception error, double seconds) => Trace(
        new RunRow(Spent()) { Status = Status.Failed, Seconds = seconds, Error = $"{error.GetType().Name}: {error.Message}" });

    private ProgressRow Spent() => new()
    {
        Problem = definition.Name,
        Variant = algorithm.Name,
        Seed = seed,
        Step = Step,
        ObjectiveEvaluations = objectiveEvaluations,
        ConstraintEvaluations = constraintEvaluations,
        Cost = Budget.Cost,
        Calls = Budget.Calls,
    };

    private RunTrace Trace(RunRow run) => new RunTrace(
        run with { FailedEvaluations = calls.Count(row => row.Status == Status.Failed) },
        evaluations, progress, calls, Rules.Digested).Sealed();

    // The values of the functions that this call completes: those whose other simulators were last run for the same point.
    private IEnumerable<EvaluationRow> Completed(CallRow call, int simulator)
    {
        var structure = problem.Structure;
        bool IsAtHand(int other) => other == simulator
            || (latest.GetValueOrDefault(other) is { } last && problem.LeadsTo(other, call.X, call.U, last.Inputs));
        foreach (var (index, function) in problem.Functions.Index())
        {
            var needed = structure.SimulatorsOf(index).ToList();
            if (!needed.Contains(simulator) || !needed.TrueForAll(IsAtHand))
                continue;

            var outcome = Outcome.Of(structure.ValueAt(index, call.X, call.U, other => latest[other].Outputs));
            yield return new EvaluationRow
            {
                Problem = definition.Name,
                Variant = algorithm.Name,
                Seed = seed,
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

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
