using System.Text;

namespace RobustBO.Harness.Files.Printing;

/// <summary>Tables that need only the booktabs and graphicx packages, and shrink when they are wider than the page.</summary>
internal static class Latex
{
    /// <summary>Takes a box, and narrows it to the line if it is wider.</summary>
    public const string Shrunk = @"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}";

    private const int MostInOneColumn = 5;
    private const string GreekLetters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

    private static readonly string[] GreekNames =
        ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi "
            + "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega").Split(' ');

    public static string Write(Table table) => TableWriter.Lines(
    [
        $@"\begin{{{Float(table)}}}[htbp]",
        @"\centering",
        $@"\caption{{{Escape(table.Caption)}}}",
        .. table.Label is null ? [] : new[] { $@"\label{{{table.Label}}}\smallskip" },
        Shrunk + "{%",
        $@"\begin{{tabular}}{{{string.Concat(table.Columns.Select((_, column) => Alignment(table, column)))}}}",
        @"\toprule",
        Row(table.Columns.Select(column => Escape(column.Heading))),
        @"\midrule",
        .. table.Rows.Select(row => Row(row.Select(Write))),
        @"\bottomrule",
        @"\end{tabular}}",
        .. table.Notes.Select(note => $@"\par\smallskip{{\footnotesize {Escape(note)}\par}}"),
        $@"\end{{{Float(table)}}}",
    ]);

    public static string Escape(string text) =>
        string.Concat(TableWriter.OneLine(text).EnumerateRunes().Select(Escape)).Replace("--", "-{}-").Replace("--", "-{}-");

    // A paper's wide table spans both columns of a journal.
    private static string Float(Table table) =>
        table is { Label: not null, Columns.Count: > MostInOneColumn } ? "table*" : "table";

    private static string Alignment(Table table, int column) =>
        table.Columns[column].Kind != ColumnKind.Text ? "r"
        : table.Rows.Any(row => row[column].Display.Length > Cell.LongestUnwrapped) ? "p{16em}"
        : "l";

    // Marks hang in the margin, so that the digits line up.
    private static string Write(Cell cell) => cell.Numbers.Count == 0
        ? Escape(cell.Display)
        : cell.Marked(cell.Display, @"{\bfseries\boldmath ", "}")
            .Replace("%", @"\%").Replace("-", "$-$").Replace("inf", @"$\infty$").Replace(">", "$>$")
            .Replace("†", @"\rlap{$^\dagger$}").Replace("‡", @"\rlap{$^\ddagger$}");

    private static string Row(IEnumerable<string> cells) => string.Join(" & ", cells) + @" \\";

    private static string Escape(Rune rune) => rune.Value switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => @"\" + rune,
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        '`' => @"\textasciigrave{}",
        '†' => @"$\dagger$",
        '‡' => @"$\ddagger$",
        '"' => @"\texttt{""}",

        // At the start of a row these would be read as options of the line break before it.
        '[' or '*' => $"{{{rune}}}",
        < 128 => rune.ToString(),
        >= 'À' and <= 'ÿ' and not ('Ð' or 'Þ' or 'ð' or 'þ') => rune.ToString(),
        _ when rune.IsBmp && GreekLetters.IndexOf((char)rune.Value) is >= 0 and var index => $@"$\{GreekNames[index]}$",

        // XeTeX and LuaTeX set any character. pdfTeX stops at one that it lacks, so it gets the code point.
        _ => $@"\ifx\Umathchar\undefined(U+{rune.Value:X4})\else{{{rune}}}\fi{{}}",
    };
}
