using OxyPlot;
using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>The true reliability over one or two design variables, with the recommendations on it.</summary>
internal sealed class ProfileFigure(StudyFolder folder, ProblemRecord problem, IReadOnlyDictionary<string, Pen> pens)
{
    private const int MostRuns = 30;

    private static readonly Pen Joint = new(OxyColor.FromRgb(160, 160, 160), Width: 5);

    /// <summary>Nothing unless there is one target, and the functions are cheap and still the ones that the study ran.</summary>
    public IEnumerable<Figure> IfPossible(CancellationToken cancellation)
    {
        if (problem is not { HasTargets: false, Design.Count: <= 2, Constraints.Count: > 0 }
            || Restore() is not { } definition)
            return [];

        var sample = new ScoringSample(definition.Problem, ScoringSample.BlockSize);
        double[] At(params double[] x) => Reliabilities(definition, sample, x, cancellation);
        return [problem.Design.Count == 1 ? Line(At) : Map(At)];
    }

    private Figure Line(Func<double[], double[]> reliabilities)
    {
        var chart = new Chart(Axis(0), AxisScale.Linear("reliability", 0, 1));
        var profile = Grid(0, 241).Select(x => (X: x, Values: reliabilities([x]))).ToList();
        chart.Line(profile.Select(point => (point.X, point.Values[0])), Joint, "all constraints");
        foreach (var (index, constraint) in problem.Constraints.Index().Where(_ => problem.Constraints.Count > 1))
            chart.Line(profile.Select(point => (point.X, point.Values[index + 1])), Pen.ForConstraint(index), constraint.Name);
        chart.Horizontal(1 - problem.Alpha, "threshold");
        if (problem.Optimum is { } optimum)
            chart.Dots([(optimum.X[0], reliabilities([optimum.X[0]])[0])], Pen.Guide, "optimum", size: 7);
        AddRecommendations(chart, run => (run.X[0], run.Reliability ?? double.NaN));
        return Figure.Narrow("profile", "The true reliability of each design, and the recommendations.", chart);
    }

    private Figure Map(Func<double[], double[]> reliabilities)
    {
        var (columns, rows) = (Grid(0, 49), Grid(1, 49));
        var values = Array.ConvertAll(columns, x => Array.ConvertAll(rows, y => reliabilities([x, y])));
        double[,] Layer(int index) => Chart.Tabulate(columns.Length, rows.Length, (column, row) => values[column][row][index]);

        var chart = new Chart(Axis(0), Axis(1));
        chart.Shade(columns, rows, Layer(0), AxisScale.Linear("reliability", 0, 1), OxyColor.FromRgb(215, 215, 215));
        chart.Contour(columns, rows, Layer(0), 1 - problem.Alpha, Joint, "all constraints");
        foreach (var (index, constraint) in problem.Constraints.Index().Where(_ => problem.Constraints.Count > 1))
            chart.Contour(columns, rows, Layer(index + 1), 1 - problem.Alpha, Pen.ForConstraint(index), constraint.Name);
        AddRecommendations(chart, run => (run.X[0], run.X[1]));
        if (problem.Optimum is { } optimum)
            chart.Dots([(optimum.X[0], optimum.X[1])], Pen.Guide, "optimum", size: 7);
        return Figure.Narrow(
            "profile",
            "The true reliability of each design, the lines where it meets the threshold, and the recommendations.",
            chart) with
        {
            PanelHeight = 290,
        };
    }

    private void AddRecommendations(Chart chart, Func<RunRow, (double, double)> place)
    {
        foreach (var runs in SamplingFigures.Traced(folder, problem))
            chart.Dots(
                runs.Take(MostRuns).Select(folder.ReadRun).Where(run => run.X.Length > 0).Select(place),
                pens[runs.Key],
                runs.Key,
                size: 3);
    }

    private AxisScale Axis(int index) =>
        AxisScale.Linear(problem.Design[index].Name, problem.Design[index].Min, problem.Design[index].Max);

    private double[] Grid(int index, int count) =>
        MathNet.Numerics.Generate.LinearSpaced(count, problem.Design[index].Min, problem.Design[index].Max);

    private ProblemDefinition? Restore()
    {
        try
        {
            var alone = folder.Manifest with { Problems = [problem with { Variants = [] }] };
            var definition = Manifests.ToStudy(alone, folder.Location).Problems[0].Definition;
            if (definition.IsCheap && Fingerprint.Of(definition) != problem.Fingerprint && problem.FittedOrigin is { } origin)
                definition = Manifests.WithProtocol(ProblemFile.Parse(origin), problem);
            return definition.IsCheap && Fingerprint.Of(definition) == problem.Fingerprint ? definition : null;
        }
        catch (InputException)
        {
            // It was defined in a program, or its files are gone. The rest of the report needs neither.
            return null;
        }
    }

    // Of all the constraints together, and then of each.
    private static double[] Reliabilities(
        ProblemDefinition definition, ScoringSample sample, double[] x, CancellationToken cancellation)
    {
        var count = sample.RowsIn(0);
        var constraints = FunctionValues.At(definition, x, sample.Block(0), count, cancellation)[1..];
        var shares = new double[constraints.Length + 1];
        for (var row = 0; row < count; row++)
        {
            var allHold = true;
            for (var index = 0; index < constraints.Length; index++)
            {
                var holds = Requirement.Holds(constraints[index][row]);
                shares[index + 1] += holds ? 1 : 0;
                allHold &= holds;
            }
            shares[0] += allHold ? 1 : 0;
        }
        return Array.ConvertAll(shares, held => held / count);
    }
}
