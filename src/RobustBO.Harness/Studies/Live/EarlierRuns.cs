using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Reads a table of runs made elsewhere. Beside the inputs it has either <c>function</c> and <c>value</c> columns, or a column
/// for each function or simulator output that is known.
/// </summary>
internal sealed class EarlierRuns
{
    private const int MostRows = 1_000_000;

    private readonly ProblemDefinition definition;
    private readonly Problem problem;
    private readonly Definitions definitions;
    private readonly Sheet sheet;
    private readonly List<string> variables;
    private readonly Dictionary<string, int?> inputs;
    private readonly (int Function, int Value)? listed;
    private readonly (int? Simulator, int? Error, int? Hash) columns;
    private readonly List<int?[]> outputs;
    private readonly List<(string Name, int Column)> functions;

    private EarlierRuns(TableSource source, ProblemDefinition definition, Action<string> warn)
    {
        (this.definition, problem, definitions) = (definition, definition.Structured, Definitions.Of(definition));
        var calls = new CallSheet(problem);
        variables = [.. EvaluationSheet.InputNames(problem)];
        List<string> read = [.. variables.Union(problem.Simulators.SelectMany(simulator => simulator.Inputs))];
        sheet = source.Read(cell => read.Contains(cell.Replace("input:", ""), StringComparer.OrdinalIgnoreCase), warn);
        if (sheet.Rows.Count > MostRows)
        {
            throw new InputException(
                sheet.Path, $"the table has {sheet.Rows.Count} rows, and an import takes at most {MostRows}",
                "Import a sample of them, or fit emulators with 'robustbo problem from-table'.");
        }

        // A function that shares its name with an input or an output leaves the column to that.
        List<string> raw = [.. problem.Simulators.SelectMany(simulator => simulator.Outputs)];
        List<string> names = [.. problem.Functions.Select(function => function.Name).Except([.. read, .. raw])];
        int?[] Columns(string kind, IReadOnlyList<string> wanted) => [.. wanted.Zip(
            EvaluationSheet.Columns(sheet, wanted, [.. read, .. raw, .. names]), (name, plain) => sheet.Find($"{kind}:{name}", exact: true) ?? plain)];

        inputs = read.Zip(Columns("input", read)).ToDictionary();
        outputs = [.. problem.Simulators.Select(simulator => Columns("output", simulator.Outputs))];
        functions = [.. names.Zip(Columns("output", names)).Where(pair => pair.Second is not null).Select(pair => (pair.First, pair.Second!.Value))];
        int? Own(string name) => sheet.Find(name) is var column && inputs.Values.Concat(outputs.SelectMany(each => each)).Contains(column) ? null : column;
        columns = (Own(CallSheet.Simulator), Own(EvaluationSheet.Error), Own(EvaluationSheet.Hash));
        if (sheet.Find(EvaluationSheet.Function) is { } function && sheet.Find(EvaluationSheet.Value) is { } value)
            listed = (function, value);
        else if (!ResultColumns.Any())
            throw sheet.HeaderError("no column holds results", $"Name some of them {string.Join(", ", calls.OutputHeadings.Union(names))}.");
    }

    private IEnumerable<int> ResultColumns =>
        listed is var (_, value) ? [value] : functions.Select(function => function.Column).Concat(outputs.SelectMany(each => each).OfType<int>());

    /// <returns>Each result, with its line.</returns>
    public static IReadOnlyList<(CallRecord Record, int Line)> Read(TableSource source, ProblemDefinition definition, Action<string> warn)
    {
        var table = new EarlierRuns(source, definition, warn);
        var rows = table.sheet.Rows.ToLookup(row => table.ResultColumns.Any(column => IsFilled(row, column)));
        table.sheet.Report(rows[false].Select(row => row.Line), count => $"{count} row(s) hold no result");
        List<(CallRecord, int)> records = [.. rows[true].SelectMany(row => table.Results(row).Select(record => (table.Checked(row, record), row.Line)))];
        if (rows[true].Any(row => !IsFilled(row, table.columns.Hash)))
            warn($"{source.Path} does not say which definitions gave its results. They are taken to be this problem's.");
        return records;
    }

    private static bool IsFilled(SheetRow row, int? column) => column is { } found && row.Cells[found].Length > 0;

    private Reading Input(SheetRow row, string name) =>
        sheet.Reading(row, inputs[name] ?? throw sheet.NoColumn(name)) is { Value: not double.NaN } reading
            ? reading
            : throw sheet.Error(row, $"{Names.Quote(name)} is missing", "Fill it in, or remove the row.");

    private bool HasPoint(SheetRow row) => variables.TrueForAll(name => IsFilled(row, inputs[name]));

    private (double[] X, double[] U) PointOf(SheetRow row)
    {
        double[] point = [.. variables.Select(name => Input(row, name).Value)];
        return (point[..problem.Design.Count], point[problem.Design.Count..]);
    }

    private Outcome OutcomeIn(SheetRow row, int? column) => (column is { } found ? sheet.Number(row, found) : double.NaN) is var value
        && double.IsFinite(value) ? new(value) : new(double.NaN, IsFilled(row, columns.Error) ? row.Cells[columns.Error!.Value] : null);

    private IEnumerable<CallRecord> Results(SheetRow row)
    {
        if (listed is var (named, value))
            return [Value(row, EvaluationSheet.NameIn(sheet, row, named, problem.Functions.Select(f => f.Name)), value)];

        List<CallRecord> calls = [.. Enumerable.Range(0, outputs.Count).SelectMany(simulator => Call(row, simulator))];
        var derived = calls.SelectMany(call => call.OfFunction ? [call.Simulator] : problem.Functions
            .Where((_, function) => problem.Structure.SimulatorsOf(function).Contains(problem.Structure.IndexOf(call.Simulator))).Select(f => f.Name));
        var given = functions.Where(function => IsFilled(row, function.Column) && !derived.Contains(function.Name))
            .Select(function => Value(row, function.Name, function.Column));

        // Formulas cost nothing, and only a point where every function is known can replace one of the initial design.
        var (x, u) = HasPoint(row) ? PointOf(row) : ([], []);
        var computed = definition.Evaluators.OfType<FormulaEvaluator>().Where(_ => x is not [])
            .Select(formula => CallRecord.OfValue(formula.Outputs[0], x, u, formula.Call(x, u, CancellationToken.None)[0]));
        return calls.Concat(given).Concat(computed).DistinctBy(record => (record.Simulator, record.OfFunction));
    }

    /// <summary>A simulator's call. Where an output that is needed was left blank, the values of the functions that do without.</summary>
    private IEnumerable<CallRecord> Call(SheetRow row, int index)
    {
        var (simulator, cells) = (problem.Simulators[index], outputs[index]);
        if (!cells.Any(column => IsFilled(row, column)))
            return [];

        var (x, u) = HasPoint(row) ? PointOf(row) : ([], []);
        var follow = x is not [] ? problem.Structure.InputsAt(index, x, u) : null;
        double[] given = [.. simulator.Inputs.Select((name, i) => follow is not null && !IsFilled(row, inputs[name]) ? follow[i] : Input(row, name).Value)];
        (x, u) = follow?.SequenceEqual(given) == true ? (x, u) : ([], []);
        var call = new CallRecord(simulator.Name, given, x, u, []).Giving(cells.Select(column => OutcomeIn(row, column)));

        var used = problem.Functions.SelectMany(function => function.Formula?.Uses ?? []);
        var lacking = simulator.Outputs.Where((_, i) => !IsFilled(row, cells[i])).Intersect(used).FirstOrDefault();
        var hasFailed = cells.Any(column => IsFilled(row, column) && double.IsNaN(OutcomeIn(row, column).Value));
        return lacking is null || hasFailed ? [call]
            : definition.Format.IsFirst ? FunctionRecords.Of(problem, call).Where(value => !value.HasFailed)
            : throw sheet.Error(row, $"{Names.Quote(lacking)} is missing", "Give every output that a formula uses, or 'failed'.");
    }

    /// <summary>A function's value. Where its formula is known, the table must agree with it as far as its digits go.</summary>
    private CallRecord Value(SheetRow row, string function, int column)
    {
        var ((x, u), given, evaluator) = (PointOf(row), OutcomeIn(row, column), definition.Locate(function).Evaluator);
        if (evaluator is not FormulaEvaluator && !FunctionRecords.IsExact(problem, FunctionRecords.IndexOf(problem, function)))
            return CallRecord.OfValue(function, x, u, given);

        Outcome At(int moved)
        {
            double[] point = [.. x.Concat(u).Select((value, i) => i == moved ? value + (Input(row, variables[i]).LastDigit / 2) : value)];
            return evaluator.Call(point[..x.Length], point[x.Length..], CancellationToken.None)[0];
        }

        var (known, reading) = (At(moved: -1), sheet.Reading(row, column));
        var slack = Enumerable.Range(0, variables.Count).Sum(input => 2 * Math.Abs(At(input).Value - known.Value));
        return Math.Abs(given.Value - known.Value) > slack && !(reading with { LastDigit = reading.LastDigit + slack }).MayShow(known.Value)
            ? throw sheet.Error(
                row, $"{Names.Quote(function)} is {Numbers.Rounded(known.Value)} here by its formula, not {row.Cells[column]}",
                "The table is of another definition. Remove that function's values from it.")
            : CallRecord.OfValue(function, x, u, double.IsNaN(given.Value) ? given : known);
    }

    private CallRecord Checked(SheetRow row, CallRecord record)
    {
        var source = IsFilled(row, columns.Simulator) ? definitions.Simulators.GetValueOrDefault(row.Cells[columns.Simulator!.Value]) : null;
        var isComputed = record.OfFunction && listed is null && definition.Locate(record.Simulator).Evaluator is FormulaEvaluator;
        return IsFilled(row, columns.Hash) && !isComputed && row.Cells[columns.Hash!.Value] != (source ?? definitions.Behind(record))
            ? throw Imports.Outdated(Sheet.Place(sheet.Path, row.Line), record)
            : record;
    }
}
