using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>The tables with a row for each call, and a column for each input and output of any simulator.</summary>
internal sealed class CallSheet(Problem problem)
{
    public const string Simulator = "simulator";
    private const string Status = "status";
    private const string Seconds = "seconds";

    private static readonly string[] Reserved =
        [EvaluationSheet.Id, Simulator, Status, EvaluationSheet.Error, Seconds, EvaluationSheet.Hash];

    private readonly IReadOnlyList<ProblemSimulator> simulators = problem.Structure.Simulators;

    public IReadOnlyList<string> InputHeadings =>
        [.. simulators.SelectMany(each => RowsBehind(each).Select(Heading).Concat(InputsOf(each))).Distinct()];

    public IReadOnlyList<string> OutputHeadings => [.. simulators.SelectMany(OutputsOf).Distinct()];

    public static string InputHeading(string name) => IsReserved(name) ? $"input:{name}" : name;

    public static IEnumerable<string> InputsOf(ProblemSimulator simulator) => simulator.Inputs.Select(InputHeading);

    // A function with no formula may have the name of a variable, or of another simulator's output. An approximation shares the
    // columns of the simulator that it approximates.
    public IEnumerable<string> OutputsOf(ProblemSimulator simulator)
    {
        var root = problem.Structure.Roots[problem.Structure.IndexOf(simulator.Name)];
        var taken = simulators.Take(root).Where(other => other.Approximates is null).SelectMany(other => other.Outputs)
            .Concat(simulators.SelectMany(other => other.Inputs)).ToHashSet();
        return simulator.Outputs.Select(name => IsReserved(name) || taken.Contains(name) ? $"output:{name}" : name);
    }

    /// <summary>Refuses a column for an element that a vector does not have, since its value would be lost.</summary>
    public static void RefuseStrayElements(Sheet sheet, Problem problem)
    {
        foreach (var vector in problem.Simulators.SelectMany(simulator => simulator.Vectors))
        {
            var stray = sheet.Header.Where(heading => heading.StartsWith($"{vector.Name}[", StringComparison.Ordinal))
                .Except(vector.Elements).FirstOrDefault();
            if (stray is not null)
            {
                throw sheet.HeaderError(
                    $"{Names.Quote(stray)} is no element of {Names.Quote(vector.Name)}",
                    $"Its columns are {vector.Elements[0]} to {vector.Elements[^1]}.");
            }
        }
    }

    public string Requests(IEnumerable<Request> requests)
    {
        string[] header = [EvaluationSheet.Id, Simulator, .. InputHeadings, .. OutputHeadings];
        return Csv(header, requests.Select(request => Cells(CallRecord.Of(request, []))));
    }

    /// <summary>The calls whose raw outputs are known.</summary>
    public string Calls(IEnumerable<CallRecord> calls, Definitions? definitions)
    {
        string[] header =
        [
            EvaluationSheet.Id, Simulator, Status, .. InputHeadings, .. OutputHeadings,
            EvaluationSheet.Error, Seconds, EvaluationSheet.Hash,
        ];
        return Csv(header, calls.Where(call => FunctionRecords.IsRaw(problem, call)).Select(call => Cells(call).Concat(
        [
            (Status, StatusOf(call)),
            (EvaluationSheet.Error, EvaluationSheet.ErrorCell(call)),
            (Seconds, call.Seconds is { } seconds ? Numbers.Exact(seconds) : ""),
            (EvaluationSheet.Hash, definitions?.Simulators[call.Simulator] ?? ""),
        ])));
    }

    /// <summary>The same calls as objects of numbers and whole texts, each with its own simulator's columns.</summary>
    public JsonArray Records(IEnumerable<CallRecord> calls) => JsonTables.Array(
        from call in calls
        where FunctionRecords.IsRaw(problem, call)
        let simulator = simulators[problem.Structure.IndexOf(call.Simulator)]
        select new JsonObject(
        [
            new(EvaluationSheet.Id, call.Id), new(Simulator, call.Simulator), new(Status, StatusOf(call)),
            .. RowNames(simulator, call).Select(row => KeyValuePair.Create(row.Heading, (JsonNode?)row.Name)),
            .. InputsOf(simulator).Zip(simulator.Inputs.Zip(call.Inputs, problem.Json), KeyValuePair.Create),
            .. OutputsOf(simulator).Zip(call.Values.Select(JsonTables.Number), KeyValuePair.Create),
            new(EvaluationSheet.Error, call.Error), new(Seconds, call.Seconds),
        ]));

    private static string StatusOf(CallRecord call) =>
        call.HasCrashed ? EvaluationSheet.Failed : call.Outputs.Contains(null) ? "partial" : "ok";

    private static bool IsReserved(string name) => Reserved.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static string Csv(string[] header, IEnumerable<IEnumerable<(string, string)>> rows) => EvaluationSheet.Csv(
        header, rows.Select(row => row.ToDictionary()).Select(cells => header.Select(name => cells.GetValueOrDefault(name, ""))));

    /// <summary>The places in x of the variables whose columns a simulator reads, but not their names.</summary>
    private IEnumerable<int> RowsBehind(ProblemSimulator simulator) => simulator.Inputs
        .Select(input => problem.Structure.CatalogueColumns.GetValueOrDefault(input)?.Variable).OfType<int>().Distinct()
        .Where(variable => !simulator.Inputs.Contains(problem.Design[variable].Name));

    private string Heading(int variable) => InputHeading(problem.Design[variable].Name);

    private IEnumerable<(string Heading, string Name)> RowNames(ProblemSimulator simulator, CallRecord call) =>
        RowsBehind(simulator).Where(_ => call.HasPoint).Select(i => (Heading(i), problem.Design[i].Exact(call.X[i])));

    private IEnumerable<(string Heading, string Text)> Cells(CallRecord call)
    {
        var simulator = simulators[problem.Structure.IndexOf(call.Simulator)];
        return
        [
            (EvaluationSheet.Id, call.Id is { } id ? Numbers.Whole(id) : ""),
            (Simulator, CsvTables.Text(call.Simulator)),
            .. RowNames(simulator, call).Select(row => (row.Heading, CsvTables.Text(row.Name))),
            .. InputsOf(simulator).Zip(simulator.Inputs.Zip(call.Inputs, problem.CsvCell)),
            .. OutputsOf(simulator).Zip(call.Outputs.Select(EvaluationSheet.ValueCell)),
        ];
    }
}
