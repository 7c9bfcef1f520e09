using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>Streams one table of a study as CSV, sorted by problem, variant, seed and step.</summary>
internal static class TraceExport
{
    public static void Write(StudyFolder folder, string table, TextWriter output)
    {
        var runs = folder.Finished()
            .OrderBy(run => run.Problem, StringComparer.Ordinal)
            .ThenBy(run => run.Variant, StringComparer.Ordinal)
            .ThenBy(run => run.Seed);
        switch (table)
        {
            case StudyFolder.RunsTable: Write(runs.Select(folder.ReadRun), output); break;
            case StudyFolder.EvaluationsTable: Write(runs.SelectMany(folder.ReadEvaluations), output); break;
            default: Write(runs.SelectMany(folder.ReadProgress), output); break;
        }
    }

    private static void Write<TRow>(IEnumerable<TRow> rows, TextWriter output)
    {
        output.Write(string.Join(',', Columns<TRow>.All.Select(column => column.Name)) + "\n");
        foreach (var row in rows)
            output.Write(string.Join(',', Columns<TRow>.All.Select(column => Cell(column.Read(row)))) + "\n");
    }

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
