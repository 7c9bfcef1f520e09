namespace RobustBO;

/// <summary>
/// A run as the paper sees it: evaluations of opaque functions. It keeps where they were asked for. Their values are worked out
/// from the ledger's calls, and no call is made twice.
/// </summary>
internal sealed class OpaqueView
{
    private readonly Run run;
    private readonly Structure structure;
    private readonly Coordinates coordinates;
    private readonly List<Demand> demands = [];

    /// <summary>The places in the ledger of the calls at each site, and the evaluations of each function there.</summary>
    private readonly Dictionary<CallSite, List<int>> places = [];
    private readonly Dictionary<(int Function, CallSite Site), int> visits = [];
    private int placed;

    public OpaqueView(Run run)
    {
        var problem = run.Problem;
        var isCapped = problem.Calls is not null && problem.Structure.Simulators.Count > 0;
        Problem = problem.Opaque.With(initial: problem.OpaqueInitial, budget: isCapped ? Limits.Budget : problem.Budget)
            .WithCost(null);
        (this.run, structure, coordinates) = (run, problem.Structure, new Coordinates(problem));
        Budget = new Budget(Problem, run.Variant.CostBudget);
    }

    public Problem Problem { get; }

    /// <summary>The paper pays for the functions that it asks for, whatever else their calls give.</summary>
    public Budget Budget { get; }

    /// <summary>Every evaluation in the order in which it was asked for.</summary>
    public IReadOnlyList<Demand> Demands => demands;

    /// <summary>Whether the cap on calls has been reached, or the cap on cost cannot pay for a call that is needed.</summary>
    public bool IsAtCap => HasNoCallLeft || (run.Problem.Cost is not null && structure.Simulators.Count > 0
        && (!structure.Simulators.Index().Any(simulator => run.Budget.Covers(simulator.Index))
            || Wanted.Any(need => !run.Budget.Covers(need.Site.Simulator))));

    private bool HasNoCallLeft =>
        structure.Simulators.Count > 0 && run.Problem.Calls is not null && run.Budget.Calls >= run.Budget.Allowed;

    /// <summary>The calls that the evaluations need and the ledger lacks.</summary>
    private IEnumerable<(Request Request, CallSite Site)> Wanted =>
        from demand in demands
        where ValueOf(demand) is null
        from site in demand.Sites
        where CallAt(site, 0) is null
        select (demand.Request, site);

    /// <summary>The values so far, with the objective turned to be minimised.</summary>
    public Paper.Observation[] Observations() =>
    [
        .. from demand in demands
           where ValueOf(demand) is not null
           select new Paper.Observation(
               demand.Query.Function, demand.Query.Point, demand.Value * (demand.Query.Function == 0 ? Problem.Sign : 1)),
    ];

    public void Add(Request request, bool requested)
    {
        var function = Problem.Structure.IndexOf(request.Function);
        Require.That(
            function >= 0 && request.X.Count == Problem.Design.Count && request.U.Count == Problem.Uncertain.Count,
            "An evaluation does not fit the problem.");
        var point = coordinates.ToUnit(request);
        Require.That(point.All(unit => Math.Abs(unit) < 1e6), "An input is not finite, or is a million ranges out of bounds.");
        CallSite[] sites = [.. structure.SimulatorsOf(function).Select(simulator => SiteOf(simulator, request))];
        var visit = sites.Length == 0 ? 0 : visits[(function, sites[0])] = visits.GetValueOrDefault((function, sites[0]), -1) + 1;
        demands.Add(new Demand(request, requested, new Paper.Query(function, point), sites, visit));
        if (requested)
            Budget.Charge(request);
    }

    /// <summary>Adds each function whose value that call completes.</summary>
    public void Import(Evaluation call)
    {
        var (request, designs) = (call.Request, Problem.Design.Count);
        if (request.X.Count == 0 && call.Simulator < run.Problem.Simulators.Count)
            return;
        var (x, u) = request.X.Count > 0 ? (request.X, request.U) : (request.Inputs.Take(designs), request.Inputs.Skip(designs));
        foreach (var (index, function) in Problem.Functions.Index())
        {
            var (point, needed) = (new Request(0, request.Step, function.Name, x, u), structure.SimulatorsOf(index).ToList());
            if ((needed.Count == 0 || needed.Remove(call.Simulator))
                && needed.TrueForAll(other => CallAt(SiteOf(other, point), int.MaxValue) is { IsPending: false }))
            {
                Add(point, requested: false);
            }
        }
    }

    /// <summary>Issues the calls that are wanted, up to the first that the caps forbid.</summary>
    public List<Request> IssueCalls()
    {
        var calls = new List<Request>();
        foreach (var (request, site) in Wanted.TakeWhile(need => !HasNoCallLeft && run.Budget.Covers(need.Site.Simulator)))
        {
            var (id, name) = (run.Ledger.NextId, structure.Simulators[site.Simulator].Name);
            calls.Add(run.Issue(new Request(id, request.Step, name, request.X, request.U) { Inputs = site.Inputs }));
        }

        return calls;
    }

    /// <summary>Null while a call that it needs is pending.</summary>
    public double? ValueOf(Demand demand)
    {
        if (demand.KnownAt == run.Ledger.Corrections)
            return demand.Value;
        var calls = Array.ConvertAll(demand.Sites, site => CallAt(site, demand.Visit));
        if (!Array.TrueForAll(calls, call => call is { IsPending: false }))
            return null;
        var value = structure.ValueAt(
            demand.Query.Function, demand.Request.X, demand.Request.U, s => calls.First(call => call!.Simulator == s)!.Outputs);
        (demand.KnownAt, demand.Value) = (run.Ledger.Corrections, double.IsFinite(value) ? value : double.NaN);
        return demand.Value;
    }

    // The ledger may hold the call before its rounding, as that of an import does.
    private CallSite SiteOf(int simulator, Request point)
    {
        var exact = new CallSite(simulator, structure.InputsAt(simulator, point.X, point.U));
        return CallAt(exact, 0) is null ? new CallSite(simulator, run.Problem.GivenAt(simulator, point.X, point.U)) : exact;
    }

    // Imports may repeat a site. Then a function's first evaluation there has the first call, and so on.
    private Evaluation? CallAt(CallSite site, int visit)
    {
        for (var calls = run.Ledger.Calls; placed < calls.Count; placed++)
        {
            var made = new CallSite(calls[placed].Simulator, calls[placed].Request.Inputs);
            (places[made] = places.GetValueOrDefault(made) ?? []).Add(placed);
        }

        return places.TryGetValue(site, out var found) ? run.Ledger.Calls[found[Math.Min(visit, found.Count - 1)]] : null;
    }

    /// <summary>One function at one point, with the calls that its value needs.</summary>
    internal sealed record Demand(Request Request, bool Requested, Paper.Query Query, CallSite[] Sites, int Visit)
    {
        /// <summary>Its value, as it was after that many of the ledger's corrections; −1 before it is known.</summary>
        public int KnownAt { get; set; } = -1;

        public double Value { get; set; }
    }

    /// <summary>A simulator at some inputs.</summary>
    internal readonly record struct CallSite(int Simulator, IReadOnlyList<double> Inputs)
    {
        public bool Equals(CallSite other) => Simulator == other.Simulator && Inputs.SequenceEqual(other.Inputs);

        public override int GetHashCode() => Inputs.Aggregate(Simulator, HashCode.Combine);
    }
}
