using System.Text;
using System.Text.RegularExpressions;
using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>A report's sections as one page.</summary>
internal static partial class ReportPage
{
    /// <summary>A paragraph that starts with this stands out.</summary>
    public const string Warning = "Warning: ";

    private const string Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

    private const string Style = """
        body { font: 16px/1.45 system-ui, sans-serif; color: #1b1b1b; background: #fff }
        body { max-width: 1160px; margin: auto; padding: 0 16px 48px }
        h1, h2, h3, p, nav a, figcaption { overflow-wrap: anywhere }
        h2 { margin-top: 2em; border-bottom: 1px solid #bbb }
        h3 { font-size: 1em; margin: 1.8em 0 .4em }
        a { color: #005a8f }
        nav { display: flex; flex-wrap: wrap; gap: 4px 20px }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 480px), 1fr)); gap: 24px 32px }
        .figures.narrow { grid-template-columns: repeat(auto-fill, minmax(min(100%, 320px), 1fr)) }
        .narrow img { max-width: 420px }
        .narrow .wide img { max-width: 560px }
        @media (min-width: 720px) { .narrow .wide { grid-column: span 2 } }
        p { max-width: 52em }
        #s0 + p, .warning { padding: 8px 14px; border-left: 5px solid #0072b2; background: #eef5fa }
        #s0 + p { font-size: 1.15em }
        .warning { border-color: #d55e00; background: #fdf1e8 }
        figure { margin: 0 }
        img { display: block; width: 100%; max-width: 560px; height: auto }
        figcaption, .note, .files { font-size: 14px; font-weight: normal; color: #4a4a4a }
        .files { white-space: nowrap }
        .note { margin: 4px 0 0; contain: inline-size }
        .tables { display: flex; flex-wrap: wrap; column-gap: 48px }
        .tables > div { min-width: min(100%, 400px); max-width: 100% }
        .table { overflow-x: auto }
        table { border-collapse: collapse; font-size: 15px; font-variant-numeric: tabular-nums; border-block: 2px solid #1b1b1b }
        th, td { padding: 3px 10px; text-align: left; vertical-align: top }
        th { border-bottom: 1px solid #1b1b1b; vertical-align: bottom }
        tbody tr:nth-child(even) { background: #f4f4f4 }
        .number { text-align: right }
        td { white-space: nowrap }
        td.prose { white-space: normal; min-width: 9em; overflow-wrap: anywhere }
        pre { background: #f4f4f4; padding: 12px; white-space: pre-wrap }
        @media (max-width: 600px) { table { font-size: 13px } th, td { padding: 3px 5px } }
        """;

    /// <summary>Self-contained: figures are inside it, and its policy forbids scripts and every request.</summary>
    public static string AsHtml(string title, IReadOnlyList<ReportSection> sections) => TableWriter.Lines(
    [
        "<!DOCTYPE html>",
        """<html lang="en"><head><meta charset="utf-8" />""",
        $"""<meta http-equiv="Content-Security-Policy" content="{Policy}" />""",
        """<meta name="viewport" content="width=device-width, initial-scale=1" /><link rel="icon" href="data:," />""",
        $"<title>{Html.Escape(title)}</title><style>\n{Style}\n</style></head><body>",
        $"<h1>{Html.Escape(title)}</h1><nav>",
        .. sections.Select((section, index) => Invariant($"""<a href="#s{index}">{Html.Escape(section.Title)}</a>""")),
        .. sections.Any(section => section.HasPdf) ? new[] { $"""<a href="{LatexPage.FileName}">LaTeX page</a>""" } : [],
        "</nav><main>",
        .. sections.SelectMany(AsHtml),
        "</main></body></html>",
    ]);

    /// <summary>For reading in a repository, with links to the figures' files.</summary>
    public static string AsMarkdown(string title, IReadOnlyList<ReportSection> sections) =>
        string.Join("\n\n", [$"# {Markdown.Escape(title)}", .. sections.SelectMany(AsMarkdown)]) + "\n";

    public static IEnumerable<string> LinkedFiles(string html) => Link().Matches(html).Select(match => match.Groups[1].Value);

    private static IEnumerable<string> AsHtml(ReportSection section, int index) =>
    [
        Invariant($"""<h2 id="s{index}">{Html.Escape(section.Title)}</h2>"""),
        .. section.Paragraphs.Select(paragraph =>
            (paragraph.StartsWith(Warning, StringComparison.Ordinal) ? """<p class="warning">""" : "<p>")
            + $"{Html.Escape(paragraph)}</p>"),
        .. section.Commands.Count == 0 ? [] : new[] { $"<pre>{string.Join('\n', section.Commands.Select(Html.Escape))}</pre>" },
        $"""<div class="figures{(section.Figures.Any(figure => figure.Width < Figure.FullWidth) ? " narrow" : "")}">""",
        .. section.Figures.Select(figure =>
            $"""<figure{(figure.Width < Figure.FullWidth ? "" : " class=\"wide\"")}><img alt="{Html.Escape(figure.Caption)}" """
            + $"""src="data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg))}" />"""
            + $"""<figcaption>{Html.Escape(figure.Caption)} {Links(section, figure)}</figcaption></figure>"""),
        """</div><div class="tables">""",
        .. section.Tables.Select(table =>
        {
            var links = ReportSection.Formats.Select(
                format => $"""<a href="{section.PathOf(table, format.Extension)}">{format.Name}</a>""");
            return $"""<div><h3>{Html.Escape(table.Caption)} <span class="files">{string.Join(' ', links)}</span></h3>"""
                + $"{Html.Write(table)}</div>";
        }),
        "</div>",
    ];

    private static string Links(ReportSection section, Figure figure) => $"""<a href="{section.PathOf(figure)}">SVG</a>"""
        + (section.HasPdf
            ? $""" <a href="{section.PathOf(figure, "pdf")}">PDF</a> <a href="{section.PathOf(figure, "tex")}">LaTeX</a>"""
            : "");

    private static IEnumerable<string> AsMarkdown(ReportSection section) =>
    [
        $"## {Markdown.Escape(section.Title)}",
        .. section.Paragraphs.Select(Markdown.Escape),
        .. section.Commands.Count == 0 ? [] : new[] { string.Join('\n', section.Commands.Select(command => "    " + command)) },
        .. section.Tables.Select(table => Markdown.Write(table).TrimEnd()),
        .. section.Figures.Select(
            figure => $"![{Markdown.Escape(figure.Name)}]({section.PathOf(figure)})\n\n{Markdown.Escape(figure.Caption)}"),
    ];

    [GeneratedRegex("""<a href="((?:tables|figures)/[\w+.-]+|page\.tex)">""")]
    private static partial Regex Link();
}
