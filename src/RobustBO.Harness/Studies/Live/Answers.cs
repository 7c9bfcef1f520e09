using RobustBO.Harness.Execution;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Reads the table that <c>ask</c> printed and the user filled in. It changes nothing, so one bad row stops them all.
/// </summary>
internal sealed class Answers
{
    // A spreadsheet may shorten a value that was told before. It must still agree in this many digits to count as the same.
    private const double Agreement = 1e-5;

    private readonly Problem problem;
    private readonly Sheet sheet;
    private readonly Dictionary<int, Request> requests;
    private readonly Dictionary<int, double> values;
    private readonly (int Id, int Value, int? Function, int?[] Inputs) columns;
    private readonly List<Observation> fresh = [];

    public Answers(TableSource table, Optimization run, Action<string> warn)
    {
        problem = run.Problem;
        requests = run.Pending.Concat(run.Evaluations.Where(done => done.Requested).Select(done => done.Request))
            .ToDictionary(request => request.Id);
        values = run.Evaluations.ToDictionary(evaluation => evaluation.Request.Id, evaluation => evaluation.Value);
        sheet = table.Read(cell => cell.ToLowerInvariant() is EvaluationSheet.Id or EvaluationSheet.Value, warn);
        columns = (
            sheet.Column(EvaluationSheet.Id),
            sheet.Column(EvaluationSheet.Value),
            sheet.Find(EvaluationSheet.Function),
            EvaluationSheet.Columns(sheet, EvaluationSheet.InputHeadings(problem), others: []));
        foreach (var row in sheet.Rows.Where(row => row.Cells[columns.Value].Length > 0))
            Read(row);
    }

    /// <summary>The values that the optimisation does not have yet.</summary>
    public IReadOnlyList<Observation> Fresh => fresh;

    /// <summary>How many rows repeat a value that it has.</summary>
    public int Repeated { get; private set; }

    private void Read(SheetRow row)
    {
        var request = RequestOf(row);
        var reading = sheet.Reading(row, columns.Value);
        if (values.TryAdd(request.Id, reading.Value))
        {
            fresh.Add(Observation.Of(request.Function, request.X, request.U, new Outcome(reading.Value)));
            return;
        }

        var known = values[request.Id];
        var isSame = double.IsFinite(known)
            ? reading.IsRoundingOf(known) && Math.Abs(reading.Value - known) <= Agreement * Math.Abs(known)
            : double.IsNaN(reading.Value);
        if (!isSame)
        {
            var had = double.IsFinite(known) ? Numbers.Exact(known) : "failed";
            throw sheet.Error(
                row,
                $"request {request.Id} already has the value {had}, not {Names.Quote(row.Cells[columns.Value])}",
                "A value cannot be changed: correct the id, or remove the row.");
        }

        Repeated++;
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
            "Check that the row is whole and is from this folder's 'ask'. For runs at other points, use --import.");

        if (columns.Function is { } named && row.Cells[named].Length > 0
            && EvaluationSheet.FunctionIn(sheet, row, named, problem) != request.Function)
        {
            throw Mismatch(named, Names.Quote(request.Function));
        }

        foreach (var (input, exact) in columns.Inputs.Zip(request.X.Concat(request.U)))
        {
            if (input is { } column && row.Cells[column].Length > 0 && !Sheet.MayShow(row.Cells[column], exact))
                throw Mismatch(column, Numbers.Exact(exact));
        }

        return request;
    }
}
