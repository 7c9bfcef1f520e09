namespace RobustBO;

/// <summary>What VARIABLE.COLUMN stands for: a number of the row that a design variable has chosen.</summary>
/// <param name="Variable">The variable's place in x.</param>
/// <param name="Catalogue">Its rows.</param>
/// <param name="Heading">The column's name in its catalogue.</param>
internal sealed record CatalogueColumn(int Variable, Catalogue Catalogue, string Heading)
{
    private readonly double[] values = [.. Catalogue.Columns[Heading]];

    /// <summary>Those of a design, by their full names.</summary>
    public static Dictionary<string, CatalogueColumn> Of(IEnumerable<DesignVariable> design) => (
        from variable in design.Index()
        where variable.Item.Catalogue is not null
        from heading in variable.Item.Catalogue!.Columns.Keys
        select ($"{variable.Item.Name}.{heading}", new CatalogueColumn(variable.Index, variable.Item.Catalogue!, heading)))
        .ToDictionary();

    /// <summary>Binds a formula so that it is given a row's place wherever it uses a column, and looks the number up.</summary>
    public static BoundFormula Bind(
        Formula formula, IReadOnlyDictionary<string, CatalogueColumn> known, Func<string, int> columnOf)
    {
        CatalogueColumn?[] used = [.. formula.Uses.Select(known.GetValueOrDefault)];
        int[] columns = [.. formula.Uses.Zip(used, (name, column) => column?.Variable ?? columnOf(name))];
        void Compute(double[][] given, int count, double[] result)
        {
            var looked = new double[given.Length][];
            for (var i = 0; i < given.Length; i++)
                looked[i] = used[i]?.At(given[i], count) ?? given[i];
            formula.Compute(looked, count, result);
        }

        return new(columns, used.All(column => column is null) ? formula : new Formula(formula.Uses, Compute, formula.Text));
    }

    public double At(double place) => values[Catalogue.Nearest(place)];

    private double[] At(double[] places, int count)
    {
        var found = new double[count];
        for (var row = 0; row < count; row++)
            found[row] = row > 0 && places[row] == places[row - 1] ? found[row - 1] : At(places[row]);
        return found;
    }
}
