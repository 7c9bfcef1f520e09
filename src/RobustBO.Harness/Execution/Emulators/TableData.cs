using MathNet.Numerics.Statistics;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>The numbers of a table's used columns, without the rows that would mislead a fit. Warnings name those rows.</summary>
internal sealed class TableData
{
    private const int FewestRows = 10;
    private const int LinesListed = 8;

    // Far enough to spare a skewed column, near enough to catch a diverged run or a code such as -9999.
    private const double OutlierFence = 10;

    private static readonly HashSet<string> Summaries =
        new(StringComparer.OrdinalIgnoreCase) { "total", "totals", "grand total", "subtotal", "sum", "mean", "average" };

    private readonly Sheet sheet;
    private readonly bool keepOutliers;
    private readonly Action<string> warn;
    private readonly List<Run> runs;

    public TableData(Sheet sheet, TableRoles roles, bool keepOutliers, Action<string> warn)
    {
        (this.sheet, this.keepOutliers, this.warn) = (sheet, keepOutliers, warn);
        int[] inputs = [.. roles.Design, .. roles.Uncertain];
        HashSet<int> used = [.. inputs, .. roles.Outputs];

        var isSummary = sheet.Rows.ToLookup(row => Summaries.Contains(row.Cells[0].TrimEnd(':')));
        Report(isSummary[true].Select(row => row.Line), "that sum up others");
        var all = isSummary[false].Select(row =>
            new Run(row.Line, [.. row.Cells.Select((_, column) => used.Contains(column) ? sheet.Number(row, column) : 0)]));
        var whole = Keep(all, run => inputs.All(column => double.IsFinite(run.Cells[column])), "that lack an input");

        // A repeat would be predicted from its twin, and flatter Q².
        var distinct = whole.DistinctBy(run => string.Join(' ', run.Cells.Select(Numbers.Exact))).ToList();
        runs = inputs.Aggregate(Enough(distinct, "every input"), WithoutOutliers);
    }

    public double[] Column(int column) => [.. runs.Select(run => run.Cells[column])];

    /// <summary>Those columns that are not constant.</summary>
    public List<int> Varying(IEnumerable<int> columns)
    {
        var varies = columns.ToLookup(column => Column(column).Distinct().Skip(1).Any());
        foreach (var column in varies[false])
            warn($"{Heading(column)} is the same in every row, so it is left out.");
        return [.. varies[true]];
    }

    /// <summary>The rows to fit an output to.</summary>
    public List<double[]> RowsFor(int output)
    {
        var usable = Keep(runs, run => double.IsFinite(run.Cells[output]), $"with no value of {Heading(output)}");
        return WithoutOutliers(Enough(usable, $"a value of {Heading(output)}"), output).ConvertAll(run => run.Cells);
    }

    private List<Run> WithoutOutliers(List<Run> from, int column)
    {
        double[] values = [.. from.Select(run => run.Cells[column])];
        var (low, high) = (values.Quantile(0.1), values.Quantile(0.9));
        var reach = keepOutliers || low == high ? double.PositiveInfinity : OutlierFence * (high - low);
        return Keep(
            from,
            run => run.Cells[column] >= low - reach && run.Cells[column] <= high + reach,
            $"whose {Heading(column)} is far from the rest (--keep-outliers keeps them)");
    }

    private List<Run> Keep(IEnumerable<Run> from, Func<Run, bool> isKept, string others)
    {
        var kept = from.ToLookup(isKept);
        Report(kept[false].Select(run => run.Line), others);
        return [.. kept[true]];
    }

    private void Report(IEnumerable<int> leftOut, string which)
    {
        if (leftOut.Select(line => Numbers.Whole(line)).ToList() is not { Count: > 0 } lines)
            return;
        var listed = string.Join(", ", lines.Take(LinesListed)) + (lines.Count > LinesListed ? ", …" : ".");
        warn($"{sheet.Path}: left out {lines.Count} row(s) {which}: line {listed}");
    }

    private List<Run> Enough(List<Run> some, string what) => some.Count >= FewestRows
        ? some
        : throw new InputException(
            sheet.Path, $"only {some.Count} different row(s) have {what}", $"An emulator needs at least {FewestRows}.");

    private string Heading(int column) => Names.Quote(sheet.Header[column]);

    private sealed record Run(int Line, double[] Cells);
}
