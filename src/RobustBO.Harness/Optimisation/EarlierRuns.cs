using RobustBO.Harness.Compatibility.Optimisation;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>Reads a table of runs made elsewhere, and refuses results that it can tell are of another problem.</summary>
internal sealed class EarlierRuns(Sheet sheet, ProblemDefinition definition)
{
    private const int MostRows = 1_000_000;

    private readonly Problem problem = definition.Problem;
    private readonly Definitions definitions = Definitions.Of(definition);
    private readonly List<string> variables = [.. EvaluationSheet.InputNames(definition.Problem)];
    private readonly RunColumns columns = new(sheet, definition.Problem);
    private readonly HashSet<(int Line, int Column)> codes = [];

    public static IReadOnlyList<Earlier> Read(TableSource source, ProblemDefinition definition, Action<string> warn)
    {
        var headings = RunColumns.InputNames(definition.Problem).SelectMany(name => new[] { name, $"input:{name}" });
        var sheet = source.Read(headings.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains, warn);
        if (sheet.Rows.Count > MostRows)
        {
            throw new InputException(
                sheet.Path, $"the table has {sheet.Rows.Count} rows, and an import takes at most {MostRows}",
                "Import a sample of them, or fit emulators with 'robustbo problem from-table'.");
        }

        var table = new EarlierRuns(sheet, definition);
        var rows = table.Runs(warn).ToLookup(row => table.columns.Results.Any(column => Cell(row, column) is not null));
        sheet.Report(rows[false].Select(row => row.Line), count => $"{count} row(s) hold no result");
        List<Earlier> results = [.. rows[true].SelectMany(table.Results, (row, record) => new Earlier(record, row.Line))];
        if (rows[true].Any(row => Cell(row, table.columns.Hash) is null))
            warn($"{source.Path} does not say which definitions gave its results. They are taken to be this problem's.");
        return results;
    }

    /// <summary>Null where the cell is empty, or the table has no such column.</summary>
    private static string? Cell(SheetRow row, int? column) =>
        column is { } found && row.Cells[found] is not "" and var text ? text : null;

    /// <summary>
    /// The rows that are runs, with their codes for no value noted. A row with a hash is this program's own record of a call.
    /// </summary>
    private IEnumerable<SheetRow> Runs(Action<string> warn)
    {
        List<int> inputs =
            [.. columns.Inputs.Where(input => problem.CatalogueOf(input.Key) is null).Select(input => input.Value).OfType<int>()];
        var names = columns.Listed?.Function ?? columns.Simulator;
        HashSet<int> runs = [];

        // In a list of values, each function's are a series of their own.
        var foreign = sheet.Rows.Where(row => Cell(row, columns.Hash) is null);
        foreach (var series in foreign.GroupBy(row => Cell(row, columns.Listed?.Function)))
        {
            var read = new MeasuredTable(sheet, [.. series], inputs, columns.Results, names: names);
            read.Report(warn);
            var lacksInput = read.Rows.ToLookup(row => inputs.Exists(column => read.IsCode(row, column)), row => row.Line);
            sheet.ReportLeftOut(lacksInput[true], "that lack an input");
            runs.UnionWith(lacksInput[false]);
            codes.UnionWith(
                from row in read.Rows from column in columns.Results where read.IsCode(row, column) select (row.Line, column));
        }

        return sheet.Rows.Where(row => runs.Contains(row.Line) || Cell(row, columns.Hash) is not null);
    }

    /// <summary>A catalogue's row is given by its name, which also gives any column that the table lacks.</summary>
    private Reading Input(SheetRow row, string name)
    {
        if (Cell(row, columns.Inputs[name]) is null && problem.Structure.CatalogueColumns.TryGetValue(name, out var column))
            return new Reading(column.At(Input(row, variables[column.Variable]).Value), LastDigit: 0);

        var cell = columns.Inputs[name] ?? throw sheet.NoColumn(name);
        var reading = problem.CatalogueOf(name) is { } rows && Cell(row, cell) is { } text
            ? new Reading(rows.Find(text) ?? throw sheet.Error(
                row, $"{Names.Quote(name)} has no choice {Names.Quote(text)}", Names.Suggest(text, rows.Names)), LastDigit: 0)
            : sheet.Reading(row, cell);
        return double.IsNaN(reading.Value)
            ? throw sheet.Error(row, $"{Names.Quote(name)} is missing", "Fill it in, or remove the row.")
            : reading;
    }

    private (double[] X, double[] U) Point(SheetRow row)
    {
        double[] point = [.. variables.Select(name => Input(row, name).Value)];
        return (point[..problem.Design.Count], point[problem.Design.Count..]);
    }

    /// <summary>Empty where the row lacks a variable, as one with only a simulator's own inputs may.</summary>
    private (double[] X, double[] U) PointIfAny(SheetRow row) =>
        variables.TrueForAll(name => Cell(row, columns.Inputs[name]) is not null) ? Point(row) : ([], []);

    private Outcome Result(SheetRow row, int? column) =>
        column is { } found && !codes.Contains((row.Line, found)) && sheet.Number(row, found) is var value
        && double.IsFinite(value)
            ? new(value)
            : new(double.NaN, Cell(row, columns.Error));

    private IEnumerable<CallRecord> Results(SheetRow row)
    {
        if (columns.Listed is var (named, value))
        {
            var function = EvaluationSheet.NameIn(sheet, row, named, problem.Functions.Select(known => known.Name));
            return [Value(row, function, value)];
        }

        // Raw outputs outrank a function's own column, which may be of an older formula.
        List<CallRecord> calls = [.. Enumerable.Range(0, columns.Outputs.Count).SelectMany(simulator => Call(row, simulator))];
        var called = calls.Where(call => !call.OfFunction).Select(call => problem.Structure.IndexOf(call.Simulator));
        var given = columns.Functions.Where(function => Cell(row, function.Column) is not null)
            .Where(function => !FunctionRecords.SimulatorsOf(problem, function.Name).Any(called.Contains))
            .Select(function => Value(row, function.Name, function.Column!.Value));

        // Formulas cost nothing, and only a point where every function is known can replace one of the initial design.
        var (x, u) = PointIfAny(row);
        var computed = definition.Evaluators.OfType<FormulaEvaluator>().Where(_ => (x, u) is not ([], []))
            .Select(formula => CallRecord.OfValue(formula.Outputs[0], x, u, formula.Call(x, u, CancellationToken.None)[0]));
        return calls.Concat(given).Concat(computed).DistinctBy(record => (record.Simulator, record.OfFunction));
    }

    /// <summary>A simulator's call, if the row has any of its outputs.</summary>
    private IEnumerable<CallRecord> Call(SheetRow row, int index)
    {
        var (simulator, cells) = (problem.Simulators[index], columns.Outputs[index]);
        var filled = cells.Where(column => Cell(row, column) is not null).ToList();
        if (filled is [] || !IsFrom(row, index))
            return [];

        var (x, u) = PointIfAny(row);
        var implied = (x, u) is ([], []) ? null : problem.Structure.InputsAt(index, x, u);
        double[] inputs = [.. simulator.Inputs.Select((name, i) =>
            implied is not null && Cell(row, columns.Inputs[name]) is null ? implied[i] : Input(row, name).Value)];
        (x, u) = implied is not null && problem.LeadsTo(index, x, u, inputs) ? (x, u) : ([], []);
        var call = Checked(row, new CallRecord(simulator.Name, inputs, x, u, []).Giving(cells.Select(at => Result(row, at))));

        var used = problem.Functions.SelectMany(function => function.Formula?.Uses ?? []);
        var lacking = simulator.Outputs.Where((_, i) => Cell(row, cells[i]) is null).Intersect(used).FirstOrDefault();
        return lacking is null || filled.Exists(column => double.IsNaN(Result(row, column).Value)) ? [call]
            : FunctionView.PartsOf(definition, call) ?? throw sheet.Error(
                row, $"{Names.Quote(lacking)} is missing", "Give every output that a formula uses, or 'crashed'.");
    }

    /// <summary>
    /// Fidelities share their columns, so a row must say which one it is from. A coarse run that passed for a fine one could
    /// verify a design.
    /// </summary>
    private bool IsFrom(SheetRow row, int index)
    {
        var roots = problem.Structure.Roots;
        List<string> alike = [.. problem.Simulators.Where((_, other) => roots[other] == roots[index]).Select(each => each.Name)];
        if (alike.Count == 1)
            return true;
        return Cell(row, columns.Simulator) is null
            ? throw sheet.Error(
                row, $"the row does not say which of {string.Join(" and ", alike.Select(Names.Quote))} gave it",
                $"Put that name in a column {Names.Quote(CallSheet.Simulator)}.")
            : EvaluationSheet.NameIn(sheet, row, columns.Simulator!.Value, alike) == problem.Simulators[index].Name;
    }

    /// <summary>A function's value. Where its formula is known, the table must agree with it as far as its digits go.</summary>
    private CallRecord Value(SheetRow row, string function, int column)
    {
        var ((x, u), given, evaluator) = (Point(row), Result(row, column), definition.Locate(function).Evaluator);
        var record = Checked(row, CallRecord.OfValue(function, x, u, given));
        if (evaluator is not FormulaEvaluator && FunctionRecords.SimulatorsBehind(problem, record).Any())
            return record;

        // The inputs may be rounded too, so the formula is allowed what a unit in the last digit of each would change.
        Outcome At(int moved)
        {
            double[] point = [.. x.Concat(u).Select((at, i) => i == moved ? at + Input(row, variables[i]).LastDigit : at)];
            return evaluator.Call(point[..x.Length], point[x.Length..], CancellationToken.None)[0];
        }

        var (known, shown) = (At(moved: -1), sheet.Reading(row, column));
        var slack = Enumerable.Range(0, variables.Count).Sum(input => Math.Abs(At(input).Value - known.Value));
        var widened = shown with { LastDigit = shown.LastDigit + slack };
        return double.IsFinite(given.Value + slack) && !widened.MayShow(known.Value)
            ? throw sheet.Error(
                row, $"{Names.Quote(function)} is {Numbers.Rounded(known.Value)} here by its formula, not {row.Cells[column]}",
                "The table is of another definition. Remove that function's values from it.")
            : record.HasCrashed ? record : record.Giving([known]);
    }

    private CallRecord Checked(SheetRow row, CallRecord record)
    {
        var isCall = Cell(row, columns.Simulator) is not null && FunctionRecords.IsRaw(problem, record);
        var expected = isCall ? definitions.Simulators[record.Simulator] : definitions.Behind(record);
        return Cell(row, columns.Hash) is { } hash && hash != expected
            ? throw Definitions.Outdated(
                Sheet.Place(sheet.Path, row.Line), record,
                "Remove those rows. If only a formula has changed, import the folder itself, which has the raw outputs.")
            : record;
    }
}
