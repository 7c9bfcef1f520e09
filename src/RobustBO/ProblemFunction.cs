namespace RobustBO;

/// <summary>A function's value at design x and uncertain inputs u, in the user's units; not finite if it fails.</summary>
public delegate double Simulator(ReadOnlySpan<double> x, ReadOnlySpan<double> u);

/// <summary>The objective, or a constraint that holds where it is at most 0.</summary>
/// <param name="name">What requests and traces call it.</param>
/// <param name="simulator">Computes it; null when values only ever arrive through Tell.</param>
/// <param name="cost">The price of one evaluation, in any unit that the problem's functions share.</param>
public sealed class ProblemFunction(string name, Simulator? simulator = null, double cost = 1)
{
    /// <summary>The name that every objective has.</summary>
    public const string ObjectiveName = "objective";

    /// <summary>What requests and traces call it.</summary>
    public string Name { get; } = Require.Name(name);

    /// <summary>Computes it, if the problem knows how. The optimiser's decisions never call it.</summary>
    public Simulator? Simulator { get; } = simulator;

    /// <summary>The price of one evaluation.</summary>
    public double Cost { get; } = Require.Positive(cost);

    /// <summary>An objective.</summary>
    public static ProblemFunction Objective(Simulator? simulator = null, double cost = 1) => new(ObjectiveName, simulator, cost);
}
