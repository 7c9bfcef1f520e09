using MathNet.Numerics.Statistics;
using RobustBO.Harness.Sheets;

namespace RobustBO.Harness.Emulators;

/// <summary>The numbers of a table's used columns. Rows that lack an input, and exact repeats, are left out.</summary>
internal sealed class TableData
{
    private const int FewestRows = 10;

    // Far enough to spare skewed outputs, near enough to catch a diverged run or a code such as -9999.
    private const double OutlierFence = 10;

    private readonly Sheet sheet;
    private readonly Action<string> warn;
    private readonly List<(int Line, double[] Cells)> rows;

    public TableData(Sheet sheet, TableRoles roles, Action<string> warn)
    {
        (this.sheet, this.warn) = (sheet, warn);
        int[] inputs = [.. roles.Design, .. roles.Uncertain];
        HashSet<int> used = [.. inputs, .. roles.Outputs];
        var all = sheet.Rows
            .Select(row => (row.Line, Cells: row.Cells.Select((_, column) => used.Contains(column) ? sheet.Number(row, column) : 0).ToArray()))
            .ToList();
        rows = Keep(all, row => inputs.All(column => double.IsFinite(row.Cells[column])), "that lack an input");

        // A repeat would be predicted from its twin, and flatter Q².
        rows = [.. rows.DistinctBy(row => string.Join(' ', row.Cells.Select(Numbers.Exact)))];
        RequireEnough(rows.Count, "every input");
    }

    public double[] Column(int column) => [.. rows.Select(row => row.Cells[column])];

    /// <summary>Those columns that are not constant.</summary>
    public List<int> Varying(IEnumerable<int> columns) => [.. columns.Where(column =>
    {
        var varies = rows.Exists(row => row.Cells[column] != rows[0].Cells[column]);
        if (!varies)
            warn($"{Names.Quote(sheet.Header[column])} is the same in every row, so it is left out.");
        return varies;
    })];

    /// <summary>The rows to fit an output to.</summary>
    public List<double[]> RowsFor(int output, bool keepOutliers)
    {
        var name = Names.Quote(sheet.Header[output]);
        var usable = Keep(rows, row => double.IsFinite(row.Cells[output]), $"with no value of {name}");
        RequireEnough(usable.Count, $"a value of {name}");

        double[] values = [.. usable.Select(row => row.Cells[output])];
        var (low, high) = (values.Quantile(0.1), values.Quantile(0.9));
        var reach = keepOutliers || low == high ? double.PositiveInfinity : OutlierFence * (high - low);
        usable = Keep(
            usable,
            row => row.Cells[output] >= low - reach && row.Cells[output] <= high + reach,
            $"whose {name} is far from the rest (--keep-outliers keeps them)");
        return [.. usable.Select(row => row.Cells)];
    }

    private List<(int Line, double[] Cells)> Keep(List<(int Line, double[] Cells)> from, Predicate<(int Line, double[] Cells)> isKept, string others)
    {
        var lines = from.Where(row => !isKept(row)).Select(row => Numbers.Whole(row.Line)).ToList();
        if (lines.Count > 0)
            warn($"{sheet.Path}: left out {lines.Count} row(s) {others}: line {string.Join(", ", lines.Take(8))}{(lines.Count > 8 ? ", …" : ".")}");
        return from.FindAll(isKept);
    }

    private void RequireEnough(int count, string what)
    {
        if (count < FewestRows)
            throw new InputException(sheet.Path, $"only {count} different row(s) have {what}", $"An emulator needs at least {FewestRows}.");
    }
}
