using System.Security;

namespace RobustBO.Harness.Files.Printing;

internal static class Html
{
    public static string Write(Table table)
    {
        string Row(string tag, IEnumerable<Cell> cells) => "<tr>" + string.Concat(cells.Zip(table.Columns, (cell, column) =>
            $"<{tag}{Class(column, cell.Display)}>{cell.Marked(Escape(cell.Display), "<b>", "</b>")}</{tag}>")) + "</tr>";

        return TableWriter.Lines(
        [
            "<div class=\"table\" tabindex=\"0\"><table>",
            $"<thead>{Row("th", table.Columns.Select(column => new Cell(column.Heading)))}</thead><tbody>",
            .. table.Rows.Select(row => Row("td", row)),
            "</tbody></table></div>",
            .. table.Notes.Select(note => $"<p class=\"note\">{Escape(note)}</p>"),
        ]);
    }

    private static string Class(Column column, string text) =>
        column.Kind != ColumnKind.Text ? " class=\"number\"" : text.Length > Cell.LongestUnwrapped ? " class=\"prose\"" : "";

    /// <summary>Safe in element text and in quoted attributes.</summary>
    public static string Escape(string text) => SecurityElement.Escape(TableWriter.OneLine(text));
}
