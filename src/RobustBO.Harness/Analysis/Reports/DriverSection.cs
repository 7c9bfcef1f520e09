using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Which uncertain inputs make the design fail, and what less scatter in each would gain.</summary>
internal sealed class DriverSection(ReviewedRun run, SurrogateReview review)
{
    /// <summary>The inputs that are shown. Halving one takes a search of its own.</summary>
    private const int MostInputs = 6;

    /// <summary>A smaller change than this share of the objective is within the searches' own error.</summary>
    private const double Resolution = 1e-4;

    private readonly Problem problem = run.Problem;
    private readonly IReadOnlyList<double> x = run.Best.X;

    public ReportSection? Build()
    {
        if (problem.Uncertain.Count == 0 || problem.Targets.Count == 0)
            return null;

        // Where most draws fail, a failure is nothing unusual, and the shares are noise.
        var failures = review.Failures(x);
        var drivers = run.Best.Targets.Select(target => OptimizationResult.Drivers(target).ToDictionary());
        double[][] shares = [.. drivers.Zip(failures, (own, failure) =>
            problem.Uncertain.Select(input => failure < 0.5 ? own.GetValueOrDefault(input.Name) : 0).ToArray())];

        // A target that hardly ever fails does not limit the design, so its drivers count for less.
        double Weight(int input) =>
            problem.Targets.Index().Max(t => shares[t.Index][input] * Math.Min(1, failures[t.Index] / t.Item.Alpha));
        var halved = Enumerable.Range(0, problem.Uncertain.Count).OrderByDescending(Weight)
            .Take(MostInputs).Select(Halve).ToList();
        var now = BestNear(review);
        var figures = problem.Targets.Index().Where(target => shares[target.Index].Sum() > 0).Take(MostFigures)
            .Select(target => Bars(target.Index, shares[target.Index]));
        string[] advice = run.Live.Assesses ? [] : [Advice(halved, now)];
        Table[] tables = [Gains(halved, now), Failures(halved, shares, failures)];
        return new ReportSection("Drivers", null, [.. tables.Where(table => table.Rows.Count > 0)], [.. figures])
        {
            Paragraphs =
            [
                string.Join(' ', [.. problem.Targets.Zip(shares, Leader).Take(MostFigures), .. advice]),
                .. problem.Correlations.Take(1).Select(_ =>
                    "An input has no share merely for being correlated with one that drives the failures."),
            ],
        };
    }

    private Halved Halve(int input)
    {
        run.Cancellation.ThrowIfCancellationRequested();
        var changed = review.Halving(input);
        return new Halved(input, problem.Uncertain[input].Name, changed.Failures(x), BestNear(changed));
    }

    // An assessment's design cannot be adjusted.
    private double BestNear(SurrogateReview models) => run.Live.Assesses ? double.NaN : models.BestNear(x);

    private double Gain(Halved input, double now) =>
        Math.Abs(input.Best - now) < Resolution * Math.Abs(now) ? 0 : run.Gain(now, input.Best);

    private string Leader(ReliabilityTarget target, double[] shares) =>
        shares.Index().MaxBy(share => share.Item) is (var input, > 0 and var most)
            ? $"The failures of {Quoted(target)} come most from {Quoted(problem.Uncertain[input].Name)} "
                + $"({Cell.Percent(most).Display})."
            : $"No input stands out in the failures of {Quoted(target)}: no draw failed, or most did.";

    private string Advice(List<Halved> halved, double now) =>
        halved.Where(input => Gain(input, now) > 0).MaxBy(input => Gain(input, now)) is { } most
            ? $"Halving the scatter of {Quoted(most.Name)} would gain most: "
                + $"{Cell.Round(Gain(most, now), 2).In(problem.ObjectiveUnit())} in the objective."
            : !double.IsNaN(now) ? "Halving one input's scatter would gain nothing near this design."
            : halved.Find(input => !double.IsNaN(input.Best)) is { } cure
                ? $"No design near this one meets the targets, but one would with half the scatter in {Quoted(cure.Name)}."
            : "No design near this one meets the targets, even with one input's scatter halved.";

    private Figure Bars(int target, double[] shares)
    {
        var top = shares.Index().OrderByDescending(share => share.Item).Take(MostInputs).ToList();
        var names = top.Select(share => Chart.Label(problem.Uncertain[share.Index].Name, longest: 16)).ToList();
        var chart = new Chart(AxisScale.Linear("share of the failures, %", 0, 100, ticks: 5), AxisScale.Rows("", names));
        foreach (var (row, share) in top.Index())
            chart.Box(0, 100 * share.Item, row - 0.3, row + 0.3, Pen.Plain, opacity: 170);
        var caption = $"What drives the failures of {Quoted(problem.Targets[target])}.";
        return Figure.Narrow($"drivers-{Numbers.Whole(target + 1)}", caption, chart) with { PanelHeight = 70 + 28 * top.Count };
    }

    private Table Gains(List<Halved> halved, double now)
    {
        var rows =
            from input in halved
            where !double.IsNaN(input.Best)
            let gain = Gain(input, now)
            orderby gain descending
            select new Cell[] { input.Name, Cell.Of(input.Best, 4), Cell.Of(gain, 2), Cell.Of(100 * gain / Math.Abs(now), 2) };
        Column[] columns =
        [
            Column.Text("input"), new("objective", "best objective".Titled(problem.ObjectiveUnit())),
            new("gain", "gain".Titled(problem.ObjectiveUnit())), new("percent", "gain, %"),
        ];
        return new Table("halving", "Half the scatter, design adjusted", columns, [.. rows])
        {
            Notes =
            [
                "One input lies half as far from its median. The models are taken as exact, and no call has confirmed this."
                + (double.IsNaN(now) ? "" : $" Gains are over {Cell.Round(now, 4)}, their best nearby with today's scatter.")
                + (problem.Uncertain.Count > MostInputs ? $" Only the {Numbers.Whole(MostInputs)} main drivers were tried." : ""),
            ],
        };
    }

    private Table Failures(List<Halved> halved, double[][] shares, double[] failures)
    {
        var rows =
            from target in problem.Targets.Index()
            from input in halved.OrderByDescending(input => shares[target.Index][input.Index])
            let share = shares[target.Index][input.Index]
            where share >= 0.005
            select new Cell[]
            {
                NameOf(target.Item), input.Name, Cell.Percent(share), Cell.Of(failures[target.Index], 2),
                Cell.Of(input.Failures[target.Index], 2),
            };
        Column[] columns =
        [
            Column.Text("target"), Column.Text("input"), new("share", "share"), new("failure", "fails now"),
            new("halved", "if halved"),
        ];
        return new Table("drivers", "Half the scatter, design kept", columns, [.. rows])
        {
            Notes = ["The last two columns are probabilities of failure. Shares that round to 0% are left out."],
        };
    }

    /// <summary>With half the scatter in one input: the design's failure probabilities, and the best objective near it.</summary>
    private sealed record Halved(int Index, string Name, double[] Failures, double Best);
}
