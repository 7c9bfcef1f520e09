namespace RobustBO.Harness.Files.Printing;

internal enum TableFormat
{
    Table,
    Markdown,
    Latex,
    Csv,
    Json,
}

internal static class TableWriter
{
    /// <summary>The same text on every platform and in every locale, with lines that end in \n.</summary>
    public static string Write(IReadOnlyList<Table> tables, TableFormat format) => format switch
    {
        TableFormat.Table => string.Join("\n", tables.Select(Terminal.Write)),
        TableFormat.Markdown => string.Join("\n", tables.Select(Markdown.Write)),
        TableFormat.Latex => string.Join("\n", tables.Select(Latex.Write)),
        TableFormat.Csv => tables is [var only] ? CsvTables.Wide(only) : CsvTables.Long(tables),
        _ => JsonTables.Write(tables),
    };

    public static string Lines(params IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    /// <summary>Replaces line breaks, escape codes and the marks that reverse the direction of text with spaces.</summary>
    public static string OneLine(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? text
        : string.Concat(text.Select(character => IsControl(character) ? ' ' : character));

    private static bool IsControl(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069') or >= '\ufffe';
}
