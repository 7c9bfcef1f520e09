using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>How far the design is from each limit, in equally likely draws from the models.</summary>
internal sealed class MarginSections(ReviewedRun run, SurrogateReview review)
{
    private const int Draws = 8192;
    private const int Bins = 48;

    /// <summary>The share of draws that a histogram leaves off each end, so that wild ones do not squeeze the rest.</summary>
    private const double Trimmed = 0.0005;

    private readonly (Dictionary<string, double[]> Outputs, Dictionary<string, double[]> Functions) draws =
        review.Draws(run.Best.X, Draws);

    /// <summary>Those that bind come first.</summary>
    private readonly ProblemFunction[] constraints =
    [
        .. run.Best.BindingConstraints.Select(name => run.Problem.Constraints.First(g => g.Name == name))
            .Union(run.Problem.Constraints),
    ];

    public ReportSection? Distributions()
    {
        var bounds = constraints.Select(BoundOf).GroupBy(bound => bound.Quantity).ToList();
        List<(string Name, double[] Values, Bound[] Limits)> quantities =
        [
            .. bounds.Select(same => (same.Key, same.First().Values, same.ToArray())),
            ("objective", draws.Functions[ProblemFunction.ObjectiveName], []),
            .. draws.Outputs.Where(output => !bounds.Exists(same => same.Key == output.Key))
                .Select(output => (output.Key, output.Value, Array.Empty<Bound>())),
        ];
        quantities.RemoveAll(quantity => !Varies(quantity.Values) && !quantity.Limits.Any(bound => Varies(bound.Limit)));
        var figures = quantities.Take(MostFigures).Select((quantity, index) => Figure.Narrow(
            $"distribution-{Numbers.Whole(index + 1)}",
            string.Join(' ', [$"{Quoted(quantity.Name)} at the design.", .. quantity.Limits.Select(Words)]),
            Histogram(quantity.Name, quantity.Values, quantity.Limits)));
        return quantities.Count == 0 ? null : new ReportSection("Distributions", null, [], [.. figures])
        {
            Paragraphs =
            [
                $"How the design would scatter in use, from {Count(Draws, "draw")} of the uncertain inputs through the models. "
                + "The curves are scaled to one height. Where a limit is uncertain too, an overlap is not yet a failure: both "
                + "must be unlucky at once.",
                .. Cut(quantities.Count, MostFigures, "quantities"),
            ],
        };
    }

    public ReportSection? Constraints()
    {
        Cell[] Row(ProblemFunction constraint)
        {
            var values = draws.Functions[constraint.Name];
            var finite = values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).ToList();
            var mean = finite.Average();
            var sd = Varies(values) ? Math.Sqrt(finite.Average(value => (value - mean) * (value - mean))) : 0;
            return
            [
                constraint.Name.Titled(UnitOf(constraint)),
                run.Best.BindingConstraints.Contains(constraint.Name) ? "yes" : "no", -mean, sd,
                (double)values.Count(value => !(value <= 0)) / Draws, constraint.Formula?.Text ?? "simulated",
            ];
        }

        Column[] columns =
        [
            Column.Text("constraint"), Column.Text("binds"), new("margin", "mean margin"), new("sd", "its sd"),
            new("failing", "share failing"), Column.Text("formula"),
        ];
        var table = new Table("constraints", "Margins at the design", columns, [.. constraints.Select(Row)])
        {
            Notes =
            [
                $"A margin is in the formula's units, and holds above 0. The shares are of {Count(Draws, "draw")}, too few for "
                + "rare failures, and leave out calls that would crash; the finding's probabilities allow for both.",
            ],
        };
        var words = $"{run.Binding ?? "No constraint binds at this design."} A constraint binds if it uses up a real part of "
            + $"the {(run.Problem.HasTargets ? "allowed " : "")}probability of failure or, with nothing uncertain in it, "
            + "has no margin left.";
        return constraints.Length == 0 ? null : new ReportSection("Constraints", null, [table], []) { Paragraphs = [words] };
    }

    private static bool Varies(double[] values) => Range(values) is var (low, high) && high - low > 1e-9 * Math.Abs(high);

    private static (double Low, double High) Range(double[] values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Order()];
        var cut = (int)(Trimmed * sorted.Length);
        return (sorted[cut], sorted[^(cut + 1)]);
    }

    private Chart Histogram(string name, double[] values, Bound[] limits)
    {
        List<(string Name, double[] Values, Pen Pen)> parts =
        [
            (name, values, Pen.Plain),
            .. limits.Select((bound, index) =>
                ($"limit of {bound.Constraint}", bound.Limit, Pen.Numbered(index == 0 ? 0 : index + 2))),
        ];
        var outlines = parts.Select(part => Varies(part.Values) ? Outline(part.Values) : []).ToList();
        var ends = parts.Select(part => Range(part.Values)).SelectMany(range => new[] { range.Low, range.High });
        var height = new AxisScale("", 0, 1.08, []);
        var chart = new Chart(AxisScale.Over(run.Axis(name), ends, ticks: 5), height);
        foreach (var (part, outline) in parts.Zip(outlines))
        {
            if (outline.Count > 0)
            {
                chart.Band([.. outline.Select(point => (point.X, 0.0, point.Y))], part.Pen, opacity: 60);
                chart.Line(outline, part.Pen with { Width = 1.5 }, part.Name);
            }
            else if (Range(part.Values).Low is var level && double.IsFinite(level))
            {
                chart.Vertical(level, part.Pen, part.Name);
            }
        }

        return chart;
    }

    /// <summary>The steps of a histogram whose tallest bin has height 1.</summary>
    private static List<(double X, double Y)> Outline(double[] values)
    {
        var ((low, high), counts) = (Range(values), new double[Bins]);
        foreach (var value in values.Where(value => value >= low && value <= high))
            counts[Math.Min(Bins - 1, (int)((value - low) / (high - low) * Bins))]++;
        (double, double) Corner(int edge, int bin) => (low + (high - low) * edge / Bins, counts[bin] / counts.Max());
        var tops = Enumerable.Range(0, Bins).SelectMany(bin => new[] { Corner(bin, bin), Corner(bin + 1, bin) });
        return [(low, 0), .. tops, (high, 0)];
    }

    // Where g = a·y + b(x, u) for one output y, the limit on y is y − g/a. Any other constraint is drawn against 0.
    private Bound BoundOf(ProblemFunction constraint)
    {
        var g = draws.Functions[constraint.Name];
        if (constraint.Formula?.Uses.Where(draws.Outputs.ContainsKey).ToList() is not [var output]
            || Slope(constraint.Formula, output) is not { } slope)
            return new Bound(constraint.Name, $"value of {constraint.Name}", g, [0], IsUpper: true);
        var values = draws.Outputs[output];
        return new Bound(constraint.Name, output, values, [.. values.Zip(g, (y, value) => y - value / slope)], slope > 0);
    }

    /// <summary>A formula's slope in an output, if it is the same over its range and at unlike uncertain inputs.</summary>
    private double? Slope(Formula formula, string output)
    {
        var (problem, x, (low, high)) = (run.Problem, run.Best.X, Range(draws.Outputs[output]));
        var step = Math.Max((high - low) / 4, 1e-3 * Math.Abs(high));

        double At(int probe)
        {
            var u = problem.Copula.FromNormal([.. x], problem.Uncertain.Select((_, i) => 2 * Math.Sin(probe * (i + 1.0))));
            var named = problem.Design.Select(v => v.Name).Concat(problem.Uncertain.Select(v => v.Name)).Zip(x.Concat(u))
                .Concat(problem.Structure.CatalogueColumns.Select(each => (each.Key, each.Value.At(x[each.Value.Variable]))))
                .ToDictionary();
            double Value(double y) => formula.Evaluate(formula.Uses.Select(name => name == output ? y : named[name]));
            return (Value(low + (probe + 1) * step) - Value(low + probe * step)) / step;
        }

        double[] slopes = [.. Enumerable.Range(0, 4).Select(At)];
        return slopes.All(slope => Math.Abs(slope - slopes[0]) < 1e-7 * Math.Abs(slopes[0])) ? slopes[0] : null;
    }

    /// <summary>That of the output on which it is a limit, if its margin is in that output's own measure.</summary>
    private string? UnitOf(ProblemFunction constraint) => BoundOf(constraint) is { Quantity: var output }
        && run.Problem.UnitOf(output) is { } unit && Math.Abs(Math.Abs(Slope(constraint.Formula!, output) ?? 0) - 1) < 1e-6
            ? unit
            : null;

    private string Words(Bound bound) => $"To meet {Quoted(bound.Constraint)}, it must lie {(bound.IsUpper ? "below" : "above")} "
        + (Varies(bound.Limit)
            ? "a limit that is uncertain too."
            : $"{Cell.Round(Range(bound.Limit).Low, 4).In(run.Problem.UnitOf(bound.Quantity))}.");

    /// <summary>A constraint as a limit on a quantity, draw by draw.</summary>
    private sealed record Bound(string Constraint, string Quantity, double[] Values, double[] Limit, bool IsUpper);
}
