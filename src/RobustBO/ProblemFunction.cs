namespace RobustBO;

/// <summary>A function's value at design x and uncertain inputs u, in the user's units; not finite if it crashes.</summary>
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

    /// <summary>Stands for the objective of a problem that has none, and can only be assessed.</summary>
    internal static ProblemFunction NoObjective { get; } = new(ObjectiveName)
    {
        Formula = new Formula([], (_, count, result) => Array.Clear(result, 0, count), "nothing"),
    };

    /// <summary>An objective.</summary>
    public static ProblemFunction Objective(Simulator? simulator = null, double cost = 1) => new(ObjectiveName, simulator, cost);

    /// <summary>
    /// The function as a known formula of variables and simulator outputs. Without one it is opaque, and paid for.
    /// </summary>
    public Formula? Formula { get; init; }

    /// <summary>A label for its numbers. Nothing is converted.</summary>
    public string? Unit { get; init; }

    /// <summary>A constraint's own allowed probability of failure, in place of a share in the problem's.</summary>
    public double? Alpha { get; init => field = value is { } alpha ? Require.Alpha(alpha) : null; }

    /// <summary>For an objective: this quantile is optimised in place of the mean.</summary>
    public double? Quantile
    {
        get;
        init
        {
            Require.That(value is null or (>= 0.001 and <= 0.999), "quantile must be from 0.001 to 0.999.");
            field = value;
        }
    }

    /// <summary>
    /// For an objective: this many standard deviations are added to the mean, or taken from it when maximising.
    /// </summary>
    public double? Sds { get; init => field = value is { } sds ? Require.Positive(sds, "sds") : null; }

    /// <summary>As <see cref="ProblemSimulator.IgnoreFailures"/>, for a function with no formula.</summary>
    internal bool IgnoreFailures { get; init; }

    /// <summary>As <see cref="ProblemSimulator.MeasurementNoise"/>, for a function with no formula.</summary>
    internal bool MeasurementNoise { get; init; }

    /// <summary>A copy with another formula, or none, and with no way to compute an opaque function.</summary>
    internal ProblemFunction Declared(Formula? formula) => new(Name, cost: Cost)
    {
        Formula = formula,
        Unit = Unit,
        Alpha = Alpha,
        Quantile = Quantile,
        Sds = Sds,
        IgnoreFailures = IgnoreFailures,
        MeasurementNoise = MeasurementNoise,
    };

    internal ProblemSimulator AsSimulator(IEnumerable<string> variables, int designs) => new(Name, variables, [Name])
    {
        Call = Simulator is { } compute ? (inputs, outputs) => outputs[0] = compute(inputs[..designs], inputs[designs..]) : null,
        Cost = Cost,
        IgnoreFailures = IgnoreFailures,
        MeasurementNoise = MeasurementNoise,
    };
}
