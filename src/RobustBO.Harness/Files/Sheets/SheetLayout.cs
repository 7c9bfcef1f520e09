using System.Text.RegularExpressions;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>Tells the header and the rows of a table from the titles, comments and blank rows around them.</summary>
internal static partial class SheetLayout
{
    public const int MostLinesAboveHeader = 200;

    /// <summary>
    /// The row with the most known headings; failing that the one with the most words, so that a message can list its names.
    /// </summary>
    public static T FindHeader<T>(string path, IEnumerable<T> candidates, Func<T, SheetRow> rowOf, Func<string, bool> isHeading)
    {
        var ranked =
            from candidate in candidates
            let row = rowOf(candidate)
            let cells = Headings(row, isHeading).FindAll(cell => cell.Length > 0)
            where cells.Count > 0
            let words = cells.Count(cell => cell.Any(char.IsLetter) && !DecimalMarks.IsNumber(cell))
            orderby cells.Count(isHeading) descending, cells.Count > 1 descending,
                words > 0 && !StartsLikeComment(row) descending, words descending, row.Line
            select candidate;
        return ranked.Take(1).ToList() is [var best]
            ? best
            : throw new InputException(path, "the file holds no table", "Give it a header row, with the rows below.");
    }

    /// <param name="above">The rows above the header.</param>
    /// <param name="rows">The header, and the rows below it.</param>
    /// <param name="separator">What the cells were split at, if anything, which hints at the decimal mark.</param>
    public static Sheet Arrange(
        string path, IEnumerable<SheetRow> above, List<SheetRow> rows, char? separator, Func<string, bool> isHeading,
        Action<string> warn)
    {
        var header = Headings(rows[0], isHeading);
        var isComment = rows.Where(row => row.Width > 0 && !row.Cells.SequenceEqual(rows[0].Cells))
            .ToLookup(row => IsComment(row, header.Count, path));
        List<SheetRow> body = [.. isComment[false].Select(row => Fit(row, header.Count, path))];
        var units = body is [var first, var second, ..] && IsOfUnits(first) && NumbersIn(second) > 0 ? 1 : 0;
        var sheet = new Sheet(path, rows[0].Line, header, body[units..], separator, warn);
        sheet.ReportLeftOut(body[..units].Select(row => row.Line), "of units, which are not converted");

        // One number above the header is a date or a version in a title.
        sheet.ReportLeftOut(above.Where(row => NumbersIn(row) > 1).Select(row => row.Line), "of numbers above the header");
        var likeRows = isComment[true].Where(row => NumbersIn(row) > 0 || (row.Width > 1 && row.Cells.Count >= header.Count));
        sheet.ReportLeftOut(likeRows.Select(row => row.Line), "that start with #");
        return sheet;
    }

    // NumPy's savetxt writes the header as a comment.
    private static List<string> Headings(SheetRow row, Func<string, bool> isHeading) =>
    [
        .. row.Cells.Take(row.Width).Select((cell, column) =>
            column == 0 && !isHeading(cell) && (StartsLikeComment(row) || isHeading(Uncommented(cell)))
                ? Uncommented(cell)
                : cell),
    ];

    private static bool IsComment(SheetRow row, int columns, string path)
    {
        if (!StartsLikeComment(row))
            return false;
        if (row.Cells.Count < columns || row.Width > columns || !row.Cells.Skip(1).Any(DecimalMarks.IsNumber))
            return true;

        // A run that is named #a2 and one that was struck out look the same.
        return row.IsLiteral
            ? false
            : throw new InputException(
                Sheet.Place(path, row.Line),
                $"this is a whole row, but the # of {Names.Quote(row.Cells[0])} may start a comment",
                "To leave the row out, delete it. To keep it, remove the # or put the cell in quotation marks.");
    }

    // Spreadsheets' own errors, such as #N/A, start the same way and must not pass unseen.
    private static bool StartsLikeComment(SheetRow row) => row.Cells is [['#', ' ' or '#' or (>= 'a' and <= 'z'), ..], ..];

    private static bool IsOfUnits(SheetRow row) =>
        row.Cells.All(cell => cell is "" || (Unit().IsMatch(cell) && !DecimalMarks.SaysNone(cell)));

    private static string Uncommented(string cell) => cell.TrimStart('#', ' ');

    private static int NumbersIn(SheetRow row) => row.Cells.Count(cell => DecimalMarks.IsNumber(Uncommented(cell)));

    private static SheetRow Fit(SheetRow row, int columns, string path) => row.Width <= columns
        ? row with { Cells = [.. row.Cells.Concat(Enumerable.Repeat("", columns)).Take(columns)] }
        : throw new InputException(
            Sheet.Place(path, row.Line),
            $"this row has {row.Width} cells, but the header has {columns}",
            "Name every column, and with commas between cells use a decimal point.");

    // As in MPa, [N/mm2], €/kg, 1/s or a dash. A digit is an exponent, so "about 3" and ">525" are no units.
    [GeneratedRegex(@"^[\[(]?(1/)?([\p{L}\p{No}\p{Sc}°%‰/·*.⁻– -]|(?<=\p{L})(\^?-?[1-4])){1,12}[\])]?$")]
    private static partial Regex Unit();
}
