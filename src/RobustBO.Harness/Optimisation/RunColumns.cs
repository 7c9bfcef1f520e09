using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Optimisation;

/// <summary>
/// Where a table of earlier runs has what. Beside the inputs it has either <c>function</c> and <c>value</c> columns, or a column
/// for each function or simulator output that is known.
/// </summary>
internal sealed class RunColumns
{
    public RunColumns(Sheet sheet, Problem problem)
    {
        CallSheet.RefuseStrayElements(sheet, problem);

        // A function that shares its name with an input or an output leaves the column to that.
        List<string> read = [.. InputNames(problem)], raw = [.. problem.Simulators.SelectMany(simulator => simulator.Outputs)];
        List<string> names = [.. problem.Functions.Select(function => function.Name).Except([.. read, .. raw])];
        int?[] Columns(string kind, IReadOnlyList<string> wanted) =>
        [
            .. EvaluationSheet.Columns(sheet, wanted, [.. read, .. raw, .. names])
                .Zip(wanted, (plain, name) => sheet.Find($"{kind}:{name}", exact: true) ?? plain),
        ];

        Inputs = read.Zip(Columns("input", read)).ToDictionary();
        Outputs = [.. problem.Simulators.Select(simulator => Columns("output", simulator.Outputs))];
        Functions = [.. names.Zip(Columns("output", names)).Where(pair => pair.Second is not null)];
        Listed = (sheet.Find(EvaluationSheet.Function), sheet.Find(EvaluationSheet.Value)) is ({ } function, { } value)
            ? (function, value)
            : null;
        Results = Listed is { } listed
            ? [listed.Value]
            : [.. Functions.Select(each => each.Column).Union(Outputs.SelectMany(each => each)).OfType<int>()];
        if (Results is [])
        {
            var labels = problem.Simulators.SelectMany(simulator => simulator.Declared).Select(output => output.Label);
            throw sheet.HeaderError("no column holds results", $"Name some of them {string.Join(", ", labels.Union(names))}.");
        }

        int? Unclaimed(string heading) =>
            sheet.Find(heading) is { } column && !Inputs.Values.Contains(column) && !Results.Contains(column) ? column : null;
        (Simulator, Error) = (Unclaimed(CallSheet.Simulator), Unclaimed(EvaluationSheet.Error));
        Hash = Unclaimed(EvaluationSheet.Hash);
    }

    /// <summary>Of each variable, and each other input of a simulator.</summary>
    public IReadOnlyDictionary<string, int?> Inputs { get; }

    /// <summary>Of each declared simulator's outputs.</summary>
    public IReadOnlyList<int?[]> Outputs { get; }

    /// <summary>The functions that have a column of their own.</summary>
    public IReadOnlyList<(string Name, int? Column)> Functions { get; }

    /// <summary>Null unless each row holds one value of one function.</summary>
    public (int Function, int Value)? Listed { get; }

    public IReadOnlyList<int> Results { get; }

    public int? Simulator { get; }

    public int? Error { get; }

    public int? Hash { get; }

    public static IEnumerable<string> InputNames(Problem problem) =>
        EvaluationSheet.InputNames(problem).Union(problem.Simulators.SelectMany(simulator => simulator.Inputs));
}
