namespace RobustBO;

/// <summary>The initial design of <c>auto</c>, less a point for each call that has already succeeded.</summary>
internal sealed class AutoOpening(Run run, DesignSpace space, Auto.Plan plan)
{
    private readonly Problem problem = run.Problem;

    /// <summary>Each call, with the least id that it may have.</summary>
    public IEnumerable<(int Id, Auto.Call Call)> Calls(Auto.Call[] earlier)
    {
        var simulators = Auto.ProblemModule.calledSimulators(plan.Problem);
        int Missing(int simulator) => Math.Max(0, Size(simulator)
            - run.Ledger.Calls.Count(call => call.Simulator == simulator && call.Outputs.Any(double.IsFinite)));

        if (problem.Calls is null && space.IsPlain && !problem.Uncertain.Any(variable => variable.DependsOnDesign)
            && problem.Simulators.All(simulator => simulator.Approximates is null))
            return simulators.Length == 0 ? [] : Shared(simulators.Max(Missing));

        var hasStart = problem.Design.Any(variable => variable.Start is not null);
        var present = hasStart ? space.ToUnit([.. problem.Design.Select(variable => variable.Present)]) : [];
        Auto.Call[] Of(int simulator) => problem is { Calls: not null, GivenInitial: null } && Auto.Opening.ignoresDesign(plan.Problem, simulator)
                ? Auto.Opening.tails(plan, earlier, simulator)
                : Auto.Opening.spread(plan, present, run.Seed, simulator, Missing(simulator));
        return simulators.SelectMany(simulator => Auto.Opening.thinned(plan.Problem, earlier, Of(simulator)).Index())
            .OrderBy(call => call.Index).Take(problem.Calls ?? int.MaxValue).Select(call => (0, Exactly(call.Item, present)));
    }

    /// <summary>A call that no model chose.</summary>
    public static Auto.Call Unplanned(
        Problem problem, DesignSpace space, Auto.Purpose purpose, int simulator, Request request) => new(
        simulator, purpose, request.X.Count == 0 ? [] : space.ToUnit(request.X), z: [], [.. request.X, .. request.U],
        problem.ModelInputs[simulator].Encode(request.Inputs), outputs: [], forecasts: [], promised: []);

    private int Size(int simulator) => problem switch
    {
        { Calls: null } => problem.Initial,
        { Calls: { } calls, GivenInitial: { } given } when given * problem.Structure.Simulators.Count <= calls => given,
        _ => Auto.Opening.size(plan.Problem, simulator),
    };

    // Under a budget every variant opens with the same points, so that runs compare in pairs. A call has the id of the first
    // function that needs it.
    private IEnumerable<(int, Auto.Call)> Shared(int points) =>
        from point in InitialDesign.Of(problem, run.Seed, points, run.Ledger.NextId).Chunk(problem.Functions.Count)
        from need in point
            .SelectMany((request, function) =>
                problem.Structure.SimulatorsOf(function).Select(s => (Request: request, Simulator: s)))
            .DistinctBy(need => need.Simulator)
        select (need.Request.Id, At(need.Simulator, need.Request.X, need.Request.U));

    // The present design is run as the user wrote it, without the rounding of a trip through the unit box.
    private Auto.Call Exactly(Auto.Call call, double[] present)
    {
        if (!ReferenceEquals(call.Design, present))
            return call;
        var x = problem.GivenDesign(problem.Design.Select(variable => variable.Present));
        return At(call.Simulator, x, problem.Copula.FromNormal(x, call.Z));
    }

    private Auto.Call At(int simulator, IReadOnlyList<double> x, IReadOnlyList<double> u) => Unplanned(
        problem, space, Auto.Purpose.Initial, simulator,
        new Request(0, 0, "", x, u) { Inputs = problem.GivenAt(simulator, x, u) });
}
