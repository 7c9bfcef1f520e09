namespace RobustBO.Harness.Execution.Formulas;

/// <summary>The design variables that choose a row, and the names that formulas have for their numbers.</summary>
/// <param name="faults">Why each of the tables' other columns cannot be used, by its full name.</param>
internal sealed class CatalogueNames(IReadOnlyList<DesignVariable> design, IReadOnlyDictionary<string, InputException> faults)
{
    public static CatalogueNames None { get; } = new([], new Dictionary<string, InputException>());

    /// <summary>By their variables' names.</summary>
    public IReadOnlyDictionary<string, Catalogue> Catalogues { get; } = design.Where(variable => variable.Catalogue is not null)
        .ToDictionary(variable => variable.Name, variable => variable.Catalogue!);

    /// <summary>By their full names, as in section.mass.</summary>
    public IReadOnlyDictionary<string, CatalogueColumn> Columns { get; } = CatalogueColumn.Of(design);

    /// <summary>The variable that a column belongs to; any other name stands for itself.</summary>
    public string Owner(string name) => Columns.TryGetValue(name, out var column) ? design[column.Variable].Name : name;

    /// <summary>Refuses a name that stands for a row where a number is needed.</summary>
    public void RequireNumber(string name, string place)
    {
        if (Catalogues.TryGetValue(name, out var catalogue))
        {
            throw new InputException(
                place, $"{Names.Quote(name)} is a name, and a formula needs a number", Remedy(name, catalogue));
        }
    }

    /// <summary>Says what is wrong with an unknown name, if it is meant as a column; otherwise null.</summary>
    public InputException? Unknown(string name, string place)
    {
        if (faults.TryGetValue(name, out var fault))
            return fault;
        if (name.Split('.', 2) is not [var variable, var heading] || !Catalogues.TryGetValue(variable, out var catalogue))
            return null;
        return new InputException(
            place, $"{Names.Quote(variable)} has no column {Names.Quote(heading)}",
            catalogue.Columns.Count > 0 ? Names.Suggest(heading, catalogue.Columns.Keys) : Remedy(variable, catalogue));
    }

    private static string Remedy(string variable, Catalogue catalogue) => catalogue.Columns.Keys.FirstOrDefault() is { } first
        ? $"Use one of its columns, as in {variable}.{Names.Printable(first)}."
        : $"To give each choice numbers, put them in a table: {variable} = {{ table = \"{variable}.csv\" }}.";
}
