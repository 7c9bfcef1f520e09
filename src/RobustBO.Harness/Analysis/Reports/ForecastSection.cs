using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What the models expected of each call before it was made, against what came.</summary>
internal static class ForecastSection
{
    private const int MostDrawn = 100;
    private const int Latest = 10;

    public static ReportSection? Build(Problem problem, SurrogateReview review)
    {
        var outputs = review.Forecasts.GroupBy(forecast => forecast.Output).ToList();
        var rows = outputs.Select(forecasts => new Cell[]
        {
            forecasts.Key.Titled(problem.UnitOf(forecasts.Key)),
            forecasts.Count(),
            Cell.Percent(forecasts.Average(one => one.Value >= one.Low && one.Value <= one.High ? 1.0 : 0)),
            Cell.Of(forecasts.TakeLast(Latest).Max(forecast => Math.Abs(forecast.Value - forecast.Middle)), 2),
        });
        Column[] columns =
        [
            Column.Text("output"), new("forecasts", "forecasts"), new("within", "within 1 sd"),
            new("error", $"worst error of the last {Numbers.Whole(Latest)}"),
        ];
        var table = new Table("forecasts", "How the forecasts fared", columns, [.. rows])
        {
            Notes = ["A model that knows its own error has about 68% within 1 sd. With far fewer, it was too sure."],
        };
        Figure[] figures =
            [.. outputs.Take(MostFigures).Select((output, index) => Draw(output, index, problem.UnitOf(output.Key)))];
        return outputs.Count == 0 ? null : new ReportSection("Forecasts", null, [table], figures)
        {
            Paragraphs =
            [
                "Before each call after the initial design, the models wrote down what they expected. Those forecasts had not "
                + "seen the value, so they are a fair test.",
                .. Cut(outputs.Count, MostFigures, "outputs"),
            ],
        };
    }

    private static Figure Draw(IGrouping<string, CheckedForecast> output, int index, string? unit)
    {
        var forecasts = output.TakeLast(MostDrawn).ToList();
        var scale = AxisScale.Over("", forecasts.SelectMany(forecast => new[] { forecast.Middle, forecast.Value }), ticks: 5);
        var chart = new Chart(
            scale with { Title = "value that came".Titled(unit) }, scale with { Title = "forecast".Titled(unit) },
            Short(output.Key));
        chart.Line([(scale.Start, scale.Start), (scale.End, scale.End)], Pen.Guide);
        chart.Line(
            forecasts.SelectMany(one => new[] { (one.Value, one.Low), (one.Value, one.High), (0, double.NaN) }),
            Pen.Muted with { Dashes = OxyPlot.LineStyle.Solid },
            "± 1 sd");
        var points = forecasts.ConvertAll(forecast => (forecast.Value, forecast.Middle));
        chart.Dots(points.SkipLast(Latest), Pen.Muted, points.Count > Latest ? "earlier" : null);
        chart.Dots(points.TakeLast(Latest), Pen.Plain, "latest", size: 3.5);
        var caption = $"The last {Count(forecasts.Count, "forecast")} of {Quoted(output.Key)}. "
            + "A perfect one lies on the diagonal.";
        return Figure.Narrow($"forecasts-{Numbers.Whole(index + 1)}", caption, chart);
    }
}
