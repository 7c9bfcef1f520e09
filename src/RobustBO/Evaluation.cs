namespace RobustBO;

/// <summary>A request and the values that it was given.</summary>
public sealed class Evaluation
{
    internal Evaluation(Request request, IReadOnlyList<double> outputs, bool requested) =>
        (Request, Outputs, Requested) = (request, outputs, requested);

    /// <summary>The simulator or function, and the point. An imported call has only its inputs.</summary>
    public Request Request { get; }

    /// <summary>The value, or a simulator's first output, in the user's units; NaN if the call crashed.</summary>
    public double Value => Outputs[0];

    /// <summary>All the outputs; NaN for each that has no value.</summary>
    public IReadOnlyList<double> Outputs { get; }

    /// <summary>False for an observation that the optimiser did not ask for.</summary>
    public bool Requested { get; }

    /// <summary>The simulator's place in the problem's <see cref="Structure"/>.</summary>
    internal int Simulator { get; init; }

    /// <summary>Only the ledger holds a call that awaits its outputs.</summary>
    internal bool IsPending => Outputs.Count == 0;
}
