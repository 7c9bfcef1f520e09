namespace RobustBO;

/// <summary>
/// A simulator's inputs as its models see them. A row's place means nothing to a model, so each input that is a row gives way to
/// that row's <see cref="RowFeatures"/>, which follow the other inputs.
/// </summary>
internal sealed class ModelInputs
{
    private readonly Problem problem;
    private readonly int simulator;
    private readonly int[] numbers;
    private readonly List<RowInput> rows = [];

    public ModelInputs(Problem problem, int simulator)
    {
        (this.problem, this.simulator) = (problem, simulator);
        var (structure, names) = (problem.Structure, problem.Structure.Simulators[simulator].Inputs.ToList());
        foreach (var (variable, x) in problem.Design.Index())
        {
            if (x.Catalogue is not { } catalogue || names.IndexOf(x.Name) is not (>= 0 and var input))
                continue;
            var columns = names.Select(structure.CatalogueColumns.GetValueOrDefault).ToList();
            var own = columns.ConvertAll(column => column?.Variable == variable ? column : null);
            var features = RowFeatures.Of(catalogue, [.. own.OfType<CatalogueColumn>().Select(column => column.Heading)]);
            rows.Add(new RowInput(input, variable, catalogue, own, features));
        }

        numbers = [.. Enumerable.Range(0, names.Count).Except(rows.Select(row => row.Input))];
    }

    public IEnumerable<BoundFormula> Formulas => numbers.Select(input => problem.Structure.Inputs[simulator][input]).Concat(
        from row in rows
        from feature in row.Features
        select new BoundFormula([row.Variable], new Formula(["row"], place => feature[row.Catalogue.Nearest(place[0])])));

    public double[] Encode(IReadOnlyList<double> inputs) =>
    [
        .. numbers.Select(input => inputs[input]),
        .. rows.SelectMany(row => row.Features.Select(feature => feature[row.Catalogue.Nearest(inputs[row.Input])])),
    ];

    /// <summary>The simulator's own inputs. Where a call has no design, its rows are those that come nearest.</summary>
    public double[] Decode(double[] encoded, IReadOnlyList<double> x)
    {
        var (inputs, first) = (Spread(encoded), numbers.Length);
        foreach (var row in rows)
        {
            double Distance(int place) => row.Features.Select((feature, k) => Gap(feature[place], encoded[first + k])).Sum()
                + row.Columns.Select((column, input) => column is null ? 0 : Gap(column.At(place), inputs[input])).Sum();
            inputs[row.Input] = x.Count > 0 ? x[row.Variable] : Enumerable.Range(0, row.Catalogue.Names.Count).MinBy(Distance);
            first += row.Features.Count;
        }

        return inputs;
    }

    /// <summary>What the models see of the inputs that the simulator really gets.</summary>
    public double[] Given(double[] encoded)
    {
        if (rows is [])
            return problem.Given(simulator, encoded);
        var given = problem.Given(simulator, Spread(encoded));
        return [.. numbers.Select(input => given[input]), .. encoded[numbers.Length..]];
    }

    private static double Gap(double a, double b) => a == b ? 0 : Math.Abs(a - b) / (Math.Abs(a) + Math.Abs(b));

    private double[] Spread(double[] encoded)
    {
        var inputs = new double[numbers.Length + rows.Count];
        foreach (var (k, input) in numbers.Index())
            inputs[input] = encoded[k];
        return inputs;
    }

    // Columns has an entry for each of the simulator's inputs: the column of this catalogue that it is, or null.
    private sealed record RowInput(
        int Input, int Variable, Catalogue Catalogue, List<CatalogueColumn?> Columns, List<double[]> Features);
}
