using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Where each function or simulator was called after the initial design, with a panel for each variant.</summary>
internal sealed class SamplingFigures(StudyFolder folder, ProblemRecord problem, IReadOnlyDictionary<string, Pen> pens)
{
    private const int MostRuns = 5;
    private const int MostDots = 100;

    private readonly List<(string Name, List<CallRow> Rows)> variants =
    [
        .. from runs in Traced(folder, problem)
           select (runs.Key, runs.Take(MostRuns).SelectMany(folder.ReadCalls).Where(row => row.Step > 0).ToList()),
    ];

    /// <summary>The folder's finished runs of the problem, by those variants that the problem's record names.</summary>
    public static IEnumerable<IGrouping<string, RunKey>> Traced(StudyFolder folder, ProblemRecord problem) =>
        from run in folder.Manifest.Runs()
        where run.Problem == problem.Name && problem.Variants.Any(variant => variant.Name == run.Variant)
        where folder.IsFinished(run)
        group run by run.Variant;

    public IEnumerable<Figure> All()
    {
        if (variants.Count == 0)
            yield break;

        var (across, up) = (problem.Design.Count, problem.Uncertain.Count) switch
        {
            (_, >= 2) => (Uncertain(0), Uncertain(1)),
            (_, 1) => (Design(0), Uncertain(0)),
            ( >= 2, _) => (Design(0), Design(1)),
            _ => (Design(0), Step()),
        };

        // Those two axes may leave the design unseen.
        if (problem.Uncertain.Count >= 2 || (problem.Uncertain.Count == 1 && problem.Design.Count >= 2))
            yield return Draw(
                "designs",
                "The designs that were evaluated",
                _ => true,
                Design(0),
                problem.Design.Count >= 2 ? Design(1) : Step());

        // A variant that sees only functions calls those, and one that sees the simulators behind them calls these.
        string[] functions =
            problem.Simulators is not null ? [] : [ProblemFunction.ObjectiveName, .. problem.Constraints.Select(g => g.Name)];
        var simulators = variants.SelectMany(variant => variant.Rows).Select(row => row.Simulator).Except(functions)
            .Order(StringComparer.Ordinal);
        var subjects = functions.Select((name, index) => (File: index == 0 ? "f" : $"g{Numbers.Whole(index)}", Name: name))
            .Concat(simulators.Select((name, index) => (File: $"s{Numbers.Whole(index + 1)}", Name: name)));
        foreach (var (file, name) in subjects)
        {
            var subject = $"Where {(file == "f" ? "the objective" : name)} was evaluated";
            yield return Draw($"sampled-{file}", subject, row => row.Simulator == name, across, up);
        }
    }

    private Figure Draw(string name, string subject, Func<CallRow, bool> keep, Coordinate across, Coordinate up)
    {
        var panels = variants.Select(variant =>
        {
            var points = variant.Rows.Where(keep).Select(row => (across.Read(row), up.Read(row))).ToList();
            var chart = new Chart(across.Scale, up.Scale, Short(variant.Name) + (points.Count == 0 ? ": none" : ""));
            chart.Dots(
                points.Where((_, index) => (long)index * MostDots % points.Count < MostDots).Distinct(),
                pens[variant.Name],
                size: 2.2);
            if (across.Optimum is { } x && up.Optimum is { } y)
                chart.Dots([(x, y)], Pen.Guide, "optimum", size: 5);
            else if (across.Optimum is { } only)
                chart.Vertical(only, Pen.Guide, "optimum");
            return chart;
        });
        var caption = $"{subject} after the initial design: up to {MostDots} points from each variant's first {MostRuns} runs.";
        return new Figure(name, caption, [.. panels]);
    }

    private Coordinate Design(int index)
    {
        var variable = problem.Design[index];
        return new(
            AxisScale.Linear(Short(variable.Name), variable.Min, variable.Max, ticks: 5),
            row => row.X[index],
            problem.Optimum?.X[index]);
    }

    private Coordinate Uncertain(int index)
    {
        var variable = problem.Uncertain[index];
        return new(AxisScale.Linear(Short(variable.Name), variable.Low, variable.High, ticks: 5), row => row.U[index]);
    }

    private Coordinate Step()
    {
        var last = variants.SelectMany(variant => variant.Rows).Select(row => row.Step).DefaultIfEmpty(1).Max();
        return new(AxisScale.Linear("step", 0, last, whole: true, ticks: 5), row => row.Step);
    }

    private static string Short(string name) => Chart.Label(name, longest: 24);

    private sealed record Coordinate(AxisScale Scale, Func<CallRow, double> Read, double? Optimum = null);
}
