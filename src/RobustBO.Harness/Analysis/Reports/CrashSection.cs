using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>The calls that crashed: where they lie among the others, and what they said.</summary>
internal sealed class CrashSection(ReviewedRun run)
{
    private const int MostListed = 20;
    private const int LongestError = 300;
    private const int Neighbours = 5;

    public ReportSection? Build()
    {
        var crashed = run.Calls.Where(HasCrashed).ToList();
        var simulators = run.Problem.Structure.Simulators
            .Where(simulator => crashed.Exists(call => call.Request.Function == simulator.Name))
            .Take(MostFigures).Select(Locate).ToList();
        Figure[] maps = [.. simulators.Select(found => found.Map)];
        return crashed.Count == 0 ? null : new ReportSection("Crashed calls", null, [List(crashed)], maps)
        {
            Paragraphs = [.. simulators.Select(found => found.Words)],
        };
    }

    /// <summary>The input in which crashed calls lie most often to one side of the answered ones set against them.</summary>
    private static int MostTelling(
        IEnumerable<int> inputs, IEnumerable<Request> crashed, Func<Request, IEnumerable<Request>> against)
    {
        var pairs = crashed.SelectMany(against, (bad, good) => (Bad: bad.Inputs, Good: good.Inputs)).ToList();
        return inputs.MaxBy(input => Math.Abs(pairs.Sum(pair => pair.Bad[input].CompareTo(pair.Good[input]))));
    }

    private (string Words, Figure Map) Locate(ProblemSimulator simulator, int number)
    {
        var calls = run.Calls.Where(call => call.Request.Function == simulator.Name).ToList();
        var (requests, inputs) = (calls.ToLookup(HasCrashed, call => call.Request), Enumerable.Range(0, simulator.Inputs.Count));
        var first = MostTelling(inputs, requests[true], _ => requests[false]);

        // The second axis explains what the first does not: it compares calls that are alike in the first.
        IEnumerable<Request> Alike(Request bad) =>
            requests[false].OrderBy(good => Math.Abs(good.Inputs[first] - bad.Inputs[first])).Take(Neighbours);
        int? second = simulator.Inputs.Count > 1 ? MostTelling(inputs.Except([first]), requests[true], Alike) : null;
        var points = calls.Select((call, order) => (
            X: call.Request.Inputs[first],
            Y: second is null ? order + 1 : call.Request.Inputs[second.Value],
            Crashed: HasCrashed(call))).ToList();
        var chart = new Chart(
            Scale(simulator.Inputs[first], [.. points.Select(point => point.X)]),
            Scale(second is null ? "call" : simulator.Inputs[second.Value], [.. points.Select(point => point.Y)]));
        chart.Dots(points.Where(point => !point.Crashed).Select(point => (point.X, point.Y)), Pen.Muted, "answered", size: 3);
        chart.Dots(points.Where(point => point.Crashed).Select(point => (point.X, point.Y)), Pen.Alarm, "crashed", size: 4);

        string Span(bool crashed)
        {
            var values = points.Where(point => point.Crashed == crashed).Select(point => point.X).ToList();
            var (name, span) = (simulator.Inputs[first], values.Min() == values.Max()
                ? Cell.Round(values[0])
                : $"{Cell.Round(values.Min())} to {Cell.Round(values.Max())}");
            return run.Problem.CatalogueOf(name) is { } rows
                ? string.Join(", ", values.Distinct().Take(MostListed).Select(row => Quoted(rows.NameAt(row))))
                : span.In(run.Problem.UnitOf(name));
        }

        var words = $"{Quoted(simulator.Name)} crashed in {Numbers.Whole(requests[true].Count())} "
            + $"of {Count(calls.Count, "call")}."
            + (requests[false].Any()
                ? $" The input that best tells them apart is {Quoted(simulator.Inputs[first])}: {Span(true)} in those that "
                    + $"crashed, and {Span(false)} in the others."
                : "")
            + (simulator.IgnoreFailures ? " The problem declares that its crashes say nothing about a design." : "");
        var caption = $"The calls of {Quoted(simulator.Name)}, by the inputs in which the crashed ones differ most.";
        return (words, Figure.Narrow($"failures-{Numbers.Whole(number + 1)}", caption, chart));
    }

    private AxisScale Scale(string name, double[] values) => values.Min() > 0 && values.Max() > 1000 * values.Min()
        ? AxisScale.Log(Title(name), values)
        : AxisScale.Over(Title(name), values, ticks: 5);

    private string Title(string name) => run.Axis(name) + (run.Problem.CatalogueOf(name) is null ? "" : ", row from 0");

    private Table List(List<Evaluation> crashed)
    {
        var errors = run.Live.Calls.Where(record => record.Error is not null)
            .ToLookup(record => record.Key, record => record.Error);
        Cell[] Row(Evaluation call)
        {
            var (request, simulator) = (call.Request, run.Problem.Structure.Simulators[call.Simulator]);
            var lost = simulator.Declared.Where(output => !call.Outputs.Take(output.Places).All(double.IsFinite))
                .Select(output => output.Name);
            var error = errors[CallRecord.KeyOf(request)].LastOrDefault() ?? $"no value for {string.Join(", ", lost)}";
            return
            [
                request.Id, request.Function,
                error.Length > LongestError ? string.Concat(error.EnumerateRunes().Take(LongestError)) + "…" : error,
                run.Problem.Stated(simulator.Inputs, request.Inputs, value => Cell.Round(value, 4)),
            ];
        }

        Column[] columns = [new("id", "id"), Column.Text("simulator"), Column.Text("error"), Column.Text("inputs")];
        return new Table("failures", "What went wrong", columns, [.. crashed.TakeLast(MostListed).Select(Row)])
        {
            Notes = crashed.Count > MostListed
                ? [$"These are the last {Numbers.Whole(MostListed)}. 'robustbo export DIR calls' lists all."]
                : [],
        };
    }
}
