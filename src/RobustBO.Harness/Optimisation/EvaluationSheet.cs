using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>The tables with a row for each value of a function, and what they share with those of calls.</summary>
internal static class EvaluationSheet
{
    public const string Id = "id";
    public const string Function = "function";
    public const string Value = "value";
    public const string Error = "error";
    public const string Hash = "definition_hash";
    public const string Failed = "failed";

    public static IEnumerable<string> InputNames(Problem problem) =>
        problem.Design.Select(variable => variable.Name).Concat(problem.Uncertain.Select(variable => variable.Name));

    public static string Requests(Problem problem, IEnumerable<Request> requests) => Csv(
        [Id, Function, .. InputHeadings(problem), Value],
        requests.Select(request =>
            Row(problem, request.Function, request.X, request.U).Prepend(Numbers.Whole(request.Id)).Append("")));

    public static string Values(Problem problem, IEnumerable<CallRecord> values, Definitions? definitions) => Csv(
        [Function, .. InputHeadings(problem), Value, Error, Hash],
        values.Select(value => Row(problem, value.Simulator, value.X, value.U)
            .Concat([ValueCell(value.Outputs[0]), ErrorCell(value), definitions?.Functions[value.Simulator] ?? ""])));

    public static string ValueCell(double? value) => value is { } number ? Numbers.Exact(number) : Failed;

    public static string ErrorCell(CallRecord call) => CsvTables.Text(TableWriter.OneLine(call.Error ?? ""));

    public static IReadOnlyList<string> InputHeadings(Problem problem) =>
        [.. InputNames(problem)
            .Select(name => name.ToLowerInvariant() is Id or Function or Value or Error or Hash ? $"input:{name}" : name)];

    /// <summary>The column of each name, or null. Case is ignored, except between names that differ in nothing else.</summary>
    public static int?[] Columns(Sheet sheet, IReadOnlyList<string> names, IEnumerable<string> others)
    {
        var spellings = names.Concat(others).Distinct().ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        return [.. names.Select(name => sheet.Find(name, exact: spellings[name].Count() > 1))];
    }

    /// <summary>The one of those names that a cell holds.</summary>
    public static string NameIn(Sheet sheet, SheetRow row, int column, IEnumerable<string> known)
    {
        var (names, cell, kind) = (known.ToList(), row.Cells[column], sheet.Header[column].ToLowerInvariant());
        return names.Find(name => name == cell)
            ?? names.Find(name => name.Equals(cell, StringComparison.OrdinalIgnoreCase))
            ?? throw InputException.Unknown(Sheet.Place(sheet.Path, row.Line), kind, cell, names);
    }

    public static string Csv(string[] header, IEnumerable<IEnumerable<string>> rows) =>
        TableWriter.Lines(rows.Prepend(header.Select(CsvTables.Text)).Select(cells => string.Join(',', cells)));

    private static IEnumerable<string> Row(Problem problem, string function, IEnumerable<double> x, IEnumerable<double> u) =>
        InputNames(problem).Zip(x.Concat(u), problem.CsvCell).Prepend(CsvTables.Text(function));
}
