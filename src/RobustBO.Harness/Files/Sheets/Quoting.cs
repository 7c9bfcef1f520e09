namespace RobustBO.Harness.Files.Sheets;

/// <summary>
/// Tells the quotation marks of RFC 4180 from those that people type for inches or for "ditto", which would join cells or rows.
/// </summary>
internal sealed class Quoting(string path, char separator, int columns, Action<string> warn)
{
    /// <summary>Whether quotation marks enclose the cell, and each one inside it is doubled.</summary>
    public static bool IsQuoted(string cell) => cell is ['"', .., '"'] && !cell[1..^1].Replace("\"\"", "").Contains('"');

    public static string Content(string cell) => IsQuoted(cell) ? SheetRow.Tidy(cell[1..^1].Replace("\"\"", "\"")) : cell;

    /// <param name="row">With its cells as they were written.</param>
    public void Check(SheetRow row)
    {
        var line = row.Line;
        foreach (var cell in row.Cells)
        {
            var (breaks, holdsSeparator) = (cell.AsSpan().Count('\n'), cell.Contains(separator));
            var joined = breaks > 0 ? "row" : "cell";
            if ((breaks > 0 || holdsSeparator) && !IsQuoted(cell))
                throw Refusal(line, $"a stray quotation mark joins this {joined} to the next");
            if (holdsSeparator && (breaks > 0 ? HoldsSeveralRows(row) : IsDittoPair(cell) && row.Cells.Count < columns))
                throw Refusal(line, $"a quotation mark, perhaps a ditto mark, joins this {joined} to another");
            if (breaks > 0 && (holdsSeparator || columns == 1))
                warn($"{path}: lines {line} to {line + breaks} are read as one row, since quotation marks enclose a cell there.");
            line += breaks;
        }
    }

    private bool IsDittoPair(string cell) => cell[1] == separator && cell[^2] == separator;

    /// <summary>Whether several of the row's lines would each pass for a row if the quotation marks were mere text.</summary>
    private bool HoldsSeveralRows(SheetRow row)
    {
        var numbers = Math.Max(1, row.Cells.Select(Content).Count(DecimalMarks.IsNumber));
        return string.Join(separator, row.Cells).Split('\n').Select(line => line.Split(separator)).Count(cells =>
            cells.Length >= Math.Min(columns, row.Width)
            && 2 * cells.Count(cell => DecimalMarks.IsNumber(cell.Trim(' ', '"'))) >= numbers) > 1;
    }

    private InputException Refusal(int line, string cause) => new(
        Sheet.Place(path, line), cause, "Remove it, or double it inside a quoted cell, as in \"5\"\" pipe\".");
}
