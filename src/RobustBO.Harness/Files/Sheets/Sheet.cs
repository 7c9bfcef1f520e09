namespace RobustBO.Harness.Files.Sheets;

/// <summary>One row under the header, with a cell for every column.</summary>
/// <param name="Line">Where it starts in the file; in a Parquet file, its number.</param>
internal sealed record SheetRow(int Line, IReadOnlyList<string> Cells);

/// <summary>A table of a user's, as text: named columns and the rows that are not blank.</summary>
internal sealed class Sheet(
    string path, int headerLine, IReadOnlyList<string> header, IReadOnlyList<SheetRow> rows, char separator)
{
    private readonly DecimalMarks marks = new(rows, header.Count, separator);

    public string Path => path;

    public IReadOnlyList<string> Header => header;

    public IReadOnlyList<SheetRow> Rows => rows;

    /// <summary>Reads CSV as spreadsheets save it, or Parquet.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isHeading">Recognises some cell of the header, which tells it from any title above it.</param>
    /// <param name="warn">Told when a code page had to be assumed.</param>
    public static Sheet Read(string path, Func<string, bool> isHeading, Action<string>? warn = null) =>
        ParquetSheet.IsParquet(path) ? ParquetSheet.Read(path) : CsvSheet.Read(path, isHeading, warn);

    /// <summary>
    /// The column of that name, or null. Case is ignored unless <paramref name="exact"/> or it tells two apart.
    /// </summary>
    public int? Find(string name, bool exact = false)
    {
        List<int> Matches(StringComparison comparison) =>
            [.. Enumerable.Range(0, header.Count).Where(column => header[column].Equals(name, comparison))];

        var same = Matches(StringComparison.Ordinal);
        return (same.Count > 0 || exact ? same : Matches(StringComparison.OrdinalIgnoreCase)) switch
        {
            [] => null,
            [var column] => column,
            _ => throw HeaderError($"several columns are named {Names.Quote(name)}", "Rename or remove all but one."),
        };
    }

    public int Column(string name) => Find(name) ?? throw NoColumn(name);

    public InputException NoColumn(string name) =>
        HeaderError($"there is no column {Names.Quote(name)}", Names.Suggest(name, header));

    /// <summary>The cell's number; NaN if it is blank or says that there is none.</summary>
    public double Number(SheetRow row, int column) => Reading(row, column).Value;

    public Reading Reading(SheetRow row, int column) =>
        marks.Read(row.Cells[column], column, out var ambiguous) ?? throw (ambiguous
            ? Error(row, $"{Describe(row, column)} is ambiguous: its mark may set off decimals or thousands",
                "Save the numbers with one decimal mark and no thousands separators, or add a 0 after the decimals.")
            : Error(row, $"{Describe(row, column)} is not a number",
                "Write a plain number, with no unit, or 'failed' if the run gave none."));

    /// <summary>
    /// Whether the cell may be that number, rounded for display. Knowing the number settles any doubt about its marks.
    /// </summary>
    public static bool MayShow(string cell, double exact) => DecimalMarks.Readings(cell).Any(reading => reading.MayShow(exact));

    public string Describe(SheetRow row, int column) => $"{Names.Quote(row.Cells[column])} under {Names.Quote(header[column])}";

    /// <param name="path">The file.</param>
    /// <param name="line">0 for none.</param>
    public static string Place(string path, int line) => line == 0 ? path : $"{path}:{Numbers.Whole(line)}";

    public InputException Error(SheetRow row, string cause, string remedy) => new(Place(path, row.Line), cause, remedy);

    public InputException HeaderError(string cause, string remedy) => new(Place(path, headerLine), cause, remedy);
}
