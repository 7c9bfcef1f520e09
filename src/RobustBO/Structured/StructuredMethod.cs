using System.Diagnostics;

namespace RobustBO;

/// <summary>The method of <c>auto</c>: outputs are modelled, formulas are computed, and a claim is confirmed.</summary>
internal sealed class StructuredMethod : IMethod
{
    private readonly Problem problem;
    private readonly Variant variant;
    private readonly int seed;
    private readonly DesignSpace space;
    private readonly Lazy<Auto.Plan> plan;
    private readonly CallLedger ledger;

    /// <summary>Why each of the ledger's calls was made, and what was expected of it.</summary>
    private readonly List<Auto.Call> intents = [];
    private readonly OrderedDictionary<string, TimeSpan> timings = IMethod.NewTimings();

    private Auto.Memory memory = new(step: -1, [], []);
    private int quietSteps;
    private Auto.Situation? situation;

    public StructuredMethod(Problem problem, Variant variant, int seed, int threads)
    {
        (this.problem, this.variant, this.seed, space, ledger) = (problem, variant, seed, new(problem.Design), new(problem));
        plan = new(() => AutoPlan.Of(problem, space, variant, seed, threads));
    }

    public IReadOnlyList<Request> Pending => ledger.Pending;

    public IReadOnlyList<Evaluation> Evaluations => ledger.Evaluations;

    public IReadOnlyDictionary<string, TimeSpan> Timings => new OrderedDictionary<string, TimeSpan>(timings);

    public Review? Review => Models is { } models ? new Review(problem, space, ledger.Entries, Situation, models) : null;

    private Auto.Situation Situation => situation ??= Auto.SituationModule.make(
        plan.Value,
        [.. intents.Zip(ledger.Entries, (call, entry) => Auto.CallModule.answered(entry.Outputs ?? [], call))], memory);

    private Auto.Models? Models => Timed("fit", () => Situation.Models.Value)?.Value;

    private Auto.Resource[] Budget => AutoPlan.Budget(problem, variant, ledger.Entries);

    public IReadOnlyList<Request> AskAhead()
    {
        var opening = memory.Step < 0 ? Open() : [];
        if (opening.Count > 0 || Auto.Budget.isSpent(plan.Value.Problem, Budget))
            return opening;

        _ = Models;
        var decision = Timed("design search", () => Auto.Step.decide(Situation, Budget, quietSteps >= IMethod.QuietStepsToStop));
        if (decision.Calls.Length == 0)
            return [];
        quietSteps = decision.Gain < variant.StopTolerance ? quietSteps + 1 : double.IsNaN(decision.Gain) ? quietSteps : 0;
        memory = decision.Memory;
        return [.. decision.Calls.Select(call => Issue(ledger.NextId, call))];
    }

    public void Tell(Request request, IReadOnlyList<double>? outputs, bool replaces)
    {
        if (ledger.Answer(request, outputs, replaces))
            situation = null;
    }

    public void Import(Request call, IReadOnlyList<double> outputs)
    {
        var entry = ledger.Import(call, Math.Max(0, memory.Step), outputs);
        intents.Add(Unplanned(Auto.Purpose.Imported, entry.Simulator, entry.Request));
        situation = null;
    }

    public Recommendation Answer(bool thorough)
    {
        if (Models is not { } models)
            return Answers.Unknown(problem, variant, ledger);
        var answer = thorough
            ? Timed("recommendation", () => Auto.AnswerModule.final(Situation, models, Budget))
            : Timed("incumbent", () => Auto.AnswerModule.quick(Situation, models));
        return new Answers(problem, variant, ledger, Situation, models).Of(answer, space.FromUnit(answer.X), thorough);
    }

    public string Save() => StateFormat.Write(new SavedRun(
        StateFormat.NewestVersion, StateFormat.Describe(problem), variant.Name, variant.Settings, seed, memory.Step, quietSteps,
        ledger.Save(), [.. intents.Select(SavedRun.Intent.Of)], [.. memory.Fits.Select(SavedRun.Model.Of)], memory.Leads));

    public void Restore(string state)
    {
        var saved = StateFormat.Parse<SavedRun>(state);
        ledger.Restore(saved.Calls);
        Require.That(saved.Intents.Length == saved.Calls.Length, "The calls do not fit their purposes.");
        Require.That(saved.Leads.All(lead => lead?.Length == space.Levels.Length), "A lead has the wrong size.");
        intents.AddRange(saved.Intents.Zip(ledger.Entries, (intent, entry) => intent.Restore(plan.Value.Problem, entry)));
        Auto.Fit[] fits = [.. saved.Models.Select(model => model.Restore(plan.Value.Problem, intents.Count))];
        (memory, quietSteps) = (new Auto.Memory(saved.Step, fits, saved.Leads), saved.QuietSteps);
    }

    /// <summary>The initial design, less a point for each call that has already succeeded.</summary>
    private List<Request> Open()
    {
        (memory, situation) = (new Auto.Memory(step: 0, [], []), null);
        var simulators = Auto.ProblemModule.usedSimulators(plan.Value.Problem);
        int Missing(int simulator) => Math.Max(0, Size(simulator, simulators.Length)
            - ledger.Entries.Count(entry => entry.Simulator == simulator && entry.Outputs!.Any(double.IsFinite)));

        if (problem.Calls is null && space.IsPlain && !problem.Uncertain.Any(variable => variable.DependsOnDesign))
            return simulators.Length == 0 ? [] : SharedOpening(simulators.Max(Missing));

        var hasStart = problem.Design.Any(variable => variable.Start is not null);
        var present = hasStart ? space.ToUnit([.. problem.Design.Select(variable => variable.Present)]) : [];
        var calls = simulators.SelectMany(simulator =>
            Auto.Opening.calls(plan.Value, present, seed, simulator, Missing(simulator)).Index());
        return [.. calls.OrderBy(call => call.Index).Select(call => Issue(ledger.NextId, Exactly(call.Item, present)))];
    }

    private int Size(int simulator, int simulators) => problem switch
    {
        { Calls: null } => problem.Initial,
        { Calls: { } calls, GivenInitial: { } given } when given * simulators <= calls => given,
        _ => Auto.Opening.size(plan.Value.Problem, problem.Calls.Value, simulator),
    };

    // Under a budget every variant opens with the same points, so that runs compare in pairs. A call has the id of the first
    // function that needs it.
    private List<Request> SharedOpening(int points)
    {
        var (structure, requests) = (problem.Structure, new List<Request>());
        foreach (var point in InitialDesign.Of(problem, seed, points, ledger.NextId).Chunk(problem.Functions.Count))
        {
            var needs = point.SelectMany((request, function) =>
                structure.SimulatorsOf(function).Select(s => (Request: request, Simulator: s)));
            foreach (var (request, simulator) in needs.DistinctBy(need => need.Simulator))
            {
                var call = At(simulator, request.X, request.U);
                requests.Add(Issue(Math.Max(request.Id, ledger.NextId), Unplanned(Auto.Purpose.Initial, simulator, call)));
            }
        }

        return requests;
    }

    // The present design is run as the user wrote it, without the rounding of a trip through the unit box.
    private Auto.Call Exactly(Auto.Call call, double[] present)
    {
        if (!ReferenceEquals(call.Design, present))
            return call;
        double[] x = [.. problem.Design.Select(variable => variable.Present)];
        var u = problem.Copula.FromNormal(x, call.Z);
        return Unplanned(call.Purpose, call.Simulator, At(call.Simulator, x, u));
    }

    private Request At(int simulator, IReadOnlyList<double> x, IReadOnlyList<double> u) =>
        new(0, 0, "", x, u) { Inputs = problem.Structure.InputsAt(simulator, x, u) };

    private Auto.Call Unplanned(Auto.Purpose purpose, int simulator, Request request) => new(
        simulator, purpose, request.X.Count == 0 ? [] : space.ToUnit(request.X), z: [], [.. request.X, .. request.U],
        [.. request.Inputs], outputs: [], forecasts: [], promised: []);

    private Request Issue(int id, Auto.Call call)
    {
        var (name, designs) = (problem.Structure.Simulators[call.Simulator].Name, problem.Design.Count);
        var (x, u) = (call.Variables[..designs], call.Variables[designs..]);
        var request = new Request(id, memory.Step, name, x, u) { Inputs = [.. call.Inputs] };
        ledger.Add(request, requested: true);
        intents.Add(call);
        situation = null;
        return request;
    }

    private T Timed<T>(string stage, Func<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        var result = work();
        timings[stage] += Stopwatch.GetElapsedTime(start);
        return result;
    }
}
