using RobustBO.Harness.Execution;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Compatibility.Optimisation;

/// <summary>A folder of a format 1 problem, whose optimiser asks for one function at a time and sees no simulator.</summary>
internal sealed class FunctionView(ProblemDefinition definition) : CallView(definition)
{
    public override Problem Problem => Definition.PaperView;

    /// <summary>This view where the folder's plan and its problem call for it, and otherwise today's.</summary>
    public static CallView Of(ProblemDefinition definition, bool structured) =>
        !structured && definition.Conventions.HidesStructure ? new FunctionView(definition) : new CallView(definition);

    /// <summary>Whether a new folder may have this view. An external model can be asked for only as a simulator.</summary>
    public static bool IsOpenTo(ProblemDefinition definition) => definition.Conventions.Format == 1
        && !definition.Problem.Simulators.Any(model => definition.EvaluatorOf(model.Name) is ExternalEvaluator);

    /// <summary>The functions that do without an import's blank outputs; null if only whole calls will do.</summary>
    public static IEnumerable<CallRecord>? PartsOf(ProblemDefinition definition, CallRecord call) =>
        definition.Conventions.Format == 1 && call.HasPoint
            ? FunctionRecords.Of(definition.Problem, call).Where(value => !value.HasCrashed)
            : null;

    /// <summary>
    /// Imported calls and the formulas' values at their points, since only a point where every function is known can replace one
    /// of the initial design.
    /// </summary>
    public static IEnumerable<CallRecord> WithFormulas(ProblemDefinition definition, List<CallRecord> calls) => calls.Concat(calls
        .Where(call => call.HasPoint && definition.Conventions.Format == 1)
        .SelectMany(call => FunctionRecords.Exact(definition.Problem, call.X, call.U)).DistinctBy(value => value.Key));

    public override bool RunsPointsOnce(Variant variant) => true;

    public override bool CanUse(CallRecord record) => true;

    public override IEnumerable<CallRecord> Seen(CallRecord record) => FunctionRecords.Of(Definition.Problem, record);

    public override CallRecord RecordOf(Request request, IEnumerable<Outcome> outputs) =>
        CallRecord.Of(request, outputs) with { OfFunction = true };

    public override Evaluator EvaluatorOf(Request request) => Definition.Locate(request.Function).Evaluator;

    public override Outcome[] Compute(Request request, CancellationToken cancellation) =>
        [EvaluatorOf(request).Call(request.X, request.U, cancellation)[Definition.Locate(request.Function).Output]];

    // All the simulator's outputs are paid for, so all are kept.
    public override Request CallFor(Request request) => new(
        request.Id, request.Step, Definition.Problem.Structure.Simulators[Behind(request).Single()].Name, request.X, request.U);

    public override int CallsOf(int simulator, IEnumerable<Request> requests) => requests
        .Where(request => Behind(request).Contains(simulator))
        .DistinctBy(request => CallRecord.KeyOf("", request.Inputs)).Count();

    private IEnumerable<int> Behind(Request request) => FunctionRecords.SimulatorsOf(Definition.Problem, request.Function);
}
