namespace RobustBO.Harness.Studies.Live;

/// <summary>What an optimisation has used.</summary>
/// <param name="Calls">The calls that were made, by simulator. Retries count, and imports do not.</param>
/// <param name="Spent">Those calls in all, under a cap on calls; otherwise the evaluations that count against the budget.</param>
/// <param name="Allowed">The cap, or the budget.</param>
internal sealed record Spending(IReadOnlyDictionary<string, int> Calls, int Spent, int Allowed)
{
    public static Spending Of(Optimization run)
    {
        var (problem, structure) = (run.Problem, run.Definition.Structured.Structure);
        List<Request> made = [.. run.Evaluations.Where(done => done.Requested).Select(done => done.Request)];
        int Count(int simulator) => run.SeesFunctions
            ? made.Where(request => FunctionRecords.SimulatorsOf(run.Definition.Structured, request.Function).Contains(simulator))
                .DistinctBy(request => CallRecord.KeyOf("", request.Inputs)).Count()
            : made.Count(request => request.Function == structure.Simulators[simulator].Name);

        var retries = Retries(run).ToLookup(retry => retry.Simulator);
        var calls = new OrderedDictionary<string, int>(structure.Simulators.Select(
            (simulator, index) => KeyValuePair.Create(simulator.Name, Count(index) + retries[simulator.Name].Count())));
        if (problem.Calls is { } cap)
            return new Spending(calls, made.Count + Retries(run).Count(), cap);

        // A call costs the constraint evaluations that it gives, or 1 if no constraint needs a call.
        List<string> uses = [.. Enumerable.Range(1, problem.Constraints.Count).SelectMany(problem.Structure.SimulatorsOf)
            .Select(simulator => problem.Structure.Simulators[simulator].Name)];
        var spent = made.Where(request => request.Step > 0).Sum(request => uses is [] ? 1 : uses.Count(request.Function.Equals));
        return new Spending(calls, spent, problem.Budget);
    }

    /// <summary>A record for each call that was made again at the budget's expense.</summary>
    public static IEnumerable<CallRecord> Retries(Optimization run) => run.Journal.From(0).Where(record => record.Charged);
}
