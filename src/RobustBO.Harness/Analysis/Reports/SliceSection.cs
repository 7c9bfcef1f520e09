using RobustBO.Harness.Analysis.Reports.Drawing;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What happens when one variable leaves the design, and the others stay.</summary>
internal sealed class SliceSection(ReviewedRun run)
{
    private const int MostVariables = 24;

    /// <summary>The designs that all slices share, unless that leaves one with fewer than two on each side.</summary>
    private const int Designs = 60;

    /// <summary>How far a slice goes each way, as a share of the variable's range.</summary>
    private const double Reach = 0.2;

    /// <summary>Failure probability over α. What lies beyond the ends is drawn at them, clear of the frame.</summary>
    private static readonly AxisScale Ratios = AxisScale.Log("failure / allowed", [0.01, 100]) with { Bottom = -2, Top = 2 };

    private readonly Problem problem = run.Problem;
    private readonly Appraisal centre = run.Appraise(run.Best.X);

    public ReportSection? Build()
    {
        var free = Enumerable.Range(0, problem.Design.Count)
            .Where(i => problem.Design[i] is { Catalogue: null } variable && variable.Min < variable.Max).ToList();
        var figures = free.Take(MostVariables).Select(variable => Slice(variable, Math.Clamp(Designs / 2 / free.Count, 2, 6)));
        return free.Count == 0 ? null : new ReportSection("Slices", null, [], [.. figures])
        {
            Paragraphs =
            [
                "One variable moves and the others stay at the design, which the upright line marks. The objective has "
                + "its 95% band." + (problem.Targets.Count == 0
                    ? ""
                    : " Below it is each target's failure probability over the allowed one: above 1, the target is missed. "
                        + "Ratios beyond the scale are drawn at its ends."),
                .. Cut(free.Count, MostVariables, "variables"),
            ],
        };
    }

    /// <summary>Allowed values round the design's own, closest together near it. A list gives its nearest entries.</summary>
    private static IEnumerable<double> Around(DesignVariable variable, double value, int each)
    {
        var space = new DesignSpace([variable]);
        var (middle, levels) = (space.ToUnit([value])[0], variable.Values);
        double Moved(int step) => space.FromUnit([Math.Clamp(middle + Reach * step * Math.Abs(step) / (each * each), 0, 1)])[0];
        var steps = Enumerable.Range(-each, 2 * each + 1).Where(step => step != 0).Select(step => variable.Nearest(Moved(step)));
        var neighbours = levels.Where(level => level < value).TakeLast(2).Concat(levels.Where(level => level > value).Take(2));
        return steps.Union([value, .. neighbours]).Order();
    }

    private Figure Slice(int index, int each)
    {
        var (variable, own) = (problem.Design[index], run.Best.X[index]);
        Appraisal At(double value) =>
            value == own ? centre : run.Appraise([.. run.Best.X.Select((x, i) => i == index ? value : x)]);
        var points = Around(variable, own, each).Select(value => (X: value, Y: At(value))).ToList();
        var (name, places) = (run.Axis(variable.Name), points.Select(point => point.X));
        var across = variable.LogScale && points[^1].X > 4 * points[0].X
            ? AxisScale.Log(name, places)
            : AxisScale.Over(name, places, ticks: 5);

        void Trace(Chart chart, Func<Appraisal, double> value, Pen pen, string? key = null)
        {
            chart.Line(points.Select(point => (point.X, value(point.Y))), pen, key);
            if (variable.Values.Count > 0)
                chart.Dots(points.Select(point => (point.X, value(point.Y))), pen, size: 3.5);
        }

        var known = points.Where(point => double.IsFinite(point.Y.Objective.Value))
            .Select(point => (point.X, point.Y.Objective)).ToList();
        var values = known.SelectMany(point => new[] { point.Objective.Low, point.Objective.Value, point.Objective.High });
        var objective = new Chart(across, AxisScale.Over(run.Axis("objective"), values, ticks: 4));
        objective.Band([.. known.Select(point => (point.X, point.Objective.Low, point.Objective.High))], Pen.Plain, opacity: 60);
        Trace(objective, appraisal => appraisal.Objective.Value, Pen.Plain);
        foreach (var broken in points.Where(point => point.Y.Broken.Length > 0).GroupBy(point => point.Y.Broken[0]))
            objective.Dots(broken.Select(point => (point.X, point.Y.Objective.Value)), Pen.Alarm, $"breaks {broken.Key}", 4.5);

        var risk = new Chart(across, Ratios);
        risk.Horizontal(1);
        foreach (var (t, target) in problem.Targets.Index().Take(MostFigures))
            Trace(risk, appraisal => appraisal.Failures[t] / target.Alpha, Pen.Numbered(t + 3), NameOf(target));

        Chart[] panels = problem.Targets.Count == 0 ? [objective] : [objective, risk];
        foreach (var panel in panels)
        {
            panel.Vertical(own, Pen.Guide);
            panel.Model.PlotMargins = new OxyPlot.OxyThickness(76, double.NaN, double.NaN, double.NaN);
        }

        return Figure.Narrow($"slice-{Numbers.Whole(index + 1)}", $"Along {Quoted(variable.Name)}.", panels);
    }
}
