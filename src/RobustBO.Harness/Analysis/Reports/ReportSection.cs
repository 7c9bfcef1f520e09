using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>A part of a report.</summary>
/// <param name="Problem">The problem that it is about, which starts the names of its files; null for none.</param>
internal sealed record ReportSection(string Title, string? Problem, IReadOnlyList<Table> Tables, IReadOnlyList<Figure> Figures)
{
    public IReadOnlyList<string> Paragraphs { get; init; } = [];

    public IReadOnlyList<string> Commands { get; init; } = [];

    /// <summary>The formats in which each table is written, by extension.</summary>
    public static IReadOnlyList<(string Extension, string Name, TableFormat Format)> Formats { get; } =
        [("md", "Markdown", TableFormat.Markdown), ("tex", "LaTeX", TableFormat.Latex), ("csv", "CSV", TableFormat.Csv)];

    public string PathOf(Figure figure) => $"figures/{Stem(figure.Name)}.svg";

    public string PathOf(Table table, string extension) => $"tables/{Stem(table.Name)}.{extension}";

    public IEnumerable<(string Path, string Text)> TableFiles() =>
        from table in Tables
        from format in Formats
        select (PathOf(table, format.Extension), TableWriter.Write([table], format.Format));

    public IEnumerable<(string Path, string Text)> FigureFiles() => Figures.Select(figure => (PathOf(figure), figure.Svg));

    private string Stem(string name) => (Problem is null ? "" : StudyFolder.FileName(Problem) + ".") + StudyFolder.FileName(name);
}
