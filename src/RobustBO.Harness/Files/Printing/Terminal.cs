using Spectre.Console;

namespace RobustBO.Harness.Files.Printing;

/// <summary>Aligned columns with no escape codes, so that a terminal, a log and a pipe all get the same text.</summary>
internal static class Terminal
{
    public static string Write(Table table)
    {
        string[][] rows =
        [
            [.. table.Columns.Select(column => TableWriter.OneLine(column.Heading))],
            .. table.Rows.Select(row => row.Select(cell => cell.Marked(TableWriter.OneLine(cell.Display), "**", "**")).ToArray()),
        ];
        int[] widths = [.. table.Columns.Select((_, column) => rows.Max(row => row[column].GetCellWidth()))];

        string Pad(string text, int column)
        {
            var padding = new string(' ', widths[column] - text.GetCellWidth());
            return table.Columns[column].Kind == ColumnKind.Text ? text + padding : padding + text;
        }

        string Line(IEnumerable<string> cells) => string.Join("  ", cells.Select(Pad)).TrimEnd();

        return TableWriter.Lines(
        [
            TableWriter.OneLine(table.Caption),
            Line(rows[0]),
            Line(widths.Select(width => new string('-', width))),
            .. rows.Skip(1).Select(Line),
            .. table.Notes.Select(TableWriter.OneLine),
        ]);
    }
}
