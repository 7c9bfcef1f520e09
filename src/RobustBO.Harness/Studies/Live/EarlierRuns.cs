using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Reads a table of runs made elsewhere. Beside the inputs it has either <c>function</c> and <c>value</c> columns, or a column
/// for each function or model output that is known.
/// </summary>
internal sealed class EarlierRuns
{
    private const int MostRows = 1_000_000;

    private readonly ProblemDefinition definition;
    private readonly Sheet sheet;
    private readonly int[] inputs;
    private readonly (int Function, int Value)? listed;
    private readonly ModelEvaluator? model;
    private readonly int?[] outputs;
    private readonly List<(string Name, int Column)> functions;

    private EarlierRuns(TableSource source, ProblemDefinition definition, Action<string> warn)
    {
        this.definition = definition;
        model = definition.Evaluators.OfType<ModelEvaluator>().FirstOrDefault();
        var (headings, outputNames) = (EvaluationSheet.InputHeadings(definition.Problem), model?.ModelOutputs ?? []);
        sheet = source.Read(cell => headings.Contains(cell, StringComparer.OrdinalIgnoreCase), warn);
        if (sheet.Rows.Count > MostRows)
        {
            throw new InputException(
                sheet.Path, $"the table has {sheet.Rows.Count} rows, and an import takes at most {MostRows}",
                "Import a sample of them, or fit emulators with 'robustbo problem from-table'.");
        }

        // A function that shares its name with an input or an output leaves the column to that.
        List<string> names =
            [.. definition.Problem.Functions.Select(function => function.Name).Except([.. headings, .. outputNames])];
        int?[] Columns(IReadOnlyList<string> wanted) =>
            EvaluationSheet.Columns(sheet, wanted, [.. headings, .. outputNames, .. names]);

        inputs = [.. Columns(headings).Zip(headings, (column, name) => column ?? throw sheet.NoColumn(name))];
        outputs = Columns(outputNames);
        functions = [.. names.Zip(Columns(names)).Where(pair => pair.Second is not null)
            .Select(pair => (pair.First, pair.Second!.Value))];
        if (sheet.Find(EvaluationSheet.Function) is { } function && sheet.Find(EvaluationSheet.Value) is { } value)
            listed = (function, value);
        else if (functions.Count == 0 && outputs.All(column => column is null))
            throw sheet.HeaderError(
                "no column holds results", $"Name some of them {string.Join(", ", outputNames.Concat(names))}.");
    }

    /// <returns>Successes first, so that a run that was repeated after a failure counts as its repeat.</returns>
    public static IReadOnlyList<Observation> Read(TableSource source, ProblemDefinition definition, Action<string> warn)
    {
        var table = new EarlierRuns(source, definition, warn);
        var rows = table.sheet.Rows.Select(row => (Row: row, Point: table.PointOf(row)))
            .ToLookup(row => table.IsInside(row.Point));
        if (rows[false].Select(row => row.Row.Line).ToList() is [var first, ..] outside)
            warn($"{source.Path}: left out {outside.Count} row(s) outside the problem's bounds, the first on line {first}.");

        var unanswered = rows[true].Select(row => row.Row).Where(row => !table.HasResult(row));
        table.sheet.Report(unanswered.Select(row => row.Line), count => $"{count} row(s) hold no result");

        var designSize = definition.Problem.Design.Count;
        var observations = rows[true].SelectMany(row => table.Results(row.Row, row.Point[..designSize], row.Point[designSize..]));
        return [.. observations.OrderBy(observation => observation.Value is null)];
    }

    private double[] PointOf(SheetRow row) => Array.ConvertAll(inputs, column =>
        sheet.Number(row, column) is var value and not double.NaN
            ? value
            : throw sheet.Error(row, $"{Names.Quote(sheet.Header[column])} is missing", "Fill it in, or remove the row."));

    private bool HasResult(SheetRow row) =>
        (listed is var (_, value) ? [value] : functions.Select(function => function.Column).Concat(outputs.OfType<int>()))
            .Any(column => row.Cells[column].Length > 0);

    private bool IsInside(double[] point) => definition.Problem.Design.Select(variable => (variable.Min, variable.Max))
        .Concat(definition.Problem.Uncertain.Select(variable => (variable.Distribution.Min, variable.Distribution.Max)))
        .Zip(point).All(pair => pair.Second >= pair.First.Min && pair.Second <= pair.First.Max);

    private IEnumerable<Observation> Results(SheetRow row, double[] x, double[] u)
    {
        bool IsFilled(int column) => row.Cells[column].Length > 0;
        Observation Of(string function, double value) => Observation.Of(function, x, u, new Outcome(value));

        if (listed is var (named, value))
        {
            return IsFilled(value)
                ? [Of(EvaluationSheet.FunctionIn(sheet, row, named, definition.Problem), sheet.Number(row, value))]
                : [];
        }

        var given = functions.Where(function => IsFilled(function.Column))
            .Select(function => Of(function.Name, sheet.Number(row, function.Column)));
        double[] raw = [.. outputs.Select(column => column is { } found ? sheet.Number(row, found) : double.NaN)];
        var hasFailed = outputs.OfType<int>().Any(column => IsFilled(column) && double.IsNaN(sheet.Number(row, column)));
        var derived = model?.Outputs.Zip(model.FromOutputs(x, u, raw), Of).Where(result => result.Value is not null || hasFailed)
            ?? [];

        // Formulas cost nothing, and only a point where every function is known can replace one of the initial design.
        var computed = definition.Evaluators.OfType<FormulaEvaluator>()
            .Select(formula => Of(formula.Outputs[0], formula.Call(x, u, CancellationToken.None)[0].Value));
        return [.. given.Concat(derived).Concat(computed).DistinctBy(result => result.Function)];
    }
}
