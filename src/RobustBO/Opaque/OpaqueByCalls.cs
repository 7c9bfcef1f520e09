using System.Text.Json;

namespace RobustBO;

/// <summary>
/// The paper's method on a problem with simulators or a cap on calls. It still sees only opaque functions; each of its requests
/// is answered from the calls that the function needs, and no call is made twice.
/// </summary>
internal sealed class OpaqueByCalls : IMethod
{
    /// <summary>Steps in a row that may need no new call, before the run is taken to be over.</summary>
    private const int MostFreeSteps = 200;

    private readonly Problem problem;
    private readonly Problem opaque;
    private readonly Variant variant;
    private readonly int seed;
    private readonly OpaqueMethod inner;
    private readonly CallLedger ledger;

    /// <summary>The place in the ledger of the last call of a simulator at some inputs.</summary>
    private readonly Dictionary<Site, int> places = [];

    /// <summary>The method's requests that wait for each call; null when they may have changed.</summary>
    private ILookup<Site, Request>? needs;
    private int placed;

    public OpaqueByCalls(Problem problem, Variant variant, int seed, OptimizerOptions options)
    {
        (this.problem, this.variant, this.seed, ledger) = (problem, variant, seed, new CallLedger(problem));
        var initial = InitialOf(problem);
        var budget = problem.Calls is null || Structure.Simulators.Count == 0 ? problem.Budget : Limits.Budget;
        opaque = problem.Rebuilt([], [.. problem.Functions.Select(f => f.Declared(null))], initial: initial, budget: budget);
        inner = new OpaqueMethod(opaque, variant, seed, options);
    }

    public IReadOnlyList<Request> Pending => ledger.Pending;

    public IReadOnlyList<Evaluation> Evaluations => ledger.Evaluations;

    public IReadOnlyDictionary<string, TimeSpan> Timings => inner.Timings;

    /// <summary>The method pays for the functions that it asks for, whatever else their calls give.</summary>
    public int BudgetSpent => opaque.Structure.PriceOf(inner.Evaluations);

    private Structure Structure => problem.Structure;

    private bool IsSpent => Structure.Simulators.Count > 0 && ledger.Entries.Count(entry => entry.Requested) >= problem.Calls;

    /// <summary>The points of the initial design, which leaves half of a cap on calls unless its size is given.</summary>
    public static int InitialOf(Problem problem)
    {
        var share = problem.Calls / Math.Max(1, problem.Structure.Simulators.Count);
        return problem.GivenInitial <= share ? problem.Initial : Math.Clamp(share / 2 ?? int.MaxValue, 2, problem.Initial);
    }

    public IReadOnlyList<Request> AskAhead()
    {
        var calls = CallsFor(inner.Pending);
        for (var step = 0; calls.Count == 0 && !IsSpent && step < MostFreeSteps
            && inner.AskAhead() is { Count: > 0 } asked; step++)
            calls = CallsFor(asked);
        return calls;
    }

    public void Tell(Request request, IReadOnlyList<double>? outputs, bool replaces)
    {
        if (!ledger.Answer(request, outputs, replaces))
            return;
        if (replaces)
        {
            needs = null;
            PassOn([.. inner.Pending, .. inner.Evaluations.Select(known => known.Request)]);
            return;
        }

        needs ??= inner.Pending
            .SelectMany(asked => SimulatorsOf(asked).Select(simulator => (Site: SiteOf(simulator, asked), Request: asked)))
            .ToLookup(need => need.Site, need => need.Request);
        PassOn([.. needs[SiteOf(Structure.IndexOf(request.Function), request)]]);
    }

    public void Import(Request call, IReadOnlyList<double> outputs)
    {
        var (request, simulator, _, _) = ledger.Import(call, step: 0, outputs);
        foreach (var (index, function) in problem.Functions.Index().Where(_ => request.X.Count > 0))
        {
            var point = new Request(0, 0, function.Name, request.X, request.U);
            if (Structure.SimulatorsOf(index).DefaultIfEmpty(simulator).Contains(simulator) && ValueOf(point) is { } value)
                inner.Import(point, [value]);
        }
    }

    public Recommendation Answer(bool thorough) => inner.Answer(thorough).Counting(ledger.Counts);

    public string Save() => StateFormat.Write(new State(
        StateFormat.NewestVersion, StateFormat.Describe(problem), variant.Name, variant.Settings, seed, ledger.Save(),
        JsonElement.Parse(inner.Save())));

    public void Restore(string state)
    {
        // A run of version 1 that is continued under a cap on calls: each of its evaluations was a call.
        if (StateFormat.VersionOf(state) == 1)
        {
            inner.Restore(state);
            ledger.Restore(StateFormat.Parse<SavedState>(state).Requests.Select(call => new CallLedger.Saved(
                call.Id, call.Step, call.Function, call.X, call.U, [.. call.X, .. call.U], call.Requested,
                call.Value is { } value ? [value] : null)));
            return;
        }

        var saved = StateFormat.Parse<State>(state);
        inner.Restore(saved.Functions.GetRawText());
        ledger.Restore(saved.Calls);
    }

    private IEnumerable<int> SimulatorsOf(Request request) => Structure.SimulatorsOf(IndexOf(request));

    private int IndexOf(Request request) =>
        problem.Functions.Select(function => function.Name).ToList().IndexOf(request.Function);

    private CallLedger.Entry? Find(int simulator, Request request)
    {
        for (; placed < ledger.Entries.Count; placed++)
            places[new Site(ledger.Entries[placed].Simulator, ledger.Entries[placed].Request.Inputs)] = placed;
        return places.TryGetValue(SiteOf(simulator, request), out var place) ? ledger.Entries[place] : null;
    }

    private Site SiteOf(int simulator, Request request) => new(simulator, Structure.InputsAt(simulator, request.X, request.U));

    private double? ValueOf(Request request) =>
        SimulatorsOf(request).All(simulator => Find(simulator, request)?.Outputs is not null)
        ? Structure.ValueAt(IndexOf(request), request.X, request.U, simulator => Find(simulator, request)!.Outputs!)
        : null;

    private List<Request> CallsFor(IReadOnlyList<Request> requests)
    {
        var calls = new List<Request>();
        foreach (var request in requests)
        {
            foreach (var simulator in SimulatorsOf(request).Where(simulator => !IsSpent && Find(simulator, request) is null))
            {
                var inputs = Structure.InputsAt(simulator, request.X, request.U);
                var name = Structure.Simulators[simulator].Name;
                calls.Add(new Request(ledger.NextId, request.Step, name, request.X, request.U) { Inputs = inputs });
                ledger.Add(calls[^1], requested: true);
            }
        }

        PassOn(requests);
        needs = null;
        return calls;
    }

    private void PassOn(IReadOnlyList<Request> requests)
    {
        foreach (var request in requests)
            inner.Tell(request, ValueOf(request) is { } value ? [value] : null, replaces: true);
    }

    /// <summary>A simulator at some inputs.</summary>
    private readonly record struct Site(int Simulator, IReadOnlyList<double> Inputs)
    {
        public bool Equals(Site other) => Simulator == other.Simulator && Inputs.SequenceEqual(other.Inputs);

        public override int GetHashCode() => Inputs.Aggregate(Simulator, HashCode.Combine);
    }

    /// <summary>Its property names are the format, and must not change. Functions is the state of the method itself.</summary>
    private sealed record State(
        int FormatVersion, string[] Problem, string Variant, IReadOnlyDictionary<string, string> Settings, int Seed,
        CallLedger.Saved[] Calls, JsonElement Functions);
}
