using RobustBO.Harness.Execution;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>
/// Reads the table that <c>ask</c> printed and the user filled in. It changes nothing, so one bad row stops them all.
/// </summary>
internal sealed class AnswerSheet
{
    // A spreadsheet may shorten a number. One that agrees in about six digits still counts as the same.
    private const double Agreement = 1e-5;

    // An input may be shown with fewer digits if that moves it by less than these shares of its size and of its range.
    private const double ShareOfSize = 1e-2;
    private const double ShareOfRange = 1e-3;

    private readonly Optimization run;
    private readonly bool corrects;
    private readonly Sheet sheet;
    private readonly Dictionary<int, Request> requests;
    private readonly Dictionary<int, IReadOnlyList<double>> known;
    private readonly Dictionary<string, Layout> layouts;
    private readonly (int Id, int? Name, int? Error, int[] Results) columns;
    private readonly OrderedDictionary<int, CallRecord> fresh = [];

    /// <param name="corrects">Whether a row may replace values that were told before.</param>
    public AnswerSheet(TableSource table, Optimization run, bool corrects, Action<string> warn)
    {
        (this.run, this.corrects) = (run, corrects);
        requests = run.Pending.Concat(run.Evaluations.Where(done => done.Requested || corrects).Select(done => done.Request))
            .ToDictionary(request => request.Id);
        known = run.Evaluations.ToDictionary(done => done.Request.Id, done => done.Outputs);

        var calls = run.Problem.Simulators.Count > 0 ? new CallSheet(run.Problem) : null;
        var inputs = calls?.InputHeadings ?? EvaluationSheet.InputHeadings(run.Problem);
        var outputs = calls?.OutputHeadings ?? [EvaluationSheet.Value];
        sheet = table.Read(outputs.Append(EvaluationSheet.Id).ToHashSet(StringComparer.OrdinalIgnoreCase).Contains, warn);
        CallSheet.RefuseStrayElements(sheet, run.Problem);
        int?[] Columns(List<string> headings) => EvaluationSheet.Columns(sheet, headings, [.. inputs, .. outputs]);
        Layout Find(List<string> read, List<string> given) => new(Columns(read), Columns(given), given);

        var id = sheet.Column(EvaluationSheet.Id);
        layouts = run.Problem.Structure.Simulators.ToDictionary(simulator => simulator.Name, simulator => calls is null
            ? Find([.. inputs], [.. outputs])
            : Find([.. CallSheet.InputsOf(simulator)], [.. calls.OutputsOf(simulator)]));
        int[] results = [.. layouts.Values.SelectMany(layout => layout.Outputs).OfType<int>().Distinct()];
        columns = (
            id, sheet.Find(calls is null ? EvaluationSheet.Function : CallSheet.Simulator), sheet.Find(EvaluationSheet.Error),
            results is [] ? throw sheet.NoColumn(outputs[0]) : results);

        // A row with a request's id is never a summary.
        var isSummary = SummaryRows.Among(sheet, sheet.Rows, results, columns.Name);
        var summaries = sheet.Rows.Where((row, index) => isSummary[index] && double.IsNaN(sheet.Peek(row, id).Value))
            .Select(row => row.Line).ToList();
        sheet.ReportLeftOut(summaries, "that sum up others");
        foreach (var row in sheet.Rows.Where(row => !summaries.Contains(row.Line) && results.Any(at => row.Cells[at].Length > 0)))
            Read(row);
    }

    /// <summary>The results that the optimisation does not have yet.</summary>
    public IReadOnlyList<CallRecord> Fresh => fresh.Values;

    /// <summary>How many rows repeat a result that it has.</summary>
    public int Repeated { get; private set; }

    private static bool IsSame(Reading reading, double value) => double.IsFinite(value)
        ? reading.IsRoundingOf(value) && Math.Abs(reading.Value - value) <= Agreement * Math.Abs(value)
        : double.IsNaN(reading.Value);

    private void Read(SheetRow row)
    {
        var request = RequestOf(row);
        var cells = ResultColumns(row, request);
        var readings = Array.ConvertAll(cells, column => sheet.Reading(row, column));
        if (known.TryGetValue(request.Id, out var had))
        {
            var differs = Enumerable.Range(0, had.Count).FirstOrDefault(output => !IsSame(readings[output], had[output]), -1);
            if (differs < 0)
            {
                Repeated++;
                return;
            }

            if (!corrects || fresh.ContainsKey(request.Id))
            {
                var value = double.IsFinite(had[differs]) ? Numbers.Exact(had[differs]) : EvaluationSheet.Failed;
                throw sheet.Error(
                    row, $"request {request.Id} already has the value {value}, not {sheet.Describe(row, cells[differs])}",
                    "Correct the id, or remove the row. To replace a value that was told before, use --correct.");
            }
        }

        var error = columns.Error is { } column && row.Cells[column].Length > 0 ? row.Cells[column] : null;
        var outcomes = readings.Select(reading => new Outcome(reading.Value, double.IsFinite(reading.Value) ? null : error));
        fresh[request.Id] = run.View.RecordOf(request, outcomes) with { Replaces = had is not null };
        known[request.Id] = fresh[request.Id].Values;
    }

    /// <summary>The column of each output. A call that failed need say so in only one.</summary>
    private int[] ResultColumns(SheetRow row, Request request)
    {
        var layout = layouts[request.Function];
        List<int> filled = [.. columns.Results.Where(column => row.Cells[column].Length > 0)];
        if (filled.Except(layout.Outputs.OfType<int>()).ToList() is [var stray, ..])
            throw sheet.Error(
                row, $"{sheet.Describe(row, stray)} is no output of {Names.Quote(request.Function)}", "Empty that cell.");

        var hasFailed = filled.TrueForAll(column => double.IsNaN(sheet.Number(row, column)));
        int Chosen(int? column, string heading) => column is { } found && filled.Contains(found) ? found
            : hasFailed ? filled[0]
            : throw sheet.Error(row, $"request {request.Id} lacks {Names.Quote(heading)}", "Give every output, or 'crashed'.");
        return [.. layout.Outputs.Zip(layout.OutputHeadings, Chosen)];
    }

    /// <summary>The request with the row's id, provided that whatever else the row says agrees with it.</summary>
    private Request RequestOf(SheetRow row)
    {
        var id = sheet.Number(row, columns.Id);
        if (!double.IsInteger(id) || !requests.TryGetValue((int)id, out var request))
            throw sheet.Error(
                row, $"no request has the id {Names.Quote(row.Cells[columns.Id])}", "Keep the ids that 'robustbo ask' printed.");

        InputException Mismatch(int column, string asked) => sheet.Error(
            row,
            $"{sheet.Describe(row, column)} is not the {asked} of request {request.Id}",
            "Keep six digits of the inputs that this folder's 'ask' printed. For runs at other points, use --import.");

        var names = run.Problem.Functions.Select(function => function.Name).Union(layouts.Keys);
        if (columns.Name is { } named && row.Cells[named].Length > 0
            && EvaluationSheet.NameIn(sheet, row, named, names) != request.Function)
        {
            throw Mismatch(named, Names.Quote(request.Function));
        }

        var inputs = run.Problem.Structure.Simulators[run.Problem.Structure.IndexOf(request.Function)].Inputs;
        foreach (var (input, column) in layouts[request.Function].Inputs.Index())
        {
            if (column is not { } found || row.Cells[found].Length == 0)
                continue;
            var (exact, rows) = (request.Inputs[input], run.Problem.CatalogueOf(inputs[input]));
            if (rows is null ? !Shows(row.Cells[found], request, input) : rows.Find(row.Cells[found]) != exact)
                throw Mismatch(found, rows is null ? Numbers.Exact(exact) : Names.Quote(rows.NameAt(exact)));
        }

        return request;
    }

    private bool Shows(string cell, Request request, int input)
    {
        var exact = request.Inputs[input];
        var asked = requests.Values.Where(other => other.Function == request.Function).Select(other => other.Inputs[input]);
        bool IsClose(double error) => error <= Agreement * Math.Abs(exact)
            || (error <= ShareOfSize * Math.Abs(exact) && error <= ShareOfRange * (asked.Max() - asked.Min()));
        return DecimalMarks.Readings(cell).Any(reading => reading.MayShow(exact) && IsClose(Math.Abs(reading.Value - exact)));
    }

    /// <summary>Where the table has one simulator's inputs and outputs.</summary>
    private sealed record Layout(int?[] Inputs, int?[] Outputs, List<string> OutputHeadings);
}
