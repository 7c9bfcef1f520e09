using System.Text;
using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What a report holds. It depends on the traces alone: on no clock, path, locale or font.</summary>
internal static class Report
{
    public const string ComparisonTitle = "Comparison";

    /// <summary>Writes the report into a study's folder, or beside a baseline, and returns the page's path.</summary>
    /// <param name="flags">Those that it was asked for with, which its recipe repeats.</param>
    public static string Write(JoinedStudy study, IReadOnlyList<string> flags, bool withPdf, CancellationToken cancellation)
    {
        var source = study.Study.Place;
        var traces = Directory.Exists(source) ? StudyFolder.Open(source) : null;
        var folder = Path.Combine(traces is null ? Path.GetDirectoryName(source)! : source, "report");
        var sections = Sections(study, traces, flags, cancellation).Select(section => section with { HasPdf = withPdf });
        return Write(folder, "RobustBO study", [.. sections]);
    }

    public static string Write(string folder, string title, IReadOnlyList<ReportSection> sections)
    {
        var files = new Dictionary<string, byte[]>();
        foreach (var part in InParallel(sections, section => section.Files()))
        {
            foreach (var (path, content) in part)
                files[path] = content;
        }

        if (sections.Any(section => section.HasPdf))
            files[LatexPage.FileName] = Encoding.UTF8.GetBytes(LatexPage.Write(sections));
        files["README.md"] = Encoding.UTF8.GetBytes(ReportPage.AsMarkdown(title, sections));
        return ReportFolder.Replace(folder, Encoding.UTF8.GetBytes(ReportPage.AsHtml(title, sections)), files);
    }

    /// <param name="traces">Null leaves out the figures that need more than a baseline. Every table is the same either
    /// way.</param>
    public static IReadOnlyList<ReportSection> Sections(
        JoinedStudy joined, StudyFolder? traces, IReadOnlyList<string> flags, CancellationToken cancellation = default)
    {
        var (study, results) = (joined.Study, joined.Study.Results);
        var pens = Pen.ForVariants([.. results.Problems.Select(problem => problem.Variants.Select(arm => arm.Name).ToArray())]);
        var (curves, outcomes) = (new CurveFigures(pens), new OutcomeFigures(pens));
        var sweeps = new SweepFigures(study.Manifest, pens);

        ReportSection Describe(ProblemResults problem)
        {
            var record = study.Manifest.Problem(problem.Name);
            var spatial = traces is null
                ? []
                : new SamplingFigures(traces, record, pens).All()
                    .Concat(new ProfileFigure(traces, record, pens).IfPossible(cancellation));
            var started = problem.Variants.Any(variant => variant.Runs.Count > 0);
            Figure[] figures = started ? [.. sweeps.Of(problem), .. curves.Of(problem), .. outcomes.Of(problem), .. spatial] : [];
            return new ReportSection(problem.Name, problem.Name, Summary.Tables(problem), figures)
            {
                Paragraphs = [Introduce(record)],
            };
        }

        ReportSection? Comparison() => joined.Comparisons().ToList() is [_, ..] tables
            ? new(ComparisonTitle, null, tables, [.. sweeps.Of(results)])
            : null;
        ReportSection? Overall() => results.Complete() is [] ? null : new(
            "All problems",
            null,
            [.. GradedRanking.Tables(results), .. Scorecard.Overall(results), .. Standings.Overall(results)],
            [.. curves.Of(results)]);

        Func<ReportSection?>[] builders =
        [
            () => new("Finding", null, [], []) { Paragraphs = Findings.Of(results) },
            Comparison,
            Overall,
            .. results.Problems.Select<ProblemResults, Func<ReportSection>>(problem => () => Describe(problem)),
            () => ProvenanceSection.Of(joined, hasTraces: traces is not null, flags),
        ];
        return [.. InParallel(builders, build => build()).OfType<ReportSection>()];
    }

    private static TResult[] InParallel<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> map)
    {
        var results = new TResult[items.Count];
        Numerics.Workers.For(Environment.ProcessorCount, items.Count, index => results[index] = map(items[index]));
        return results;
    }

    private static string Introduce(ProblemRecord problem) =>
        Invariant($"Design variables: {problem.Design.Count}. Uncertain inputs: {problem.Uncertain.Count}. ")
        + Invariant($"Constraints: {problem.Constraints.Count}")
        + (problem.Simulators is { } simulators
            ? Invariant($". Simulators: {simulators.Count}. ")
            : Invariant($", at α = {problem.Alpha}. "))
        + (problem.Calls is { } calls
            ? Invariant($"Calls: {calls}. ")
            : Invariant($"Initial design: {problem.Initial} points. Budget: {problem.Budget}. "))
        + $"The objective is {(problem.Maximize ? "maximised" : "minimised")}"
        + (problem.Optimum is { } optimum ? $", and the best known is {Cell.Round(optimum.Objective, digits: 6)}." : ".");
}
