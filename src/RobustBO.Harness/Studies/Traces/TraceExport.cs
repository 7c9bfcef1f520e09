using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>Streams one table of a study as CSV, sorted by problem, variant, seed and step.</summary>
internal static class TraceExport
{
    private static readonly string[] CallLabels = ["problem", "variant", "seed", "step", "simulator", "status", "error"];

    public static void Write(StudyFolder folder, string table, TextWriter output)
    {
        var (columns, rows) = Read(folder, table);
        WriteLine(columns, output);
        foreach (var row in rows)
            WriteLine(row, output);
    }

    /// <summary>The rows are read as they are enumerated.</summary>
    public static (string[] Columns, IEnumerable<object?[]> Rows) Read(StudyFolder folder, string table)
    {
        var runs = folder.Finished()
            .OrderBy(run => run.Problem, StringComparer.Ordinal)
            .ThenBy(run => run.Variant, StringComparer.Ordinal)
            .ThenBy(run => run.Seed);
        return table switch
        {
            StudyFolder.RunsTable => Cells(runs.Select(folder.ReadRun)),
            StudyFolder.EvaluationsTable => Cells(runs.SelectMany(folder.ReadEvaluations)),
            StudyFolder.CallsTable => CellsOfCalls(runs.SelectMany(folder.ReadCalls)),
            _ => Cells(runs.SelectMany(folder.ReadProgress)),
        };
    }

    private static (string[], IEnumerable<object?[]>) Cells<TRow>(IEnumerable<TRow> rows) => (
        [.. TraceColumns<TRow>.All.Select(column => column.Name)],
        rows.Select(row => TraceColumns<TRow>.All.Select(column => column.Read(row)).ToArray()));

    // Each input and output has a column under its own name, so the calls are read twice.
    private static (string[], IEnumerable<object?[]>) CellsOfCalls(IEnumerable<CallRow> calls)
    {
        var labels = TraceColumns<CallRow>.All.Where(column => CallLabels.Contains(column.Name)).ToList();
        var names = calls.SelectMany(call => call.InputNames.Concat(call.OutputNames)).Distinct().ToList();
        string[] own = [.. labels.Select(column => column.Name), "chosen_x", "chosen_u"];
        object?[] Row(CallRow call)
        {
            var values = call.InputNames.Zip(call.Inputs).Concat(call.OutputNames.Zip(call.Outputs))
                .Where(pair => double.IsFinite(pair.Second)).ToLookup(pair => pair.First, object (pair) => pair.Second);
            var cells = names.Select(name => values[name].LastOrDefault());
            return [.. labels.Select(column => column.Read(call)), call.X, call.U, .. cells];
        }

        return ([.. own, .. names.Select(name => own.Contains(name) ? $"value:{name}" : name)], calls.Select(Row));
    }

    public static void WriteLine(IEnumerable<object?> cells, TextWriter output) =>
        output.Write(string.Join(',', cells.Select(Cell)) + "\n");

    private static string Cell(object? value) => value switch
    {
        null => "",
        double number => Numbers.Exact(number),
        int whole => Numbers.Whole(whole),
        bool flag => flag ? "true" : "false",
        double[] numbers => string.Join(' ', numbers.Select(Numbers.Exact)),
        string[] texts => CsvTables.Text(string.Join(' ', texts)),
        _ => CsvTables.Text((string)value),
    };
}
