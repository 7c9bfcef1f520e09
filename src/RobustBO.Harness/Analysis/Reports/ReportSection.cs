using System.Text;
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

    /// <summary>Whether its figures are also written for print: as PDF, and as LaTeX that takes the PDF in.</summary>
    public bool HasPdf { get; init; }

    /// <summary>The formats in which each table is written, by extension.</summary>
    public static IReadOnlyList<(string Extension, string Name, TableFormat Format)> Formats { get; } =
        [("md", "Markdown", TableFormat.Markdown), ("tex", "LaTeX", TableFormat.Latex), ("csv", "CSV", TableFormat.Csv)];

    public string PathOf(Figure figure, string extension = "svg") => $"figures/{Stem(figure.Name)}.{extension}";

    public string PathOf(Table table, string extension) => $"tables/{Stem(table.Name)}.{extension}";

    public IEnumerable<(string Path, string Text)> TableFiles() =>
        from table in Tables
        from format in Formats
        select (PathOf(table, format.Extension), TableWriter.Write([table], format.Format));

    public IEnumerable<(string Path, string Text)> FigureFiles() => Figures.Select(figure => (PathOf(figure), figure.Svg));

    /// <summary>Every file of its tables and figures, by its path.</summary>
    public Dictionary<string, byte[]> Files()
    {
        var files = new Dictionary<string, byte[]>();
        foreach (var (path, text) in TableFiles().Concat(FigureFiles()))
            files[path] = Encoding.UTF8.GetBytes(text);
        foreach (var figure in HasPdf ? Figures : [])
        {
            files[PathOf(figure, "pdf")] = PdfCanvas.Draw(figure);
            files[PathOf(figure, "tex")] = Encoding.UTF8.GetBytes(LatexPage.Float(this, figure));
        }
        return files;
    }

    private string Stem(string name) => (Problem is null ? "" : StudyFolder.FileName(Problem) + ".") + StudyFolder.FileName(name);
}
