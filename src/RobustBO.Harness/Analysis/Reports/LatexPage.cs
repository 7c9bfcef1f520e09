using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>A report's main tables and figures as a LaTeX document, which shows how a paper takes them in.</summary>
internal static class LatexPage
{
    public const string FileName = "page.tex";

    private const int MostFigures = 2;

    public static string Write(IReadOnlyList<ReportSection> sections)
    {
        var tables =
            from section in sections
            from table in section.Tables
            where table.Label is not null
            select section.PathOf(table, "tex");
        var figures =
            from section in sections
            from figure in section.Figures
            let isSweep = figure.Name.StartsWith("sweep-", StringComparison.Ordinal)
            where isSweep || section.Problem is null || figure.Name is "convergence"
            orderby isSweep descending
            select section.PathOf(figure, "tex");
        return TableWriter.Lines(
        [
            "% The next report replaces this file, so copy what you need. In another folder, set \\graphicspath to this one.",
            @"\documentclass{article}",
            @"\usepackage[margin=20mm]{geometry}",
            @"\usepackage{booktabs,graphicx}",
            @"\renewcommand{\textfraction}{0}\setcounter{totalnumber}{4}\setcounter{topnumber}{4}",
            @"\begin{document}\raggedright",
            .. sections[0].Paragraphs.Select(Latex.Escape),
            .. tables.Concat(figures.Take(MostFigures)).Select(path => $@"\input{{{path}}}"),
            @"\end{document}",
        ]);
    }

    /// <summary>A figure with its caption and label, at its own size unless the column is narrower.</summary>
    public static string Float(ReportSection section, Figure figure) => TableWriter.Lines(
        @"\begin{figure}[htbp]",
        @"\centering",
        $@"{Latex.Shrunk}{{\includegraphics{{{section.PathOf(figure, "pdf")}}}}}",
        $@"\caption{{{Latex.Escape(section.Problem is null ? figure.Caption : $"{section.Problem}: {figure.Caption}")}}}",
        $@"\label{{fig:{Path.GetFileNameWithoutExtension(section.PathOf(figure))}}}",
        @"\end{figure}");
}
