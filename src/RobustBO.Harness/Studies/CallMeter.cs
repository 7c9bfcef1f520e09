namespace RobustBO.Harness.Studies;

/// <summary>Counts and charges one run's calls, and holds an algorithm that does not hold itself to the budget.</summary>
/// <param name="problem">As the algorithm sees it. An opaque function is a simulator of its own.</param>
internal sealed class CallMeter(Problem problem)
{
    // A budget does not count a constrained problem's objective, so an algorithm could ask for it without end.
    private const int MostCallsPerUnitOfBudget = 100;

    private readonly Structure structure = problem.Structure;
    private readonly int[] prices = problem.Structure.Prices();
    private readonly int[] opening = new int[problem.Structure.Simulators.Count];
    private readonly HashSet<int> calledInStep = [];
    private int spent;
    private int spentBeforeStep;

    /// <summary>The latest call's.</summary>
    public int Step { get; private set; }

    /// <summary>From the first.</summary>
    public int Calls { get; private set; }

    /// <summary>After the initial design, as are the next two: the values of it that calls were made for.</summary>
    public int ObjectiveEvaluations { get; private set; }

    public int ConstraintEvaluations { get; private set; }

    public double Cost { get; private set; }

    /// <summary>The share of the budget that is spent, from 0 to 1.</summary>
    public double Share =>
        Math.Min(1, problem.Calls is { } cap ? Calls / Math.Max(1.0, cap) : spent / Math.Max(1.0, problem.Budget));

    public void Charge(Request request)
    {
        var simulator = SimulatorOf(request);
        if (request.Step != Step)
        {
            (Step, spentBeforeStep) = (request.Step, spent);
            calledInStep.Clear();
        }

        Calls++;
        calledInStep.Add(simulator);
        if (request.Step <= 0)
        {
            opening[simulator]++;
            return;
        }

        spent += prices[simulator];
        Cost += structure.Simulators[simulator].Cost;
        ObjectiveEvaluations += structure.SimulatorsOf(0).Contains(simulator) ? 1 : 0;
        ConstraintEvaluations += structure.ConstraintsOn(simulator);
    }

    /// <summary>
    /// An outside algorithm's request as it is to be charged, or null if the budget forbids it. Step 0 is free for
    /// <see cref="Problem.Initial"/> calls of each simulator, and the rest go to <paramref name="nextStep"/>.
    /// </summary>
    public Request? Admit(Request request, int nextStep)
    {
        var simulator = SimulatorOf(request);
        var isFree = request.Step <= 0 && opening[simulator] < problem.Initial;
        var step = isFree ? 0 : request.Step <= 0 ? nextStep : Math.Max(request.Step, Step);
        var inputs = request.HasInputs ? request.Inputs : structure.InputsAt(simulator, request.X, request.U);
        var admitted = new Request(request.Id, step, request.Function, request.X, request.U) { Inputs = inputs };
        if (problem.Calls is { } cap)
            return Calls < cap ? admitted : null;
        if (Calls > (long)MostCallsPerUnitOfBudget * (problem.Budget + problem.Initial * problem.Functions.Count))
            throw new InvalidOperationException(
                "The algorithm keeps asking for evaluations that do not count against the budget.");

        // The step that spends the budget may still finish its point, with one call of each simulator.
        var finishes = step == Step && spentBeforeStep < problem.Budget && !calledInStep.Contains(simulator);
        return isFree || spent < problem.Budget || finishes ? admitted : null;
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
