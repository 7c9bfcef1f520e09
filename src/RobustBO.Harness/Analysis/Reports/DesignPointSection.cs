using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Where an assessed design fails: the design point of each region, and which way each input pushes there.</summary>
internal sealed class DesignPointSection(ReviewedRun run)
{
    private const int MostInputs = 8;

    private readonly List<(ReliabilityTarget Target, int Number, DesignPoint Point)> regions =
    [
        .. run.Best.Targets.SelectMany(estimate =>
            estimate.DesignPoints.Select((point, index) => (estimate.Target, index + 1, point))),
    ];

    public ReportSection Build() => regions.Count == 0
        ? new("Design points", null, [], []) { Paragraphs = ["The models show no region of failure."] }
        : new("Design points", null, [Regions(), Inputs()], [.. regions.Take(MostFigures).Select(Bars)])
        {
            Paragraphs =
            [
                "A design point is the likeliest way to fail within one region of failure, and so a good case to inspect. "
                + "Its β is its distance from the medians in standard deviations, negative if the medians fail too. An input's "
                + "importance is positive where a larger value leads to failure.",
                .. Cut(regions.Count, MostFigures, "regions"),
            ],
        };

    private static List<KeyValuePair<string, double>> Leading(DesignPoint point) =>
        [.. point.Importance.OrderByDescending(input => Math.Abs(input.Value)).Take(MostInputs)];

    private static Figure Bars((ReliabilityTarget Target, int Number, DesignPoint Point) region, int index)
    {
        var inputs = Leading(region.Point);
        var names = inputs.ConvertAll(input => Chart.Label(input.Key, longest: 16));
        var chart = new Chart(AxisScale.Linear("importance, %", -100, 100, ticks: 4), AxisScale.Rows("", names));
        foreach (var (row, input) in inputs.Index())
            chart.Box(0, 100 * input.Value, row - 0.3, row + 0.3, Pen.Plain, opacity: 170);
        var caption = $"Region {Numbers.Whole(region.Number)} of {Quoted(region.Target)}, "
            + $"with {Cell.Percent(region.Point.Share).Display} of its failures.";
        return Figure.Narrow($"design-point-{Numbers.Whole(index + 1)}", caption, chart) with
        {
            PanelHeight = 70 + 28 * inputs.Count,
        };
    }

    private Table Regions() => new(
        "regions", "Regions of failure",
        [Column.Text("target"), new("region", "region"), new("beta", "β"), new("share", "share of the failures")],
        [
            .. regions.Select(region =>
                new Cell[] { NameOf(region.Target), region.Number, region.Point.Beta, Cell.Percent(region.Point.Share) }),
        ]);

    private Table Inputs()
    {
        var medians = run.Problem.Uncertain.Select(input => input.Name)
            .Zip(run.Problem.Copula.FromNormal([.. run.Best.X], run.Problem.Uncertain.Select(_ => 0.0))).ToDictionary();
        var rows =
            from region in regions
            from input in Leading(region.Point)
            select new Cell[]
            {
                NameOf(region.Target), region.Number, input.Key.Titled(run.Problem.UnitOf(input.Key)),
                Cell.Of(region.Point.U[input.Key], 4), Cell.Of(medians[input.Key], 4), Cell.Percent(input.Value),
            };
        Column[] columns =
        [
            Column.Text("target"), new("region", "region"), Column.Text("input"), new("value", "value"), new("median", "median"),
            new("importance", "importance"),
        ];
        return new Table("design-points", "The inputs at each design point", columns, [.. rows])
        {
            Notes = medians.Count > MostInputs
                ? [$"These are the {Numbers.Whole(MostInputs)} most important inputs. The answer's JSON has all."]
                : [],
        };
    }
}
