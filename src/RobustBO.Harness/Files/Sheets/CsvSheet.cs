using nietras.SeparatedValues;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>Finds the header and the separator of a text table, and splits the rows below it.</summary>
internal static class CsvSheet
{
    private const int MostLinesAboveHeader = 200;
    private const int MostBytes = 200 << 20;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    public static Sheet Read(string path, Func<string, bool> isHeading, Action<string>? warn)
    {
        var lines = TextFile.Read(path, MostBytes, warn).Split('\n', MostLinesAboveHeader + 1);
        var (above, separator) = FindHeader(lines[..Math.Min(lines.Length, MostLinesAboveHeader)], isHeading)
            ?? throw new InputException(path, "the file holds no table", "Give it a header row and at least two columns.");

        var all = Split(string.Join('\n', lines[above..]), separator).Select(row => row with { Line = row.Line + above })
            .ToList();
        var header = all[0].Cells.Take(LastFilled(all[0].Cells) + 1).ToList();
        var rows = all.Where(row => LastFilled(row.Cells) >= 0 && !IsComment(row.Cells[0]))
            .Where(row => !row.Cells.SequenceEqual(all[0].Cells))
            .Select(row => Fit(row, header.Count, path));
        return new Sheet(path, above + 1, header, [.. rows], separator);
    }

    /// <summary>The first line with a known heading; failing that the widest, so that a message can list its names.</summary>
    private static (int Line, char Separator)? FindHeader(string[] lines, Func<string, bool> isHeading)
    {
        var candidates = (
            from line in Enumerable.Range(0, lines.Length)
            from separator in Separators
            let cells = Split(lines[line], separator).SelectMany(row => row.Cells).Where(cell => cell.Length > 0).ToList()
            where cells.Count >= 2 && !IsComment(cells[0])
            let known = cells.Count(isHeading)
            orderby known descending, cells.Count(cell => cell.Any(char.IsLetter)) descending, line
            select (line, separator)).ToList();
        return candidates.Count == 0 ? null : candidates[0];
    }

    private static List<SheetRow> Split(string text, char separator)
    {
        using var reader = Sep.New(separator)
            .Reader(options =>
                options with { HasHeader = false, Unescape = true, Trim = SepTrim.All, DisableColCountCheck = true })
            .FromText(text);
        var rows = new List<SheetRow>();
        foreach (var row in reader)
        {
            var cells = new string[row.ColCount];
            for (var column = 0; column < cells.Length; column++)
                cells[column] = Tidy(row[column].Span.Trim().Trim("\u200b\ufeff"));
            rows.Add(new SheetRow(row.LineNumberFrom, cells));
        }

        return rows;
    }

    // The apostrophe is what stops a spreadsheet from running such a cell as a formula.
    private static string Tidy(ReadOnlySpan<char> cell) =>
        (cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell).ToString();

    private static SheetRow Fit(SheetRow row, int columns, string path)
    {
        var place = Sheet.Place(path, row.Line);
        if (row.Cells.Any(cell => cell.Contains('"') && cell.Contains('\n')))
            throw new InputException(
                place, "a stray quotation mark joins this row to the next", "Remove it, or quote the whole cell.");
        if (LastFilled(row.Cells) >= columns)
        {
            throw new InputException(
                place, $"this row has {LastFilled(row.Cells) + 1} cells, but the header has {columns}",
                "Name every column, and with commas between cells use a decimal point.");
        }

        return row with { Cells = [.. row.Cells.Concat(Enumerable.Repeat("", columns)).Take(columns)] };
    }

    // Spreadsheets' own errors, such as #N/A, start the same way and must not pass unseen.
    private static bool IsComment(string cell) => cell is ['#', ' ' or '#' or (>= 'a' and <= 'z'), ..];

    private static int LastFilled(IReadOnlyList<string> cells) => cells.ToList().FindLastIndex(cell => cell.Length > 0);
}
