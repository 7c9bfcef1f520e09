using static System.FormattableString;

namespace RobustBO;

/// <summary>
/// Every simulator call of a run in the order of its id, so that the order in which outputs arrive does not matter.
/// </summary>
internal sealed class Ledger(Problem problem)
{
    private readonly OrderedDictionary<int, Evaluation> calls = [];

    /// <summary>Pending ones too.</summary>
    public IReadOnlyList<Evaluation> Calls => calls.Values;

    /// <summary>How often outputs have been replaced or taken back.</summary>
    public int Corrections { get; private set; }

    public int NextId => calls.Count == 0 ? 0 : calls.GetAt(calls.Count - 1).Key + 1;

    /// <summary>The answered calls that were asked for, by simulator.</summary>
    public IReadOnlyDictionary<string, int> Counts => new OrderedDictionary<string, int>(problem.Structure.Simulators.Select(
        (simulator, index) => KeyValuePair.Create(
            simulator.Name, Calls.Count(call => call is { Requested: true, IsPending: false } && call.Simulator == index))));

    /// <summary>The entry for a call that fits the problem and comes next. Null outputs leave it pending.</summary>
    public Evaluation Checked(Request request, IReadOnlyList<double>? outputs, bool requested)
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
        return new Evaluation(request, Finite(simulator, outputs), requested) { Simulator = simulator };
    }

    public void Add(Evaluation call) => calls.Add(call.Request.Id, call);

    /// <summary>False when the request already had those outputs.</summary>
    public bool Answer(Request request, IReadOnlyList<double>? given, bool replaces)
    {
        Require.That(
            calls.TryGetValue(request.Id, out var call) && call.Request.Function == request.Function
            && call.Request.X.SequenceEqual(request.X) && call.Request.U.SequenceEqual(request.U),
            $"Request {request.Id} is not one of this optimizer's.");
        var outputs = Finite(call.Simulator, given);
        var isSame = call.Outputs.SequenceEqual(outputs);
        Require.That(
            replaces || isSame || call.IsPending,
            $"Request {request.Id} already has the value {Listed(call.Outputs)}, so it cannot be {Listed(outputs)}.");
        Corrections += call.IsPending || isSame ? 0 : 1;
        calls[request.Id] = new Evaluation(call.Request, outputs, call.Requested) { Simulator = call.Simulator };
        return !isSame;
    }

    private static string Listed(IEnumerable<double> values) => string.Join(", ", values.Select(value => Invariant($"{value}")));

    private double[] Finite(int simulator, IReadOnlyList<double>? outputs)
    {
        var declared = problem.Structure.Simulators[simulator];
        Require.That(
            outputs is null || outputs.Count == declared.Outputs.Count,
            $"'{declared.Name}' has {declared.Outputs.Count} output(s), not {outputs?.Count}: "
                + $"{string.Join(", ", declared.Declared.Select(output => output.Label))}.");
        return [.. (outputs ?? []).Select(value => double.IsFinite(value) ? value : double.NaN)];
    }
}
