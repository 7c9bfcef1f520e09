using RobustBO.Harness.Optimisation.Records;

namespace RobustBO.Harness.Optimisation;

/// <summary>What an optimisation has used.</summary>
/// <param name="Calls">The calls that were made, by simulator. Retries count, and imports do not.</param>
/// <param name="Spent">Those calls in all, under a cap on calls; otherwise the evaluations that count against the budget.</param>
/// <param name="Allowed">The cap, or the budget.</param>
/// <param name="Cost">Of the calls that were made.</param>
internal sealed record Spending(IReadOnlyDictionary<string, int> Calls, int Spent, int Allowed, double Cost)
{
    public static Spending Of(Optimization run)
    {
        var (problem, structure) = (run.Problem, run.Definition.Problem.Structure);
        List<Request> made = [.. run.Evaluations.Where(done => done.Requested).Select(done => done.Request)];
        var retries = Retries(run).ToLookup(retry => retry.Simulator);
        var calls = new OrderedDictionary<string, int>(structure.Simulators.Select((simulator, index) =>
            KeyValuePair.Create(simulator.Name, run.View.CallsOf(index, made) + retries[simulator.Name].Count())));
        var cost = structure.Simulators.Sum(simulator => simulator.Cost * calls[simulator.Name]);
        return problem.Calls is { } cap
            ? new Spending(calls, made.Count + Retries(run).Count(), cap, cost)
            : new Spending(calls, run.Optimizer.BudgetSpent, problem.Budget, cost);
    }

    /// <summary>A record for each call that was made again at the budget's expense.</summary>
    public static IEnumerable<CallRecord> Retries(Optimization run) => run.Journal.From(0).Where(record => record.Charged);

    public static double CostOf(Optimization run, CallRecord call) =>
        run.Definition.Problem.Structure.Simulators.First(simulator => simulator.Name == call.Simulator).Cost;
}
