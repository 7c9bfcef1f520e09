namespace RobustBO;

/// <summary>An algorithm that a study can run. Implement it to pit your own against the built-in variants.</summary>
public interface IOptimizer
{
    /// <summary>The requests that await a value; when none does, those of the next step. Empty once the run is over.</summary>
    IReadOnlyList<Request> Ask();

    /// <summary>Gives a request its value. A non-finite value records a crash.</summary>
    void Tell(Request request, double value);

    /// <summary>Gives a simulator's request its outputs. An algorithm for problems with simulators must implement this.</summary>
    void Tell(Request request, IReadOnlyList<double> outputs) => Tell(
        request, outputs is [var value] ? value : throw new NotSupportedException("This algorithm takes one output a request."));

    /// <summary>The best answer that the values so far allow. It does not change the run.</summary>
    Recommendation Recommend();

    /// <summary>A cheaper answer, for showing progress at every step. It does not change the run.</summary>
    Recommendation Incumbent() => Recommend();
}
