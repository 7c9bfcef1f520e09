using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>How the run got to its design, and what its calls were for.</summary>
internal sealed class ProgressSection(ReviewedRun run)
{
    private const int MostDesigns = 60;

    private readonly AxisScale calls = AxisScale.Linear("call", 0, Math.Max(1, run.Calls.Count), whole: true, ticks: 5);

    public ReportSection? Build() => run.Calls.Count == 0 ? null : new("Progress", null, [Purposes()], [.. Figures()])
    {
        Paragraphs = run.Review is null
            ? ["These are the values as they came, each at its own design and uncertain inputs. They are not means."]
            :
            [
                "Each call was chosen for a design, and those designs are judged here by today's models, with no margin for "
                + "their errors. So this is hindsight, not what the run would have recommended at the time. A design can look "
                + "better than the one found, and yet not be confirmed.",
            ],
    };

    private IEnumerable<Figure> Figures() => run.Review is null ? Values() : Designs();

    private IEnumerable<Figure> Designs()
    {
        var all = run.Calls.Select((call, index) => (Number: index + 1.0, call.Request.X)).Where(call => call.X.Count > 0)
            .DistinctBy(call => string.Join(' ', call.X.Select(Numbers.Exact))).ToList();
        var designs = all.Where((_, index) => (all.Count - 1L - index) * MostDesigns % all.Count < MostDesigns)
            .Select(call => (call.Number, Appraisal: run.Appraise(call.X))).ToList();
        if (designs.Count == 0)
            yield break;

        var feasible = designs.ToLookup(
            design => design.Appraisal.Meets(run.Problem), design => (X: design.Number, Y: design.Appraisal.Objective.Value));
        List<(double X, double Y)> record = [];
        foreach (var point in feasible[true].Where(point => record.Count == 0 || run.Gain(record[^1].Y, point.Y) > 0))
            record.AddRange(record.Count == 0 ? [point] : [(point.X, record[^1].Y), point]);

        Chart Draw(double first)
        {
            var shown = designs.Where(design => design.Number >= first).Select(design => design.Appraisal.Objective.Value);
            var across = AxisScale.Linear("call", first, run.Calls.Count, whole: true, ticks: 5);
            var steps = record.Concat(record.TakeLast(1).Select(last => last with { X = run.Calls.Count })).ToList();
            steps = [.. steps.Skip(Math.Max(0, steps.FindLastIndex(point => point.X <= first)))];
            var up = AxisScale.Over(run.Axis("objective"), [.. shown, .. steps.Select(step => step.Y), run.Best.Objective]);
            var chart = new Chart(across, up);
            chart.Horizontal(run.Best.Objective, "design found");
            chart.Line(steps, Pen.Plain, "best so far");
            chart.Dots(feasible[true].Where(point => point.X >= first), Pen.Plain, "feasible", size: 3);
            if (feasible[false].Any(point => point.X >= first))
                chart.Dots(feasible[false].Where(point => point.X >= first), Pen.Alarm, "not feasible", size: 3);
            return chart;
        }

        var thinned = all.Count > MostDesigns ? $" {Numbers.Whole(designs.Count)} of {Numbers.Whole(all.Count)} are drawn." : "";
        yield return Figure.Narrow("progress", $"The objective of each design, at its first call.{thinned}", Draw(0));

        // The first designs lie far apart, and would hide how the later ones differ.
        var later = designs[(designs.Count / 2)..];
        if (later.Count >= 5
            && later.Exists(design => Math.Abs(design.Appraisal.Objective.Value / run.Best.Objective - 1) > 1e-3))
            yield return Figure.Narrow("progress-late", "The later half of them.", Draw(later[0].Number));
    }

    private IEnumerable<Figure> Values()
    {
        var outputs = run.Problem.Structure.Simulators.SelectMany(simulator =>
            simulator.Outputs.Select((name, index) => (Simulator: simulator.Name, Name: name, Index: index)));
        foreach (var (number, output) in outputs.Take(MostFigures).Index())
        {
            var points = run.Calls.Index().Where(call => call.Item.Request.Function == output.Simulator)
                .Select(call => (X: call.Index + 1.0, Y: call.Item.Outputs[output.Index]))
                .Where(point => double.IsFinite(point.Y)).ToList();
            if (points.Count == 0)
                continue;
            var isConstraint = run.Problem.Constraints.Any(g => g.Formula is null && g.Name == output.Simulator);
            var values = points.Select(point => point.Y).Append(isConstraint ? 0 : double.NaN);
            var chart = new Chart(calls, AxisScale.Over(run.Axis(output.Name), values));
            chart.Dots(points, Pen.Plain, size: 3);
            if (isConstraint)
                chart.Horizontal(0, "holds below this");
            yield return Figure.Narrow($"values-{Numbers.Whole(number + 1)}", $"The values of {Quoted(output.Name)}.", chart);
        }
    }

    public Table Purposes()
    {
        var purposes = run.Review?.Purposes;
        var rows =
            from call in run.Calls
            group call by (call.Request.Function, Purpose: InWords(call, purposes?[call.Request.Id])) into alike
            orderby run.Problem.Structure.IndexOf(alike.Key.Function)
            select new Cell[] { alike.Key.Function, alike.Key.Purpose, alike.Count(), alike.Count(HasCrashed) };
        Column[] columns = [Column.Text("simulator"), Column.Text("purpose"), new("calls", "calls"), new("failed", "crashed")];
        return new Table("calls", "What the calls were for", columns, [.. rows]);
    }

    private static string InWords(Evaluation call, string? purpose) => purpose switch
    {
        "tail" => "far tails of the inputs",
        "limit" => "confirmation",
        "refine" => "narrowing the interval",
        "audit" => "testing the edge of failure",
        "repeat" => "repeat",
        _ => !call.Requested ? "imported" : call.Request.Step == 0 ? "initial design" : "search",
    };
}
