using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Holds an algorithm that does not hold itself to the budget.</summary>
/// <param name="problem">As the algorithm sees it.</param>
/// <param name="calls">Those that have been charged to the budget so far.</param>
internal sealed class Admission(Problem problem, Budget budget, IReadOnlyList<CallRow> calls)
{
    // A budget does not count a constrained problem's objective, so an algorithm could ask for it without end.
    private const int MostCallsPerUnitOfBudget = 100;

    private readonly Structure structure = problem.Structure;

    /// <summary>
    /// A request as it is to be charged, or null if the budget forbids it. Step 0 is free for <see cref="Problem.Initial"/>
    /// calls of each simulator, and the rest go to <paramref name="nextStep"/>.
    /// </summary>
    public Request? Admit(Request request, int latestStep, int nextStep)
    {
        var simulator = SimulatorOf(request);
        if (!budget.Covers(simulator))
            return null;
        var isFree = request.Step <= 0
            && !calls.Where(call => call.Step == 0 && call.Simulator == request.Function).Skip(problem.Initial - 1).Any();
        var step = isFree ? 0 : request.Step <= 0 ? nextStep : Math.Max(request.Step, latestStep);
        var inputs = request.HasInputs ? request.Inputs : structure.InputsAt(simulator, request.X, request.U);
        var admitted = new Request(request.Id, step, request.Function, request.X, request.U) { Inputs = inputs };
        if (problem.Calls is not null)
            return budget.IsSpent ? null : admitted;
        if (budget.Calls > (long)MostCallsPerUnitOfBudget * (problem.Budget + problem.Initial * problem.Functions.Count))
            throw new InvalidOperationException(
                "The algorithm keeps asking for evaluations that do not count against the budget.");
        return isFree || !budget.IsSpent || FinishesPoint(admitted) ? admitted : null;
    }

    // The step that spends the budget may still finish its point, with one call of each simulator.
    private bool FinishesPoint(Request request)
    {
        List<string> called = [.. calls.Reverse().TakeWhile(call => call.Step == request.Step).Select(call => call.Simulator)];
        return budget.Spent - called.Select(structure.IndexOf).Sum(budget.PriceOf) < budget.Allowed
            && !called.Contains(request.Function);
    }

    private int SimulatorOf(Request request)
    {
        if (request.X.Count != problem.Design.Count || request.U.Count != problem.Uncertain.Count)
            throw new InvalidOperationException("A request has the wrong number of inputs.");
        return structure.IndexOf(request.Function) is >= 0 and var simulator ? simulator : throw new InvalidOperationException(
            $"A request names {Names.Quote(request.Function)}, which is no function that takes calls; "
            + $"use one of {string.Join(", ", structure.Simulators.Select(known => known.Name))}.");
    }
}
