using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Each vector along its length at the design, against its limits, and the elements at which the design fails.</summary>
internal sealed class VectorSection(ReviewedRun run, SurrogateReview review)
{
    private const int MostDrawn = 200;
    private const int MostFailures = 3;

    /// <summary>A limit is sought within this many times the vector's own size, by that many bisections.</summary>
    private const double Reach = 4, Bisections = 40;

    private readonly Structure structure = run.Problem.Structure;
    private readonly List<Cell[]> critical = [];

    private double[][] Draws => field ??= review.Outputs(DesignRows.Drawn(run));

    public ReportSection? Build()
    {
        var vectors = (
            from simulator in run.Problem.Simulators.Index()
            from output in simulator.Item.Declared
            where output.Vector is not null && simulator.Item.Approximates is null
            let columns = Enumerable.Range(structure.FirstOutput(simulator.Index) + output.First, output.Size)
            let elements = columns.Index().Where(element => Draws[element.Item] is not null).ToArray()
            where elements.Length > 0
            select new VectorProfile(output.Vector!, elements)).ToList();
        Figure[] figures = [.. vectors.Take(MostFigures).Select(Draw)];
        Column[] headings =
        [
            Column.Text("constraint"), Column.Text("element"), Column.Text("place"), new("value", "its value"),
            new("limit", "its limit"), new("share", "share of the failures"),
        ];
        var table = new Table("critical-elements", "Where the design is nearest to its limits", headings, critical)
        {
            Notes = ["Each row is one way to fail, at its likeliest inputs. With no share, it is at the median inputs."],
        };
        return vectors.Count == 0 ? null : new ReportSection("Vectors", null, critical.Count == 0 ? [] : [table], figures)
        {
            Paragraphs =
            [
                "The band holds 95% of what each element would be in use, by the models. An element's limit is the value at "
                + "which it alone would break a constraint, with the others at their medians. Failures are rarer than the band's "
                + "edge, so the likeliest are drawn too: each touches its own limit, which may be uncertain as well.",
                .. Cut(vectors.Count, MostFigures, "vectors"),
            ],
        };
    }

    private static double[] Row(double[][] table, int row) => [.. table.Select(column => column?[row] ?? double.NaN)];

    private Figure Draw(VectorProfile profile, int number)
    {
        var (vector, shown) = (profile.Vector, profile.Shown);
        var spreads = Array.ConvertAll(shown, element => DesignRows.Spread(Draws[element.Column]));
        var median = Row(review.Outputs([DesignRows.Median(run)]), 0);
        var size = spreads.Max(spread => Math.Max(Math.Abs(spread.Low), Math.Abs(spread.High)));
        List<VectorCurve> curves = [new("median", Pen.Plain, [.. spreads.Select(spread => spread.Middle)])];
        foreach (var (index, constraint) in run.Problem.Constraints.Index())
        {
            var formula = structure.Functions[index + 1];
            if (formula.Columns.Intersect(profile.Elements.Select(element => element.Column)).Any())
                curves.AddRange(Against(profile, constraint, formula, median, size));
        }

        var places = Array.ConvertAll(shown, element => vector.PlaceOf(element.Index));
        var values = curves.SelectMany(curve => curve.Values).Concat(spreads.SelectMany(each => new[] { each.Low, each.High }));
        var chart = new Chart(
            AxisScale.Over(Short(vector.Along?.Name ?? "element").Titled(vector.Along?.Unit), places),
            AxisScale.Over(Short(vector.Name).Titled(run.Problem.UnitOf(vector.Name)), values));
        chart.Band([.. places.Zip(spreads, (place, spread) => (place, spread.Low, spread.High))], Pen.Plain, opacity: 60);
        HashSet<string> named = [];
        foreach (var curve in curves.Where(curve => curve.Values.Any(double.IsFinite)))
        {
            // A limit on one element has no neighbour to join.
            if (curve.Values.Count(double.IsFinite) == 1)
                chart.Dots(places.Zip(curve.Values).Where(point => double.IsFinite(point.Second)), curve.Pen, curve.Name, 4);
            else
                chart.Line(places.Zip(curve.Values), curve.Pen, named.Add(curve.Name) ? curve.Name : null);
        }

        var caption = $"{Quoted(vector.Name)} at the design, and its limits.";
        return new Figure($"vector-{Numbers.Whole(number + 1)}", caption, [chart]);
    }

    /// <summary>A constraint's limits at the median inputs, and the vector and its limits at the likeliest failure.</summary>
    private List<VectorCurve> Against(
        VectorProfile profile, ProblemFunction constraint, BoundFormula formula, double[] median, double size)
    {
        IEnumerable<VectorCurve> Curves(double[][] limits, string name, Pen pen) =>
            limits.Select(side => new VectorCurve(name, pen, side));
        double[][] LimitsAt(double[] row) =>
            [Limits(profile, formula, row, median, Reach * size), Limits(profile, formula, row, median, -Reach * size)];

        // A target's failure is this constraint's own where the constraint is just met there.
        var failures = run.Best.Targets.Where(each => each.Target.Constraints.Contains(constraint.Name))
            .SelectMany(each => each.DesignPoints)
            .Select(point => (point.Share, Row: Row(review.Outputs([DesignRows.At(run, point)]), 0)))
            .Where(failure => Math.Abs(formula.At(failure.Row)) < 0.1 * Math.Abs(formula.At(median))).Take(MostFailures).ToList();
        List<VectorCurve> curves = [.. Curves(LimitsAt(median), $"limit of {Short(constraint.Name)}", Pen.Guide)];
        foreach (var (rank, (share, row)) in failures.DefaultIfEmpty((Share: double.NaN, Row: median)).Index())
        {
            var limits = LimitsAt(row);
            AddCritical(profile, constraint, row, limits, share);
            if (rank == 0 && failures.Count > 0)
            {
                curves.Add(new("likeliest failure", Pen.Alarm, [.. profile.Shown.Select(element => row[element.Column])]));
                curves.AddRange(Curves(limits, "its limit", Pen.Alarm with { Dashes = OxyPlot.LineStyle.Dash, Width = 1.2 }));
            }
        }

        return curves;
    }

    // An element that is not drawn takes the limit of the drawn one before it.
    private void AddCritical(VectorProfile profile, ProblemFunction constraint, double[] row, double[][] limits, double share)
    {
        var (vector, unit) = (profile.Vector, run.Problem.UnitOf(profile.Vector.Name));
        critical.AddRange((
            from element in profile.Elements.Index()
            from side in limits.Index()
            let limit = side.Item[element.Index / profile.Stride]
            let value = row[element.Item.Column]
            where double.IsFinite(limit)
            orderby (side.Index == 0 ? limit - value : value - limit)
            let place = vector.Along is { } axis
                ? $"{axis.Name} = {Cell.Round(vector.PlaceOf(element.Item.Index), 4).In(axis.Unit)}"
                : ""
            select new Cell[]
            {
                constraint.Name, vector.Elements[element.Item.Index], place, Cell.Round(value, 4).In(unit),
                Cell.Round(limit, 4).In(unit), Cell.Percent(share),
            }).Take(1));
    }

    /// <summary>
    /// For each element that is drawn, the value within that step of its median at which the formula turns positive; or NaN.
    /// The vector is otherwise at its medians, and all else as in the row.
    /// </summary>
    private static double[] Limits(VectorProfile profile, BoundFormula formula, double[] row, double[] median, double step)
    {
        var (shown, start) = (profile.Shown, row.ToArray());
        foreach (var (_, column) in profile.Elements)
            start[column] = median[column];
        var table = Array.ConvertAll(formula.Columns, column => Enumerable.Repeat(start[column], shown.Length).ToArray());
        var places = Array.ConvertAll(shown, element => Array.IndexOf(formula.Columns, element.Column));
        double[] Values(double[] moves)
        {
            for (var i = 0; i < shown.Length; i++)
            {
                if (places[i] >= 0)
                    table[places[i]][i] = start[shown[i].Column] + moves[i];
            }

            var values = new double[shown.Length];
            formula.Formula.Compute(table, shown.Length, values);
            return values;
        }

        var moves = new double[shown.Length];
        var crosses = Values(moves).Zip(Values(Array.ConvertAll(moves, _ => step)), (near, far) => near <= 0 && far > 0).ToList();
        for (var bisection = 1; bisection <= Bisections; bisection++)
        {
            var tried = Array.ConvertAll(moves, move => move + Math.ScaleB(step, -bisection));
            moves = [.. Values(tried).Select((value, i) => value <= 0 ? tried[i] : moves[i])];
        }

        return [.. moves.Select((move, i) => crosses[i] ? start[shown[i].Column] + move : double.NaN)];
    }

    private sealed record VectorCurve(string Name, Pen Pen, double[] Values);

    /// <param name="Elements">Those that have a model: the place of each in the vector, and its column.</param>
    private sealed record VectorProfile(VectorOutput Vector, (int Index, int Column)[] Elements)
    {
        public int Stride => (Elements.Length + MostDrawn - 1) / MostDrawn;

        public (int Index, int Column)[] Shown => field ??= [.. Elements.Where((_, rank) => rank % Stride == 0)];
    }
}
