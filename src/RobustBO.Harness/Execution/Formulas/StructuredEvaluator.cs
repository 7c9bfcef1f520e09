namespace RobustBO.Harness.Execution.Formulas;

/// <summary>Computes known formulas at (x,u), with one call of each simulator that they use.</summary>
internal sealed class StructuredEvaluator : Evaluator
{
    private readonly Structure structure;
    private readonly IReadOnlyList<Evaluator> simulators;
    private readonly int[] functions;
    private readonly int[] called;
    private readonly int[] leading;

    /// <param name="problem">The problem, with its structure.</param>
    /// <param name="functions">Their places among its functions.</param>
    /// <param name="simulators">One for each of the structure's.</param>
    private StructuredEvaluator(Problem problem, int[] functions, IReadOnlyList<Evaluator> simulators)
        : base([.. functions.Select(function => problem.Functions[function].Name)])
    {
        (structure, this.functions, this.simulators) = (problem.Structure, functions, simulators);
        called = [.. functions.SelectMany(structure.SimulatorsOf).Distinct().Order()];
        leading = [.. structure.Simulators.Select(simulator => LeadingDesigns(simulator, problem.Design.Select(x => x.Name)))];
    }

    public override string Description => string.Join('\n', functions.Select((_, output) => Describe(output)));

    public override IEnumerable<string> Files => called.SelectMany(simulator => simulators[simulator].Files);

    public override bool IsCheap => called.All(simulator => simulators[simulator].IsCheap);

    /// <summary>Evaluators of all the problem's functions. Those that share a simulator share an evaluator.</summary>
    public static IEnumerable<Evaluator> Of(Problem problem, IReadOnlyList<Evaluator> simulators)
    {
        var structure = problem.Structure;
        List<int[]> groups = [];
        for (var function = 0; function < problem.Functions.Count; function++)
        {
            var own = structure.SimulatorsOf(function).ToList();
            var linked = groups.ToLookup(group => group.SelectMany(structure.SimulatorsOf).Any(own.Contains));
            groups = [.. linked[false], [.. linked[true].SelectMany(group => group).Order(), function]];
        }

        return groups.OrderBy(group => group[0]).Select(group => problem.Functions[group[0]].Formula is null
            ? simulators[structure.SimulatorsOf(group[0]).Single()]
            : new StructuredEvaluator(problem, group, simulators));
    }

    /// <summary>
    /// A simulator's evaluator takes its inputs in two parts: as x, this many design variables at the head of the list, which
    /// are the same for all samples of a design; as u, the rest.
    /// </summary>
    public static int LeadingDesigns(ProblemSimulator simulator, IEnumerable<string> design) =>
        simulator.Inputs.TakeWhile(input => design.Contains(input) && !simulator.Derived.ContainsKey(input)).Count();

    public override string Describe(int output) => structure.Functions[functions[output]].Formula.Text;

    public override Outcome[] Call(IEnumerable<double> x, IEnumerable<double> u, CancellationToken cancellation)
    {
        double[] design = [.. x], uncertain = [.. u];
        var row = new Outcome[structure.Width];
        design.Concat(uncertain).Select(value => new Outcome(value)).ToArray().CopyTo(row, 0);
        foreach (var simulator in called)
        {
            var inputs = structure.InputsAt(simulator, design, uncertain);
            CallAt(simulators[simulator], inputs, leading[simulator], cancellation).CopyTo(row, structure.FirstOutput(simulator));
        }

        double[] values = [.. row.Select(outcome => outcome.Value)];
        Outcome Compute(BoundFormula formula) =>
            formula.Columns.Select(column => row[column].Error).FirstOrDefault(error => error is not null) is { } cause
                ? new Outcome(double.NaN, cause)
                : Outcome.Of(formula.At(values));
        return [.. functions.Select(function => Compute(structure.Functions[function]))];
    }

    /// <summary>One call of a simulator, which is spared inputs that are not numbers.</summary>
    public static Outcome[] CallAt(
        Evaluator simulator, IReadOnlyList<double> inputs, int leading, CancellationToken cancellation) =>
        inputs.All(double.IsFinite)
            ? simulator.Call(inputs.Take(leading), inputs.Skip(leading), cancellation)
            : [.. simulator.Outputs.Select(_ => new Outcome(double.NaN, "an input is not finite"))];

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation) =>
        Array.ConvertAll(Call(x.ToArray(), u.ToArray(), cancellation), outcome => outcome.Value).CopyTo(values);

    public override void EvaluateMany(double[] x, double[] samples, int count, double[] values, CancellationToken cancellation)
    {
        if (!IsCheap)
        {
            base.EvaluateMany(x, samples, count, values, cancellation);
            return;
        }

        using var pool = new ColumnPool(count);
        var (table, width) = (new double[structure.Width][], structure.Variables - x.Length);
        var read = called.SelectMany(simulator => structure.Inputs[simulator])
            .Concat(functions.Select(function => structure.Functions[function])).SelectMany(formula => formula.Columns);
        foreach (var column in read.Where(column => column < structure.Variables))
            table[column] ??= column < x.Length ? pool.Filled(x[column]) : pool.Read(samples, width, column - x.Length);

        foreach (var simulator in called)
        {
            var inputs = Array.ConvertAll(structure.Inputs[simulator], input => pool.Compute(input, table));
            var outputs = Run(simulator, inputs, count, pool, cancellation);
            var declared = structure.Simulators[simulator];
            foreach (var derived in inputs.Where((_, i) => declared.Derived.ContainsKey(declared.Inputs[i])))
                Array.ForEach(outputs, output => FailWith(derived, output, count));
            outputs.CopyTo(table, structure.FirstOutput(simulator));
        }

        for (var i = 0; i < functions.Length; i++)
        {
            var formula = structure.Functions[functions[i]];
            var column = pool.Compute(formula, table);
            foreach (var output in formula.Columns.Where(index => index >= structure.Variables))
                FailWith(table[output], column, count);
            pool.Write(column, values, functions.Length, i);
        }
    }

    // A formula could hide a failure, as min(y, 1) does an infinite y.
    private static void FailWith(double[] cause, double[] effect, int count)
    {
        for (var row = 0; row < count; row++)
        {
            if (!double.IsFinite(cause[row]))
                effect[row] = double.NaN;
        }
    }

    private double[][] Run(int simulator, double[][] inputs, int count, ColumnPool pool, CancellationToken cancellation)
    {
        var evaluator = simulators[simulator];
        if (evaluator is StandInEvaluator standIn)
            return [.. standIn.Formulas.Select(formula => pool.Compute(formula, inputs))];

        var (x, u, width) = (inputs[..leading[simulator]], inputs[leading[simulator]..], evaluator.Outputs.Count);
        var (rows, outputs) = (new double[count * u.Length], pool.Rent(width));
        for (var i = 0; i < u.Length; i++)
            pool.Write(u[i], rows, u.Length, i);
        evaluator.EvaluateMany(Array.ConvertAll(x, column => column[0]), rows, count, outputs, cancellation);
        return [.. Enumerable.Range(0, width).Select(output => pool.Read(outputs, width, output))];
    }
}
