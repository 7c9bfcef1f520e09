using static System.FormattableString;

namespace RobustBO;

/// <summary>
/// Every simulator call of a run in the order of its id, so that the order in which outputs arrive does not matter.
/// </summary>
internal sealed class CallLedger(Problem problem)
{
    private readonly OrderedDictionary<int, Entry> entries = [];

    public IReadOnlyList<Entry> Entries => entries.Values;

    public int NextId => entries.Count == 0 ? 0 : entries.GetAt(entries.Count - 1).Key + 1;

    public IReadOnlyList<Request> Pending => [.. Entries.Where(entry => entry.Outputs is null).Select(entry => entry.Request)];

    public IReadOnlyList<Evaluation> Evaluations =>
    [
        .. Entries.Where(entry => entry.Outputs is not null)
            .Select(entry => new Evaluation(entry.Request, entry.Outputs!, entry.Requested)),
    ];

    /// <summary>The answered calls that were asked for, by simulator.</summary>
    public IReadOnlyDictionary<string, int> Counts => new OrderedDictionary<string, int>(problem.Structure.Simulators.Select(
        (simulator, index) => KeyValuePair.Create(
            simulator.Name,
            Entries.Count(entry => entry is { Requested: true, Outputs: not null } && entry.Simulator == index))));

    public Entry Add(Request request, bool requested, IReadOnlyList<double>? outputs = null)
    {
        var (structure, designs, uncertain) = (problem.Structure, problem.Design.Count, problem.Uncertain.Count);
        var simulator = structure.IndexOf(request.Function);
        Require.That(
            simulator >= 0,
            $"'{request.Function}' is no function here that takes values; "
                + $"use one of {string.Join(", ", structure.Simulators.Select(s => s.Name))}.");
        var (inputs, hasPoint) = (structure.Simulators[simulator].Inputs.Count, request.X.Count + request.U.Count > 0);
        Require.That(
            !hasPoint || (request.X.Count == designs && request.U.Count == uncertain),
            $"x and u need {designs} and {uncertain} values, not {request.X.Count} and {request.U.Count}.");
        Require.That(request.Inputs.Count == inputs, $"'{request.Function}' has {inputs} inputs, not {request.Inputs.Count}.");
        Require.That(request.Inputs.Concat(request.X).Concat(request.U).All(double.IsFinite), "An input is not finite.");
        Require.That(request.Id >= NextId, $"Request {request.Id} is out of order.");
        return entries[request.Id] = new Entry(request, simulator, requested, Checked(simulator, outputs));
    }

    /// <summary>Adds a call from elsewhere, whose inputs follow from its (x,u) if it has that and not those.</summary>
    public Entry Import(Request call, int step, IReadOnlyList<double> outputs)
    {
        var simulator = problem.Structure.IndexOf(call.Function);
        var derives = simulator >= 0 && !call.HasInputs
            && call.X.Count == problem.Design.Count && call.U.Count == problem.Uncertain.Count;
        var inputs = derives ? problem.Structure.InputsAt(simulator, call.X, call.U) : call.Inputs;
        return Add(new Request(NextId, step, call.Function, call.X, call.U) { Inputs = inputs }, requested: false, outputs);
    }

    /// <summary>False when the request already had those outputs.</summary>
    public bool Answer(Request request, IReadOnlyList<double>? given, bool replaces)
    {
        Require.That(
            entries.TryGetValue(request.Id, out var entry) && entry.Request.Function == request.Function
            && entry.Request.X.SequenceEqual(request.X) && entry.Request.U.SequenceEqual(request.U),
            $"Request {request.Id} is not one of this optimizer's.");
        var outputs = Checked(entry.Simulator, given);
        var isSame = outputs is not null && entry.Outputs?.SequenceEqual(outputs) == true;
        Require.That(
            replaces || isSame || entry.Outputs is null,
            $"Request {request.Id} already has the value {Listed(entry.Outputs)}, so it cannot be {Listed(outputs)}.");
        entries[request.Id] = entry with { Outputs = outputs };
        return !isSame;
    }

    public void Restore(IEnumerable<Saved> calls)
    {
        foreach (var call in calls)
        {
            var request = new Request(call.Id, call.Step, call.Simulator, call.X, call.U) { Inputs = call.Inputs };
            Add(request, call.Requested, call.Outputs);
        }
    }

    public Saved[] Save() =>
    [
        .. Entries.Select(entry => new Saved(
            entry.Request.Id, entry.Request.Step, entry.Request.Function, entry.Request.X, entry.Request.U, entry.Request.Inputs,
            entry.Requested, entry.Outputs)),
    ];

    private static string Listed(double[]? values) => string.Join(", ", (values ?? []).Select(value => Invariant($"{value}")));

    private double[]? Checked(int simulator, IReadOnlyList<double>? outputs)
    {
        var declared = problem.Structure.Simulators[simulator];
        Require.That(
            outputs is null || outputs.Count == declared.Outputs.Count,
            $"'{declared.Name}' has {declared.Outputs.Count} output(s), not {outputs?.Count}: "
                + $"{string.Join(", ", declared.Outputs)}.");
        return outputs?.Select(value => double.IsFinite(value) ? value : double.NaN).ToArray();
    }

    /// <summary>A call, with no outputs while it is pending.</summary>
    internal sealed record Entry(Request Request, int Simulator, bool Requested, double[]? Outputs);

    /// <summary>The stored form of an entry. Its property names are the format, and must not change.</summary>
    internal sealed record Saved(
        int Id, int Step, string Simulator, IReadOnlyList<double> X, IReadOnlyList<double> U, IReadOnlyList<double> Inputs,
        bool Requested, double[]? Outputs);
}
