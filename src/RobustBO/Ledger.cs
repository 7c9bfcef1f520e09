using static System.FormattableString;

namespace RobustBO;

/// <summary>A request and the value that it was given.</summary>
public sealed class Evaluation
{
    internal Evaluation(Request request, double value, bool requested) => (Request, Value, Requested) = (request, value, requested);

    /// <summary>The function and the point.</summary>
    public Request Request { get; }

    /// <summary>The value, in the user's units; NaN if the evaluation failed.</summary>
    public double Value { get; }

    /// <summary>False for an observation that the optimiser did not ask for.</summary>
    public bool Requested { get; }
}

/// <summary>Every request of a run in the order of its id, so that the order in which values arrive does not matter.</summary>
internal sealed class Ledger(Problem problem)
{
    private readonly Coordinates coordinates = new(problem);
    private readonly List<Entry> entries = [];

    public IReadOnlyList<Entry> Entries => entries;

    public IEnumerable<Entry> Pending => entries.Where(entry => entry.Value is null);

    public IEnumerable<Entry> Told => entries.Where(entry => entry.Value is not null);

    /// <summary>What has been asked for after the initial design, and so counts against the budgets.</summary>
    public IEnumerable<Entry> Charged => entries.Where(entry => entry.Requested && entry.Request.Step > 0);

    public void Add(Request request, bool requested, double? value = null)
    {
        var function = problem.Functions.Select(f => f.Name).ToList().IndexOf(request.Function);
        Require.That(
            function >= 0,
            $"'{request.Function}' is no function of this problem; use one of {string.Join(", ", problem.Functions.Select(f => f.Name))}.");
        Require.That(
            request.X.Count == problem.Design.Count && request.U.Count == problem.Uncertain.Count,
            $"x and u need {problem.Design.Count} and {problem.Uncertain.Count} values, not {request.X.Count} and {request.U.Count}.");
        Require.That(request.Id == entries.Count, $"Request {request.Id} is out of order.");
        var point = coordinates.ToUnit(request);
        Require.That(point.All(unit => Math.Abs(unit) < 1e6), "An input is not finite, or lies a million ranges outside its bounds.");
        entries.Add(new Entry(request, requested, new Core.Query(function, point), value is { } told ? FiniteOrNaN(told) : null));
    }

    /// <summary>False when the request already had that value.</summary>
    public bool Answer(Request request, double value)
    {
        var entry = entries.ElementAtOrDefault(request.Id);
        Require.That(
            entry is not null && entry.Request.Function == request.Function
            && entry.Request.X.SequenceEqual(request.X) && entry.Request.U.SequenceEqual(request.U),
            $"Request {request.Id} is not one of this optimizer's.");
        Require.That(
            entry.Value is null || entry.Value.Equals(FiniteOrNaN(value)),
            Invariant($"Request {request.Id} already has the value {entry.Value}, so it cannot be {value}."));
        entries[request.Id] = entry with { Value = FiniteOrNaN(value) };
        return entry.Value is null;
    }

    /// <summary>The values so far, with the objective turned to be minimised.</summary>
    public Core.Observation[] Observations() =>
    [
        .. Told.Select(entry => new Core.Observation(
            entry.Query.Function,
            entry.Query.Point,
            entry.Value.GetValueOrDefault() * (entry.Query.Function == 0 && problem.Sense == Sense.Maximize ? -1 : 1))),
    ];

    private static double FiniteOrNaN(double value) => double.IsFinite(value) ? value : double.NaN;

    internal sealed record Entry(Request Request, bool Requested, Core.Query Query, double? Value);
}
