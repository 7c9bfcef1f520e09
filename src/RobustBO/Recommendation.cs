namespace RobustBO;

/// <summary>A range that should hold the true value.</summary>
/// <param name="Lower">Its lower end.</param>
/// <param name="Upper">Its upper end.</param>
public readonly record struct Interval(double Lower, double Upper)
{
    internal static Interval Between(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));
}

/// <summary>Whether a design can be relied on to meet every target.</summary>
public enum DesignVerdict
{
    /// <summary>The evidence is too thin to say.</summary>
    Undecided,

    /// <summary>Every target is met at the stated confidence, and calls at the design bore that out.</summary>
    Yes,

    /// <summary>The evidence is that no design in the box meets the targets.</summary>
    No,
}

/// <summary>Why a run has ended.</summary>
public enum StopReason
{
    /// <summary>It knows what it was asked to find.</summary>
    Converged,

    /// <summary>No further call fits its budget.</summary>
    Budget,

    /// <summary>No further call could tell it more.</summary>
    Exhausted,
}

/// <summary>An optimiser's answer, and what its models say about it.</summary>
public sealed class Recommendation
{
    private IReadOnlyList<string> warnings = [];

    /// <summary>The design, in the user's units.</summary>
    public required IReadOnlyList<double> X { get; init; }

    /// <summary>The predicted mean objective; NaN while too few evaluations have succeeded to predict it.</summary>
    public required double Objective { get; init; }

    /// <summary>The predicted probability that all constraints hold; NaN while it cannot be predicted.</summary>
    public required double Reliability { get; init; }

    /// <summary>Whether the optimiser believes the design feasible. If not, it is the most reliable one found.</summary>
    public required bool Feasible { get; init; }

    /// <summary>Null from a variant that makes no confirmation. Otherwise <see cref="Feasible"/> is true for Yes alone.</summary>
    public DesignVerdict? Verdict { get; init; }

    /// <summary>Why the run has ended; null while it runs.</summary>
    public StopReason? Stopped { get; init; }

    /// <summary>The share by which a better design may still exist, at the stated confidence; null if it is unknown.</summary>
    public double? OptimalityGap { get; init; }

    /// <summary>The reason for the verdict, in a sentence or two.</summary>
    public string? Evidence { get; init; }

    /// <summary>The calls that were made, by simulator. Imported ones do not count.</summary>
    public IReadOnlyDictionary<string, int> Calls { get; init; } = new Dictionary<string, int>();

    /// <summary>The predicted failure probability of each of the problem's targets; empty if the variant gives none.</summary>
    public IReadOnlyList<TargetEstimate> Targets { get; init; } = [];

    /// <summary>What the user should look into, such as a value that its neighbours contradict.</summary>
    public IReadOnlyList<string> Warnings { get => warnings; init => warnings = value; }

    /// <summary>The confidence at which <see cref="Feasible"/> was judged; null when it rests on an expectation alone.</summary>
    public double? Confidence { get; init; }

    /// <summary>A 95% interval for the mean objective, from model and sampling error; null if the variant gives none.</summary>
    public Interval? ObjectiveInterval { get; init; }

    /// <summary>A 95% interval for the reliability, from model and sampling error; null if the variant gives none.</summary>
    public Interval? ReliabilityInterval { get; init; }

    /// <summary>The constraints that limit the design, the one that fails most often first.</summary>
    public IReadOnlyList<string> BindingConstraints { get; init; } = [];

    /// <summary>The fitted correlation of each pair of constraints that share a model.</summary>
    public IReadOnlyList<Correlation> ConstraintCorrelations { get; init; } = [];

    /// <summary>Whether a model needed more than the variant's nugget to be factored, and so smooths its data.</summary>
    public bool NuggetRaised { get; init; }

    internal Recommendation WithWarnings(IEnumerable<string> more)
    {
        var copy = (Recommendation)MemberwiseClone();
        copy.warnings = [.. warnings, .. more];
        return copy;
    }
}
