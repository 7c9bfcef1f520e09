using MathNet.Numerics.Distributions;
using RobustBO.Harness.Files.Sheets;
using static System.FormattableString;
using Statistics = MathNet.Numerics.Statistics;

namespace RobustBO.Harness.Problems;

/// <summary>The column of measurements that an uncertain input names, and the fit to it.</summary>
internal sealed class MeasuredColumn
{
    // A weaker correlation moves the scatter of a sum by under 5%.
    private const double WeakestLink = 0.1;

    private readonly TableSource source;
    private readonly string file;
    private readonly int column;
    private readonly double shift;
    private readonly IReadOnlyList<string> doubts;
    private readonly OrderedDictionary<int, double> byLine = [];
    private readonly DistributionFit fit;

    /// <param name="folder">The folder that the file's paths start from.</param>
    /// <param name="warn">Told what was passed over in the table.</param>
    public MeasuredColumn(TomlValue entry, FitRequest request, string folder, Action<string> warn)
    {
        var table = entry.AsTable();
        (Input, file) = (entry.KeyAsName(), table.Require("data", "\"coupons.csv\"").AsName());
        var heading = table.Require("column", "\"yield\"").AsName();
        source = new(Path.Combine(folder, file), table.Find("sheet")?.AsSetting());
        Origin = $"{Names.Quote(heading)} in {file}";
        var sheet = source.Read(cell => cell.Equals(heading, StringComparison.OrdinalIgnoreCase), warn);
        column = sheet.Column(heading);

        // Columns of measurements differ in length, so a blank cell is nothing to report.
        var read = new MeasuredTable(sheet, sheet.Rows, inputs: [], [column]);
        var rows = read.Rows.Where(row => row.Cells[column].Length > 0 && !read.IsCode(row, column))
            .ToLookup(row => double.IsNaN(sheet.Number(row, column)));
        sheet.ReportLeftOut(rows[true].Select(row => row.Line), $"with no number under {Names.Quote(heading)}");
        foreach (var row in rows[false])
        {
            byLine[row.Line] = sheet.Number(row, column) is var value && value >= request.Min && value <= request.Max
                ? value
                : throw entry.Error(
                    Invariant($"the measurement {value} lies outside min and max, on line {row.Line} of {file}"),
                    "Widen them, or remove it.");
        }

        doubts = read.Doubts;
        AllNumbers = [.. sheet.Rows.Select(row => sheet.Peek(row, column).Value).Where(double.IsFinite).Order()];
        var remedy = $"Check the column {Origin}, or give the law of {Names.Quote(Input)} by its parameters.";
        shift = request.Shift;
        if (shift != 0 && byLine.FirstOrDefault(reading => reading.Value <= shift) is { Key: > 0 } low)
        {
            throw entry.Error(
                Invariant($"the measurement {low.Value} is not above the shift, on line {low.Key} of {file}"),
                "Lower the shift.");
        }

        var (above, min, max) = (byLine.Values.Select(value => value - shift), request.Min - shift, request.Max - shift);
        fit = InputException.At(entry.Place, () => Distribution.FitTruncated(above, min, max, request.Family), remedy);
        Law = InputException.At(entry.Place, () => (request.IsExact ? fit.Distribution : fit.Predictive).Shifted(shift), remedy);
    }

    public string Input { get; }

    /// <summary>The column and its table, as the problem file names them.</summary>
    public string Origin { get; }

    public Distribution Law { get; }

    /// <summary>In rising order, with those that the fit leaves out.</summary>
    public IReadOnlyList<double> AllNumbers { get; }

    /// <param name="earlier">The columns of the inputs before this one.</param>
    public FittedLaw Describe(IEnumerable<MeasuredColumn> earlier)
    {
        var beside = earlier.Where(other => other.IsBeside(this)).ToList();
        return FittedLaw.Of(Law) with
        {
            Digest = Hash.OfLines(AllNumbers.Select(Numbers.Exact)),
            Count = fit.Count,
            Evidence = $"{fit.Count} values of {Origin}; log-likelihood " + string.Join(
                ", ", fit.LogLikelihoods.OrderByDescending(each => each.Value)
                    .Select(each => Invariant($"{NameOf(each.Key)} {each.Value:F2}"))),
            Doubts = [.. doubts.Select(doubt => $"in {file}, {doubt}"), .. Misfit()],
            Links = beside.Select(other => (other.Input, Rho: Link(other, SuspectValues.FalseAlarms / beside.Count)))
                .Where(link => link.Rho != 0).ToDictionary(),
        };
    }

    private static string NameOf(DistributionFamily family) => Problems.Law.All.First(law => law.Family == family).Name;

    private IEnumerable<string> Misfit()
    {
        if (fit.IsPlausible)
            yield break;
        var isFar = SuspectValues.Outliers(byLine.Values);
        var far = byLine.Where(reading => isFar(reading.Value)).ToList();
        var values = string.Join(", ", far.Select(reading => Numbers.Exact(reading.Value)).Distinct().Take(4));
        var lines = far.ConvertAll(reading => reading.Key);
        yield return $"the measurements of {Names.Quote(Input)} are unlikely under the {NameOf(fit.Family)} law that was fitted "
            + "to them. Look for outliers, coarse rounding or mixed batches."
            + (far is [] ? "" : $" Far from the rest, and fitted, are {values}: {Sheet.Listed(lines)}");
    }

    // Two inputs that name one column are two draws from one population.
    private bool IsBeside(MeasuredColumn other) =>
        column != other.column && Path.GetFullPath(source.Path) == Path.GetFullPath(other.source.Path)
        && (source.SheetName is not { } mine || mine.Equals(other.source.SheetName ?? mine, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// The correlation of the two columns' normal scores over the rows that have both, which is the copula's ρ. It is 0 unless
    /// Student's test of r·√((n − 2)/(1 − r²)) rejects independence at that level.
    /// </summary>
    private double Link(MeasuredColumn other, double level)
    {
        var lines = byLine.Keys.Where(other.byLine.ContainsKey).ToList();
        if (lines.Count < 3)
            return 0;
        IEnumerable<double> Scores(MeasuredColumn of) => lines.Select(line => of.fit.Score(of.byLine[line] - of.shift));
        var r = Math.Clamp(Statistics.Correlation.Pearson(Scores(this), Scores(other)), -0.9999, 0.9999);
        var t = Math.Abs(r) * Math.Sqrt((lines.Count - 2) / (1 - (r * r)));
        return Math.Abs(r) >= WeakestLink && 2 * StudentT.CDF(0, 1, lines.Count - 2, -t) < level
            ? Math.Clamp(Math.Round(r, 2), -0.99, 0.99)
            : 0;
    }
}
