using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>An assessment's finding: the probabilities of failure, the verdict if there is a target, and the evidence.</summary>
internal sealed class AssessedSection(ReviewedRun run)
{
    private readonly Problem problem = run.Problem;
    private readonly Recommendation best = run.Best;

    public ReportSection Build()
    {
        var (low, high) = best.ObjectiveInterval ?? new Interval(double.NaN, double.NaN);
        string?[] paragraphs =
        [
            run.HasDesign
                ? string.Join(' ', [.. Verdict(), .. best.Targets.Take(MostFigures).Select(Probability)])
                : "There is no estimate yet.",
            best.Evidence,
            .. run.Live.WarningsOn(best).Select(warning => ReportPage.Warning + warning),
            double.IsFinite(best.Objective)
                ? $"The objective is {FindingSection.InWords(new(best.Objective, low, high), problem.ObjectiveUnit())}."
                : null,
            new FindingSection(run).Effort()
                + (best.Stopped is null ? "" : $" It stopped because {RunWording.Stopped(run.Live, best)}."),
            run.Live.Definition.Description is { } description ? $"The problem: {description}" : null,
        ];
        Table[] tables = [Targets(), Design()];
        return new ReportSection("Finding", null, [.. tables.Where(table => table.Rows.Count > 0)], [])
        {
            Paragraphs = [.. paragraphs.OfType<string>()],
        };
    }

    private static string Probability(TargetEstimate estimate) =>
        $"{Quoted(estimate.Target)} fails with probability {Cell.Round(estimate.FailureProbability)} "
        + $"(95% interval {Cell.Round(estimate.Interval.Lower)} to {Cell.Round(estimate.Interval.Upper)}), "
        + $"a reliability index β of {Cell.Round(estimate.AchievedBeta)}.";

    private string[] Verdict() => best.Verdict switch
    {
        DesignVerdict.Yes => ["Yes: this design meets every target."],
        DesignVerdict.No => ["No: this design misses a target."],
        DesignVerdict.Undecided => ["Undecided: this design has not been shown to meet its targets, or to miss one."],
        _ => [],
    };

    private Table Targets()
    {
        Column[] columns =
        [
            Column.Text("target"), new("failure", "estimate [95% interval]", ColumnKind.Interval), new("achieved_beta", "β"),
            new("alpha", "allowed"), new("beta", "β demanded"),
        ];
        Cell[] Row(TargetEstimate estimate) =>
        [
            NameOf(estimate.Target), new Band(estimate.FailureProbability, estimate.Interval.Lower, estimate.Interval.Upper),
            estimate.AchievedBeta, estimate.Target.Alpha, estimate.Target.Beta,
        ];
        var shown = problem.HasTargets ? .. : ..^2;
        return new Table("targets", "Probability of failure", columns[shown], [.. best.Targets.Select(each => Row(each)[shown])]);
    }

    private Table Design() => new(
        "design", "The design", [Column.Text("variable"), new("value", "value")],
        [.. problem.Design.Zip(best.X, (variable, x) =>
            new[] { variable.Name.Titled(variable.Unit), variable.TableCell(x, 6) })]);
}
