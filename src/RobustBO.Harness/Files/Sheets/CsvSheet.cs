using nietras.SeparatedValues;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>Finds the separator of a text table, and splits its rows.</summary>
internal static class CsvSheet
{
    private static readonly char[] Separators = [',', ';', '\t', '|'];

    public static Sheet Read(string path, string text, Func<string, bool> isHeading, Action<string> warn)
    {
        var lines = text.Split('\n', SheetLayout.MostLinesAboveHeader + 1);

        // Each line is split alone, since a title may hold a quotation mark.
        IEnumerable<SheetRow> Alone(int line, char separator) => Split(path, lines[line], line, separator).Select(Unquoted);

        // A table of one column counts as split at tabs, which leaves its decimal commas whole.
        var candidates =
            from line in Enumerable.Range(0, Math.Min(lines.Length, SheetLayout.MostLinesAboveHeader))
            from mark in Separators
            where mark == '\t' || lines[line].Contains(mark)
            from row in Alone(line, mark)
            select (Row: row, Separator: mark);
        var (header, separator) = SheetLayout.FindHeader(path, candidates, candidate => candidate.Row, isHeading);

        var above = header.Line - 1;
        var rows = Split(path, string.Join('\n', lines[above..]), above, separator);
        var quoting = new Quoting(path, separator, Unquoted(rows[0]).Width, warn);
        rows.ForEach(quoting.Check);
        var titles = Enumerable.Range(0, above).SelectMany(line => Alone(line, separator));
        return SheetLayout.Arrange(path, titles, rows.ConvertAll(Unquoted), separator, isHeading, warn);
    }

    /// <summary>The rows, with their cells as they were written.</summary>
    private static List<SheetRow> Split(string path, string text, int linesAbove, char separator)
    {
        var (rows, nextLine) = (new List<SheetRow>(), linesAbove + 1);
        try
        {
            using var reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .FromText(text);
            foreach (var row in reader)
            {
                var cells = new string[row.ColCount];
                for (var column = 0; column < cells.Length; column++)
                    cells[column] = SheetRow.Tidy(row[column].Span);
                rows.Add(new SheetRow(nextLine, cells));
                nextLine += row.Span.Count('\n') + 1;
            }

            return rows;
        }
        catch (NotSupportedException error)
        {
            throw new InputException(
                Sheet.Place(path, nextLine), "this row runs on for millions of characters",
                "Look for a quotation mark that is never closed.", error);
        }
    }

    private static SheetRow Unquoted(SheetRow row) => row.Cells.Any(Quoting.IsQuoted)
        ? new SheetRow(row.Line, [.. row.Cells.Select(Quoting.Content)], IsLiteral: Quoting.IsQuoted(row.Cells[0]))
        : row;
}
