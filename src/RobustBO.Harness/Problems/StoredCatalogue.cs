namespace RobustBO.Harness.Problems;

/// <summary>
/// A catalogue as folders and baselines store it: enough to go on without its table. The property names are the format.
/// </summary>
internal sealed record StoredCatalogue(IReadOnlyList<string> Names, IReadOnlyList<StoredColumn> Columns)
{
    /// <exception cref="ArgumentException">It has been damaged.</exception>
    public Catalogue ToCatalogue() => new(Names, Columns.Select(column => KeyValuePair.Create(column.Name, column.Values)))
    {
        Units = Columns.Where(column => column.Unit is not null).ToDictionary(column => column.Name, column => column.Unit!),
    };
}

internal sealed record StoredColumn(string Name, string? Unit, double[] Values);
