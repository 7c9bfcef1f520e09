namespace RobustBO;

/// <summary>One evaluation that an optimiser wants: one simulator or function at one point, in the user's units.</summary>
/// <param name="id">Unique within the run.</param>
/// <param name="step">0 for the initial design, then 1, 2, …</param>
/// <param name="function">A simulator's name; or "objective" or a constraint's name, if that has no formula.</param>
/// <param name="x">The design.</param>
/// <param name="u">The uncertain inputs.</param>
public sealed class Request(int id, int step, string function, IEnumerable<double> x, IEnumerable<double> u)
{
    private readonly IReadOnlyList<double>? inputs;

    /// <summary>Unique within the run.</summary>
    public int Id { get; } = id;

    /// <summary>0 for the initial design, then 1, 2, …</summary>
    public int Step { get; } = step;

    /// <summary>A simulator's name; or "objective" or a constraint's name, if that has no formula.</summary>
    public string Function { get; } = function;

    /// <summary>The design.</summary>
    public IReadOnlyList<double> X { get; } = [.. x];

    /// <summary>The uncertain inputs.</summary>
    public IReadOnlyList<double> U { get; } = [.. u];

    /// <summary>
    /// What the simulator is to read, in its own order. For a function with no formula that is x and then u.
    /// </summary>
    public IReadOnlyList<double> Inputs { get => inputs ?? [.. X, .. U]; init => inputs = value; }

    internal bool HasInputs => inputs is not null;

    internal Request Numbered(int id, int step) => new(id, step, Function, X, U) { Inputs = Inputs };
}
