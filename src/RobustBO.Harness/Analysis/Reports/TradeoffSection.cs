using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What more or less reliability would cost.</summary>
internal sealed class TradeoffSection(ReviewedRun run, SurrogateReview review)
{
    /// <summary>Each point takes a search of the whole box, so a problem with more variables than this gets fewer.</summary>
    private const int FewVariables = 6;

    private string Heading => "best objective".Titled(run.Problem.ObjectiveUnit());

    public ReportSection? Build()
    {
        if (run.Problem.Uncertain.Count == 0 || run.Problem.Targets is not [var first, ..])
            return null;

        double[] shifts = run.Problem.Design.Count <= FewVariables ? [-1, -0.5, 0, 0.5, 1] : [-0.5, 0, 0.5];
        var points = shifts.Select(shift => Solve(first.Beta + shift)).ToList();
        var rows = points.Select(point =>
            new Cell[] { point.Beta, ReliabilityTarget.AlphaOf(point.Beta), Cell.Of(point.Best, 4) });
        Column[] columns =
            [new("beta", "β"), new("alpha", "α"), new("objective", $"{Heading} [95% band]", ColumnKind.Interval)];
        var table = new Table("tradeoff", "The best objective at each level", columns, [.. rows])
        {
            Notes = points.TrueForAll(point => double.IsFinite(point.Best.High - point.Best.Low))
                ? []
                : ["n/a: no design was found at that level. inf: the level may be out of reach."],
        };
        var isReached = points.Exists(point => double.IsFinite(point.Best.Value));
        return new ReportSection("Trade-off", null, [table], isReached ? [Curve(first, points)] : [])
        {
            Paragraphs =
            [
                $"The best objective if the target of {ReviewedRun.Quoted(first)} were another. Its reliability index β allows "
                + "the failure probability α = Φ(−β)"
                + (run.Problem.Targets.Count > 1 ? ", and the other targets move with it. " : ". ")
                + "The calls were made for one level, so the band widens away from it, and no other level is confirmed.",
            ],
        };
    }

    private (double Beta, Band Best) Solve(double beta)
    {
        run.Cancellation.ThrowIfCancellationRequested();
        var point = review.Tradeoff(beta);
        var (low, high) = point.Band ?? new Interval(double.NaN, double.NaN);
        return (beta, new Band(point.Objective ?? double.NaN, low, high));
    }

    private Figure Curve(ReliabilityTarget target, List<(double Beta, Band Best)> points)
    {
        var reached = points.FindAll(point => double.IsFinite(point.Best.Value));
        var values = reached.SelectMany(point => new[] { point.Best.Low, point.Best.Value, point.Best.High })
            .Append(run.Best.Objective);
        var chart = new Chart(
            AxisScale.Over("reliability index β", points.Select(point => point.Beta), ticks: 5),
            AxisScale.Over(Heading, values));
        chart.Band([.. reached.Select(point => (point.Beta, point.Best.Low, point.Best.High))], Pen.Plain, opacity: 60);
        chart.Line(points.Select(point => (point.Beta, point.Best.Value)), Pen.Plain, "by the models");
        chart.Dots(reached.Select(point => (point.Beta, point.Best.Value)), Pen.Plain);
        chart.Dots([(target.Beta, run.Best.Objective)], Pen.Guide, "design found", size: 5);
        return Figure.Narrow("tradeoff", "The price of reliability, with its 95% band.", chart);
    }
}
