namespace RobustBO;

/// <summary>A request and the value that it was given.</summary>
public sealed class Evaluation
{
    internal Evaluation(Request request, double value, bool requested) =>
        (Request, Value, Requested) = (request, value, requested);

    /// <summary>The function and the point.</summary>
    public Request Request { get; }

    /// <summary>The value, in the user's units; NaN if the evaluation failed.</summary>
    public double Value { get; }

    /// <summary>False for an observation that the optimiser did not ask for.</summary>
    public bool Requested { get; }
}
