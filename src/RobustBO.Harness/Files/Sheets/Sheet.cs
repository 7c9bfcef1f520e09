namespace RobustBO.Harness.Files.Sheets;

/// <summary>A user's table as text: named columns and the rows that are not blank. See <see cref="TableSource"/>.</summary>
internal sealed class Sheet(
    string path, int headerLine, IReadOnlyList<string> header, IReadOnlyList<SheetRow> rows, char? separator, Action<string> warn)
{
    private const int LinesListed = 8;

    private readonly DecimalMarks marks = new(rows, header.Count, separator);
    private readonly HashSet<int> columnsWarnedOf = [];

    public string Path => path;

    public IReadOnlyList<string> Header => header;

    public IReadOnlyList<SheetRow> Rows => rows;

    /// <summary>Whether a column is decoded only when it is read, so that those which nothing uses must be left alone.</summary>
    public bool IsColumnar { get; init; }

    /// <summary>In a workbook, the formulas whose stored values are in doubt.</summary>
    public WorkbookFormulas? Formulas { get; set; }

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

    /// <summary>The cell's number, or NaN whatever else it holds. It neither warns nor refuses.</summary>
    public Reading Peek(SheetRow row, int column) => marks.Read(row.Cells[column], column, out _) ?? new(double.NaN, 0);

    public Reading Reading(SheetRow row, int column)
    {
        Formulas?.Check(row.Line, column, header[column], warn);
        var reading = marks.Read(row.Cells[column], column, out var doubt) ?? throw (doubt == MarkDoubt.Ambiguous
            ? Error(row, $"{Describe(row, column)} is ambiguous: its mark may set off decimals or thousands",
                "Save the numbers with one decimal mark and no thousands separators, or add a 0 after the decimals.")
            : Error(row, $"{Describe(row, column)} is not a number",
                "Write a plain number, with no unit, or 'crashed' if the run gave none."));
        if (doubt == MarkDoubt.Assumed && columnsWarnedOf.Add(column))
        {
            warn($"{Place(path, row.Line)}: {Describe(row, column)} is read as {Numbers.Exact(reading.Value)}, although other "
                + "columns have the other decimal mark. If it sets off thousands, save the table without them.");
        }

        return reading;
    }

    /// <summary>Counts and names rows that are not used, if there are any.</summary>
    /// <param name="which">Describes them, as in "that lack an input".</param>
    public void ReportLeftOut(IEnumerable<int> lines, string which) => Report(lines, count => $"left out {count} row(s) {which}");

    /// <summary>Warns of some rows, if there are any, in words that depend on how many they are.</summary>
    public void Report(IEnumerable<int> lines, Func<int, string> describe)
    {
        if (lines.ToList() is { Count: > 0 } all)
            warn($"{path}: {describe(all.Count)}: {Listed(all)}");
    }

    /// <summary>The first few lines, as the end of a sentence.</summary>
    public static string Listed(IReadOnlyList<int> lines) =>
        $"line {string.Join(", ", lines.Take(LinesListed).Select(line => Numbers.Whole(line)))}"
        + (lines.Count > LinesListed ? ", …" : ".");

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
