using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Studies.Live;

/// <summary>The CSV tables that <c>ask</c> and <c>export</c> print, and that <c>tell</c> and <c>--import</c> read back.</summary>
internal static class EvaluationSheet
{
    public const string Id = "id";
    public const string Function = "function";
    public const string Value = "value";
    private const string Error = "error";

    public static IEnumerable<string> InputNames(Problem problem) =>
        problem.Design.Select(variable => variable.Name).Concat(problem.Uncertain.Select(variable => variable.Name));

    public static string Requests(Problem problem, IEnumerable<Request> requests) => Csv(
        [Id, Function, .. InputHeadings(problem), Value],
        requests.Select(request => Row(request.Function, request.X, request.U).Prepend(Numbers.Whole(request.Id)).Append("")));

    public static string Observations(Problem problem, IEnumerable<Observation> observations) => Csv(
        [Function, .. InputHeadings(problem), Value, Error],
        observations.Select(observation => Row(observation.Function, observation.X, observation.U)
            .Append(observation.Value is { } value ? Numbers.Exact(value) : "failed")
            .Append(CsvTables.Text(TableWriter.OneLine(observation.Error ?? "")))));

    public static IReadOnlyList<string> InputHeadings(Problem problem) =>
        [.. InputNames(problem)
            .Select(name => name.ToLowerInvariant() is Id or Function or Value or Error ? $"input:{name}" : name)];

    /// <summary>The column of each name, or null. Case is ignored, except between names that differ in nothing else.</summary>
    public static int?[] Columns(Sheet sheet, IReadOnlyList<string> names, IEnumerable<string> others)
    {
        var spellings = names.Concat(others).Distinct().ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        return [.. names.Select(name => sheet.Find(name, exact: spellings[name].Count() > 1))];
    }

    /// <summary>The problem's function that a cell names.</summary>
    public static string FunctionIn(Sheet sheet, SheetRow row, int column, Problem problem)
    {
        var (names, cell) = (problem.Functions.Select(function => function.Name).ToList(), row.Cells[column]);
        return names.Find(name => name == cell)
            ?? names.Find(name => name.Equals(cell, StringComparison.OrdinalIgnoreCase))
            ?? throw InputException.Unknown(Sheet.Place(sheet.Path, row.Line), Function, cell, names);
    }

    private static IEnumerable<string> Row(string function, IEnumerable<double> x, IEnumerable<double> u) =>
        x.Concat(u).Select(Numbers.Exact).Prepend(CsvTables.Text(function));

    private static string Csv(string[] header, IEnumerable<IEnumerable<string>> rows) =>
        TableWriter.Lines(rows.Prepend(header.Select(CsvTables.Text)).Select(cells => string.Join(',', cells)));
}
