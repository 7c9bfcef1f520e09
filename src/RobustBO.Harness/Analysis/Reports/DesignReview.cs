using RobustBO.Harness.Optimisation;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>The report of an optimisation or an assessment: its finding, and then what a design review would ask.</summary>
internal static class DesignReview
{
    /// <summary>Writes the report into an optimisation's folder, also while it runs, and returns the page's path.</summary>
    public static string Write(string folder, CancellationToken cancellation)
    {
        using var live = Optimization.Read(folder);
        var run = new ReviewedRun(live, cancellation);
        var (title, sections) = live.Assesses ? ("Reliability assessment", OfAssessment(run)) : ("Design review", Sections(run));
        return Report.Write(
            Path.Combine(folder, "report"), $"{title}: {live.Problem.Name}", [.. sections.OfType<ReportSection>()]);
    }

    private static IEnumerable<ReportSection?> OfAssessment(ReviewedRun run)
    {
        yield return new AssessedSection(run).Build();
        yield return new CatalogueSection(run).Build();
        yield return EstimateSection.Build(run);
        if (run.Review is { } review)
        {
            var margins = new MarginSections(run, review);
            yield return new DesignPointSection(run).Build();
            yield return new DriverSection(run, review).Build();
            yield return margins.Distributions();
            yield return margins.Constraints();
            yield return new VectorSection(run, review).Build();
            yield return new FidelitySection(run, review).Build();
            yield return ForecastSection.Build(run.Problem, review);
        }

        yield return new CrashSection(run).Build();
    }

    private static IEnumerable<ReportSection?> Sections(ReviewedRun run)
    {
        yield return new FindingSection(run).Build();
        yield return new CatalogueSection(run).Build();
        yield return new ProgressSection(run).Build();
        if (run.Review is { } review)
        {
            var margins = new MarginSections(run, review);
            yield return margins.Distributions();
            yield return margins.Constraints();
            yield return new VectorSection(run, review).Build();
            yield return new FidelitySection(run, review).Build();
            yield return new DriverSection(run, review).Build();
            yield return new TradeoffSection(run, review).Build();
            yield return ForecastSection.Build(run.Problem, review);
            yield return new SliceSection(run).Build();
        }

        yield return new CrashSection(run).Build();
    }
}
