using System.Text.RegularExpressions;

namespace RobustBO.Harness.Files.Printing;

/// <summary>GitHub-flavoured Markdown.</summary>
internal static partial class Markdown
{
    public static string Write(Table table) => TableWriter.Lines(
    [
        $"### {Escape(table.Caption)}",
        "",
        Grid(table).TrimEnd(),
        .. table.Notes.SelectMany(note => new[] { "", Escape(note) }),
    ]);

    /// <summary>The table without its caption and notes.</summary>
    public static string Grid(Table table) => TableWriter.Lines(
    [
        Row(table.Columns.Select(column => Escape(column.Heading))),
        Row(table.Columns.Select(column => column.Kind == ColumnKind.Text ? "---" : "---:")),
        .. table.Rows.Select(row => Row(row.Select(Write))),
    ]);

    public static string Escape(string text) => Special().Replace(TableWriter.OneLine(text), match => match.Value switch
    {
        "<" => "&lt;",
        ">" => "&gt;",
        "&" => "&amp;",
        var special => "\\" + special,
    });

    private static string Write(Cell cell) =>
        cell.Marked(cell.Numbers.Count > 0 ? cell.Display : Escape(cell.Display), "**", "**");

    private static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    // Inline marks anywhere, and the marks that start a list or a rule at the start.
    [GeneratedRegex(@"[\\`*_\[\]<>&|~$#@]|^[-+=]|(?<=^\d+)[.)](?= )")]
    private static partial Regex Special();
}
