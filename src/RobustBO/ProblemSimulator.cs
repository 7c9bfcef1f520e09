namespace RobustBO;

/// <summary>Makes one call of a simulator. An output that is not finite counts as a crash.</summary>
public delegate void SimulatorCall(ReadOnlySpan<double> inputs, Span<double> outputs);

/// <summary>An expensive program. One call takes its inputs and gives all its outputs, which formulas can then use.</summary>
public sealed record ProblemSimulator
{
    /// <summary>Describes a simulator.</summary>
    /// <param name="name">What requests and traces call it.</param>
    /// <param name="inputs">Names of design variables, of uncertain inputs, of entries of <see cref="Derived"/>, or of a
    /// catalogue's columns as VARIABLE.COLUMN. A catalogue's variable itself gives its row's place.</param>
    /// <param name="outputs">The names of its results.</param>
    /// <param name="call">Runs it; null when results only ever arrive through Tell.</param>
    public ProblemSimulator(string name, IEnumerable<string> inputs, IEnumerable<string> outputs, SimulatorCall? call = null)
    {
        (Name, Inputs, Outputs, Call) = (Require.Name(name), [.. inputs], [.. outputs], call);
        Require.That(Inputs.Count > 0 && Outputs.Count > 0, $"The simulator '{name}' needs an input and an output.");
        Require.Distinct(Inputs, $"inputs of '{name}'");
    }

    /// <summary>What requests and traces call it.</summary>
    public string Name { get; private init; }

    /// <summary>What it reads, in the order of <see cref="Request.Inputs"/>.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>The numbers that it gives, in the order in which they are told. Each element of a vector is one.</summary>
    public IReadOnlyList<string> Outputs { get; private init; }

    /// <summary>The outputs that are vectors. In <see cref="Outputs"/>, each one's name gives way to its elements'.</summary>
    public IReadOnlyList<VectorOutput> Vectors
    {
        get;
        init
        {
            var names = Declared.Select(output => output.Name).ToList();
            Require.Distinct(value.Select(vector => vector.Name), "vectors");
            var stray = value.FirstOrDefault(vector => !names.Contains(vector.Name));
            Require.That(stray is null, $"The vector '{stray?.Name}' is not among the outputs of '{Name}'.");
            Outputs = [.. names.SelectMany(name => value.FirstOrDefault(vector => vector.Name == name)?.Elements ?? [name])];
            field = [.. value];
        }
    } = [];

    /// <summary>The simulator of which this is a cheaper version, with a bias that is learned; null for none.</summary>
    public string? Approximates { get; internal init; }

    /// <summary>Runs it, if the problem knows how. The optimiser's decisions never call it.</summary>
    public SimulatorCall? Call { get; init; }

    /// <summary>The inputs that are formulas of the variables, such as a dimension plus its error.</summary>
    public IReadOnlyDictionary<string, Formula> Derived { get; init; } = new Dictionary<string, Formula>();

    /// <summary>Labels for its outputs' numbers, by their names. Nothing is converted.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    /// <summary>The price of one call, in any unit that the problem's simulators share.</summary>
    public double Cost { get; init => field = Require.Positive(value, "cost"); } = 1;

    /// <summary>The most calls at once, as for licence seats.</summary>
    public int Jobs { get; init => field = Require.Between(value, 1, int.MaxValue, "jobs"); } = int.MaxValue;

    /// <summary>
    /// Whether a crash says nothing about the design. Otherwise one that repeats counts against reliability.
    /// </summary>
    public bool IgnoreFailures { get; init; }

    /// <summary>
    /// Whether scatter is an error of observation, to be averaged out. Otherwise it counts against reliability.
    /// </summary>
    public bool MeasurementNoise { get; init; }

    /// <summary>Its outputs with each vector as one.</summary>
    internal List<DeclaredOutput> Declared => DeclaredOutput.Among(Outputs, Vectors);

    /// <summary>What reports call the output that holds the number in that place.</summary>
    internal string NameOf(int place) =>
        Declared.Last(output => output.First <= place).Name + (Approximates is null ? "" : $" of {Name}");

    /// <summary>
    /// A cheaper simulator of the same inputs and outputs, such as a coarse mesh. List it among the problem's simulators too.
    /// Its calls guide the search, and only this one's can verify a design.
    /// </summary>
    /// <param name="name">What requests and traces call it.</param>
    /// <param name="cost">The price of one of its calls.</param>
    /// <param name="call">Runs it; null when results only ever arrive through Tell.</param>
    public ProblemSimulator Approximation(string name, double cost, SimulatorCall? call = null) =>
        this with { Name = Require.Name(name), Approximates = Name, Cost = cost, Call = call };
}
