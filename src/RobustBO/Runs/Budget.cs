namespace RobustBO;

/// <summary>What a run may spend. The caps count every call; a budget prices those after the initial design.</summary>
/// <param name="problem">A function with no formula is a simulator of its own.</param>
/// <param name="mostCost">A further limit, on the cost of the calls after the initial design.</param>
internal sealed class Budget(Problem problem, double? mostCost = null)
{
    private readonly Structure structure = problem.Structure;
    private readonly int[] prices = problem.Structure.Prices();
    private double initialCost;
    private (int Count, double Cost) retries;

    /// <summary>The calls that were charged, from the first.</summary>
    public int Calls { get; private set; }

    /// <summary>What those after the initial design take from <see cref="Problem.Budget"/>.</summary>
    public int Priced { get; private set; }

    /// <summary>The cost of those after the initial design.</summary>
    public double Cost { get; private set; }

    /// <summary>The cost of every call, with the initial design and the retries.</summary>
    public double WholeCost => initialCost + Cost + retries.Cost;

    /// <summary>The cap on calls, less the retries; or else the budget.</summary>
    public int Allowed => problem.Calls is { } cap ? Math.Max(0, cap - retries.Count) : problem.Budget;

    /// <summary>In the units of <see cref="Allowed"/>.</summary>
    public int Spent => problem.Calls is null ? Priced : Calls;

    /// <summary>What is left of <see cref="Problem.Cost"/>.</summary>
    public double WholeCostLeft => (problem.Cost * Limits.CostSlack ?? double.PositiveInfinity) - WholeCost;

    /// <summary>What both limits on cost leave.</summary>
    public double CostLeft => Math.Min(WholeCostLeft, (mostCost ?? double.PositiveInfinity) - Cost);

    /// <summary>Whether no further call fits.</summary>
    public bool IsSpent => Spent >= Allowed || structure.Simulators.All(simulator => simulator.Cost > CostLeft);

    /// <summary>The budget after those calls.</summary>
    public static Budget After(Problem problem, IEnumerable<Request> calls)
    {
        var budget = new Budget(problem);
        foreach (var call in calls)
            budget.Charge(call);
        return budget;
    }

    /// <summary>What a call of that simulator takes from <see cref="Allowed"/>, after the initial design.</summary>
    public int PriceOf(int simulator) => problem.Calls is null ? prices[simulator] : 1;

    public void Charge(Request call)
    {
        Calls++;
        var simulator = structure.IndexOf(call.Function);
        if (call.Step <= 0)
            initialCost += CostOf(simulator);
        else
            (Priced, Cost) = (Priced + prices[simulator], Cost + CostOf(simulator));
    }

    /// <summary>Takes the cost of each call that was made again. The ledger has its last outcome, but caps count both.</summary>
    public void Retried(IReadOnlyCollection<double> costs) => retries = (costs.Count, costs.Sum());

    /// <summary>Whether <see cref="Problem.Cost"/> leaves enough for a call of that simulator.</summary>
    public bool Covers(int simulator) => CostOf(simulator) <= WholeCostLeft;

    /// <summary>Those of the initial design's calls that <see cref="Problem.Cost"/> can pay for.</summary>
    public List<T> Covered<T>(IEnumerable<T> calls, Func<T, int> simulatorOf)
    {
        var (left, kept) = (WholeCostLeft, new List<T>());
        foreach (var call in calls.Where(call => CostOf(simulatorOf(call)) <= left))
        {
            left -= CostOf(simulatorOf(call));
            kept.Add(call);
        }

        return kept;
    }

    /// <summary>Those of a step's calls that still fit.</summary>
    public IEnumerable<T> Afford<T>(IEnumerable<T> calls, Func<T, int> simulatorOf)
    {
        var (left, costLeft) = (Allowed - Spent, CostLeft);
        foreach (var call in calls.TakeWhile(_ => left > 0).Where(call => CostOf(simulatorOf(call)) <= costLeft))
        {
            left -= PriceOf(simulatorOf(call));
            costLeft -= CostOf(simulatorOf(call));
            yield return call;
        }
    }

    private double CostOf(int simulator) => structure.Simulators[simulator].Cost;
}
