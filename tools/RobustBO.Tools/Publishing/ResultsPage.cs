using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;

namespace RobustBO.Tools.Publishing;

/// <summary>What a folder shows of its baseline: a page, and the files of its tables and figures.</summary>
internal static class ResultsPage
{
    public const string Paper = "paper";

    public static void Write(string folder, Baseline baseline)
    {
        var files = Files(Path.GetFileName(folder), baseline).ToList();
        foreach (var part in (string[])["tables", "figures"])
            Array.ForEach(Directory.CreateDirectory(Path.Combine(folder, part)).GetFiles(), file => file.Delete());
        foreach (var (path, text) in files)
            File.WriteAllText(Path.Combine(folder, path), text);
    }

    /// <summary>To keep results small, only the paper's folder has every figure, and tables in another format than CSV.</summary>
    public static IEnumerable<(string Path, string Text)> Files(string name, Baseline baseline)
    {
        var isWhole = name == Paper;
        ReportSection Trimmed(ReportSection section) => isWhole || section.Problem is null
            ? section
            : section with { Figures = [.. section.Figures.Where(each => each.Name is "convergence" or "final-recommendation")] };

        // results/README.md compares the methods, across the folders.
        var sections = Report.Sections(new JoinedStudy(baseline, []), traces: null, flags: [])
            .Where(section => section.Title != Report.ComparisonTitle).Select(Trimmed).ToList();
        var note = $"Everything here but study.toml is written by `tools/publish {name}`. " + (isWhole
            ? "The [paper's claims and model studies](claims/README.md) have a page of their own."
            : "`robustbo report baseline.json` gives the other figures, and the tables in LaTeX.");
        var page = ReportPage.AsMarkdown($"results/{name}", sections).Split('\n', 2);
        return sections.SelectMany(section => section.TableFiles())
            .Where(file => isWhole || file.Path.EndsWith(".csv", StringComparison.Ordinal))
            .Concat(sections.SelectMany(section => section.FigureFiles()))
            .Append(("README.md", $"{page[0]}\n\n{note}\n{page[1]}"));
    }
}
