using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Analysis.Summaries;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>How runs ended, and what they spent their calls on.</summary>
internal sealed class OutcomeFigures(IReadOnlyDictionary<string, Pen> pens)
{
    private const int MostDots = 100;
    private const string Boxes = "Boxes show the median and quartiles, and dots the runs.";

    public IEnumerable<Figure> Of(ProblemResults problem)
    {
        var facts = problem.Facts;
        if (!facts.Graded)
        {
            const string Fate = "failed or found no feasible design";
            yield return Losses(problem, "final-best", $"final {facts.CurveMeasure}", run => run.Final().Loss, Fate);
        }

        var fate = facts.Graded ? "failed" : "failed or are infeasible";
        yield return Losses(problem, "final-recommendation", $"recommendation's {facts.Measure}", problem.FinalLoss, fate);
        if (facts.HasTargets)
        {
            if (problem.HasClaims)
                yield return FailureRatios(problem);
            yield break;
        }

        if (facts.Constraints.Count > 0)
            yield return Reliability(problem);
        if (facts.Constraints.Count > 1)
        {
            yield return Shares(problem);
            yield return SharesByRun(problem);
        }
    }

    /// <summary>A row for each sample. Infinite values are counted in the row's name.</summary>
    public static Chart BoxPlot(AxisScale scale, string rowTitle, IReadOnlyList<(string Name, Pen Pen, double[] Values)> samples)
    {
        var names = samples.Select(sample => sample.Values.Count(double.IsInfinity) is > 0 and var lost
            ? Invariant($"{sample.Name} ({lost})")
            : sample.Name);
        var chart = new Chart(scale, AxisScale.Rows(rowTitle, [.. names]) with { LongestLabel = Chart.LongestName });
        foreach (var (row, (_, pen, values)) in samples.Index().Where(sample => sample.Item.Values.Length > 0))
        {
            var (median, low, high) = Quantile.Quartiles(values);
            chart.Box(low, high, row - 0.3, row + 0.3, pen, opacity: 50);
            chart.Line([(median, row - 0.36), (median, row + 0.36)], pen with { Width = 3, Dashes = OxyPlot.LineStyle.Solid });
            chart.Dots(Scatter(values, row, 0.44), pen);
        }
        return chart;
    }

    public static int HeightFor(int rows) => 80 + 38 * rows;

    // Long names would leave no room for the boxes in one column.
    private static Figure Rows(string name, string caption, Chart chart, ProblemResults problem) =>
        Figure.Narrow(name, caption, chart) with
        {
            PanelHeight = 70 + 28 * problem.Variants.Count,
            Width = problem.Variants.Any(variant => TextRuler.Width(variant.Name, Chart.FontSize) > 0.4 * Figure.ColumnWidth)
                ? Figure.FullWidth
                : Figure.ColumnWidth,
        };

    private Figure Losses(ProblemResults problem, string name, string title, Func<RunMetrics, double> loss, string fate)
    {
        var facts = problem.Facts;
        var samples = Samples(
            problem, run => facts.KnowsOptimum ? Math.Max(loss(run), problem.Scale.Floor) : facts.Shown(loss(run)));
        var values = samples.SelectMany(sample => sample.Values).ToList();
        var edge = values.Exists(double.IsInfinity)
            ? $" Runs that {fate} lie at infinity, and are counted in brackets."
            : "";
        var scale = facts.KnowsOptimum ? AxisScale.Log(title, values) : AxisScale.Over(title, values, ticks: 4);
        return Rows(name, $"The {title}. {Boxes}{edge}", BoxPlot(scale.WithInfinities(values), "", samples), problem);
    }

    private Figure Reliability(ProblemResults problem)
    {
        var threshold = 1 - problem.Facts.Alpha;
        var samples = Samples(problem, run => run.Reliability ?? double.NegativeInfinity);
        var values = samples.SelectMany(sample => sample.Values).Where(double.IsFinite).Append(threshold).ToList();

        // A few hopeless runs would squeeze all the others against the threshold.
        var lowest = Math.Max(values.Min(), Math.Min(Quantile.Of(values, 0.25), 1 - 2 * problem.Facts.Alpha));
        var title = $"{(problem.Facts.Predicted ? "predicted" : "true")} reliability of the recommendation";
        var scale = AxisScale.Linear("reliability", lowest, values.Max(), ticks: 5);
        var chart = BoxPlot(scale with { Bottom = (2 * scale.Start + lowest) / 3 }, "", samples);
        chart.Vertical(threshold, Pen.Guide, "threshold");
        var edge = samples.Exists(sample => sample.Values.Any(value => value < lowest))
            ? " Lower values lie on the left edge."
            : "";
        return Rows("reliability", $"The {title}. {Boxes}{edge}", chart, problem);
    }

    private Figure FailureRatios(ProblemResults problem)
    {
        const double Lowest = 0.1;
        const string Title = "worst true probability of failure over its α";
        var samples = Samples(problem, run => Math.Max(Lowest, run.Grades!.FailureRatio ?? double.PositiveInfinity));
        var values = samples.SelectMany(sample => sample.Values).Concat([0.5, 2]).ToList();
        var chart = BoxPlot(AxisScale.Log("probability of failure / α", values).WithInfinities(values), "", samples);
        chart.Vertical(1, Pen.Guide, "target");
        var caption = $"The recommendation's {Title}. {Boxes} Values below 0.1 are drawn there, and a broken rule at infinity.";
        return Rows("reliability", caption, chart, problem);
    }

    private Figure Shares(ProblemResults problem) => ShareFigure(
        problem,
        "shares",
        "Each constraint's share of the calls, over all runs.",
        (chart, variant, constraint, row, width) =>
        {
            double calls = variant.Runs.Sum(run => run.Calls[constraint + 1]);
            if (variant.Runs.Sum(run => run.Calls.Skip(1).Sum()) is > 0 and var total)
            {
                chart.Box(0, calls / total, row - width / 2, row + width / 2, pens[variant.Name], opacity: 70);
                chart.Dots([(calls / total, row)], pens[variant.Name], variant.Name, size: 3.5);
            }
        });

    private Figure SharesByRun(ProblemResults problem) => ShareFigure(
        problem,
        "shares-by-run",
        "Each constraint's share of the calls, a dot for each run.",
        (chart, variant, constraint, row, width) => chart.Dots(
            Scatter([.. variant.Runs.Select(run => run.Share(constraint))], row, width), pens[variant.Name], variant.Name));

    private static Figure ShareFigure(
        ProblemResults problem, string name, string caption, Action<Chart, VariantResults, int, double, double> draw)
    {
        var (constraints, variants) = (problem.Facts.Constraints, problem.Variants);
        var chart = new Chart(
            AxisScale.Linear("share of the constraint evaluations", 0, 1), AxisScale.Rows("constraint", constraints));
        var pitch = 0.8 / variants.Count;
        for (var constraint = 0; constraint < constraints.Count; constraint++)
        {
            foreach (var (index, variant) in variants.Index())
                draw(chart, variant, constraint, constraint - 0.4 + (index + 0.5) * pitch, 0.7 * pitch);
        }

        var rowHeight = Math.Max(24, variants.Count * (constraints.Count > 4 ? 9 : 13));
        return Figure.Narrow(name, caption, chart) with { PanelHeight = 80 + constraints.Count * rowHeight };
    }

    private List<(string Name, Pen Pen, double[] Values)> Samples(ProblemResults problem, Func<RunMetrics, double> value) =>
        [.. problem.Variants.Select(variant => (variant.Name, pens[variant.Name], variant.Runs.Select(value).ToArray()))];

    // The first runs, spread across their row so that equal values do not hide each other.
    private static IEnumerable<(double, double)> Scatter(double[] values, double row, double width) =>
        values.Take(MostDots)
            .Select((value, index) => (value, row + width * ((index + 0.5) / Math.Min(MostDots, values.Length) - 0.5)));
}
