namespace RobustBO;

/// <summary>A formula whose names are resolved to columns: the design, then the uncertain inputs, then all outputs.</summary>
internal sealed record BoundFormula(int[] Columns, Formula Formula)
{
    public double At(IReadOnlyList<double> row) => Formula.Evaluate(Columns.Select(column => row[column]));
}

/// <summary>
/// A problem as v = a(x, u), y = S(v), g = h(x, u, y). A function with no formula is a simulator of its own, of every variable.
/// </summary>
internal sealed class Structure
{
    private readonly int designs;
    private readonly int[] owners;
    private readonly string[] simulatorNames;

    public Structure(Problem problem)
    {
        List<string> names = [.. problem.Design.Select(x => x.Name), .. problem.Uncertain.Select(u => u.Name)];
        (designs, Variables) = (problem.Design.Count, names.Count);
        var opaque = problem.Functions.Where(function => function.Formula is null).ToList();
        Simulators = [.. problem.Simulators, .. opaque.Select(function => function.AsSimulator(names, designs))];
        Require.Distinct(simulatorNames = [.. Simulators.Select(simulator => simulator.Name)], "simulators or functions");
        owners = [.. Simulators.SelectMany((simulator, index) => simulator.Outputs.Select(_ => index))];

        Roots = [.. Simulators.Select(RootOf)];

        var columns = names.Index().ToDictionary(name => name.Item, name => name.Index);
        CatalogueColumns = CatalogueColumn.Of(problem.Design);
        Require.Distinct(names.Concat(CatalogueColumns.Keys), "variables or columns");
        BoundFormula Bind(Formula formula, string user) => CatalogueColumn.Bind(
            formula, CatalogueColumns,
            name => columns.TryGetValue(name, out var column) ? column : throw new ArgumentException(
                $"'{user}' uses '{name}', which is not one of {string.Join(", ", names.Concat(CatalogueColumns.Keys))}."));

        Inputs = [.. Simulators.Select(simulator => simulator.Inputs
            .Select(name => Bind(simulator.Derived.GetValueOrDefault(name) ?? Formula.Of(name), simulator.Name)).ToArray())];

        // An approximation's outputs have columns, but no formula can name them.
        foreach (var (index, simulator) in problem.Simulators.Index().Where(each => each.Item.Approximates is null))
        {
            var first = FirstOutput(index);
            foreach (var (place, name) in simulator.Outputs.Index())
                Require.That(columns.TryAdd(name, first + place), $"Two variables or outputs are named '{name}'; rename one.");
            names.AddRange(simulator.Declared.Select(output => output.Label));
        }

        Functions = [.. problem.Functions.Select(function => function.Formula is { } formula
            ? Bind(formula, function.Name)
            : new BoundFormula([Width - opaque.Count + opaque.IndexOf(function)], Formula.Of(function.Name)))];
    }

    /// <summary>The number of columns before the outputs.</summary>
    public int Variables { get; }

    /// <summary>The catalogues' columns, by their full names. A formula that uses one reads its variable's column.</summary>
    public IReadOnlyDictionary<string, CatalogueColumn> CatalogueColumns { get; }

    /// <summary>The declared simulators, then one for each function with no formula.</summary>
    public IReadOnlyList<ProblemSimulator> Simulators { get; }

    /// <summary>For each simulator, the one whose outputs it gives to formulas: itself, unless it approximates another.</summary>
    public int[] Roots { get; }

    /// <summary>Each simulator's inputs.</summary>
    public IReadOnlyList<BoundFormula[]> Inputs { get; }

    /// <summary>The objective, then the constraints.</summary>
    public IReadOnlyList<BoundFormula> Functions { get; }

    /// <summary>The number of columns.</summary>
    public int Width => Variables + owners.Length;

    /// <summary>
    /// What a call of each simulator takes from a budget: the constraint evaluations that it gives, or 1 if no constraint needs
    /// a simulator.
    /// </summary>
    public int[] Prices()
    {
        int[] users = [.. Roots.Select(ConstraintsOn)];
        return users.Sum() > 0 ? users : Array.ConvertAll(users, _ => 1);
    }

    public int IndexOf(string simulator) => Array.IndexOf(simulatorNames, simulator);

    /// <summary>The column of a simulator's first output.</summary>
    public int FirstOutput(int simulator) => Variables + Array.IndexOf(owners, simulator);

    /// <summary>The simulators whose outputs a function uses.</summary>
    public IEnumerable<int> SimulatorsOf(int function) => Functions[function].Columns
        .Where(column => column >= Variables).Select(column => owners[column - Variables]).Distinct().Order();

    /// <summary>How many constraints use a simulator's outputs.</summary>
    public int ConstraintsOn(int simulator) =>
        Enumerable.Range(1, Functions.Count - 1).Count(function => SimulatorsOf(function).Contains(simulator));

    public double[] InputsAt(int simulator, IEnumerable<double> x, IEnumerable<double> u)
    {
        double[] row = [.. x, .. u];
        return [.. Inputs[simulator].Select(input => input.At(row))];
    }

    /// <summary>A function's value, given the outputs of each simulator that it uses. A failed output fails it.</summary>
    public double ValueAt(int function, IEnumerable<double> x, IEnumerable<double> u, Func<int, IReadOnlyList<double>> outputs)
    {
        double[] row = [.. x, .. u, .. new double[owners.Length]];
        foreach (var simulator in SimulatorsOf(function))
            outputs(simulator).ToArray().CopyTo(row, FirstOutput(simulator));
        return Functions[function].Columns.All(column => double.IsFinite(row[column])) ? Functions[function].At(row) : double.NaN;
    }

    /// <summary>Whether an uncertain input reaches a function, directly or through a simulator.</summary>
    public bool IsUncertain(int function) => SimulatorsOf(function).SelectMany(simulator => Inputs[simulator])
        .Append(Functions[function]).SelectMany(formula => formula.Columns)
        .Any(column => column >= designs && column < Variables);

    private int RootOf(ProblemSimulator simulator)
    {
        for (var steps = 0; simulator.Approximates is { } name; steps++)
        {
            Require.That(IndexOf(name) >= 0, $"'{simulator.Name}' approximates '{name}', which is not among the simulators.");
            Require.That(steps < Simulators.Count, $"'{name}' approximates itself through a circle.");
            var finer = Simulators[IndexOf(name)];
            Require.That(
                finer.Inputs.SequenceEqual(simulator.Inputs) && finer.Outputs.SequenceEqual(simulator.Outputs),
                $"'{simulator.Name}' approximates '{name}', so it needs the same inputs and outputs.");
            simulator = finer;
        }

        return IndexOf(simulator.Name);
    }
}
