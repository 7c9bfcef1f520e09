using System.Numerics;
using static System.FormattableString;

namespace RobustBO;

/// <summary>What a method needs to model some number of values, estimated before any of the work is done.</summary>
/// <param name="Variant">The method.</param>
/// <param name="Largest">The values in its largest model.</param>
/// <param name="Bytes">The memory of its largest arrays alone, so that a refusal errs on the side of trying.</param>
/// <param name="Seconds">The order of the time of the first step on one core.</param>
internal sealed record Workload(Variant Variant, long Largest, double Bytes, double Seconds)
{
    /// <summary>The likelihoods that a fit works out, over all its starts.</summary>
    private const double Likelihoods = 50;

    /// <summary>Measured seconds for each term of a likelihood's n³ of algebra, and of its n²·d of kernel.</summary>
    private const double AlgebraSeconds = 3e-11, KernelSeconds = 1e-9;

    /// <summary>Measured seconds for each pair of unknowns in the largest search, for parameters or for a design.</summary>
    private const double SearchSeconds = 5e-4;

    /// <summary>The heap's limit, if the runtime or a container sets one, or else the machine's memory.</summary>
    private static readonly long Available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The size and the cause of a first step that takes over a minute; null for a quicker one.</summary>
    public string? Warning => Seconds < 60 ? null
        : $"the first step of {Variant.Name} may take {Duration} on one core, and so may each later step and the answer. "
            + $"It grows with the values in a model, here {Count}, and with its inputs and outputs. {Remedy}";

    private string Count => Invariant($"{Largest:N0}");

    private string Duration =>
        Seconds < 7200 ? Invariant($"{Seconds / 60:N0} minute(s)") : Invariant($"{Seconds / 3600:N0} hours");

    private string Remedy => Variant.UsesStructure
        ? "Use fewer variables or outputs."
        : $"Use auto, which models at most {Auto.Subset.Most} values of an output, or fewer points or variables.";

    /// <summary>That of the first step, after the initial design or so many earlier values of each function.</summary>
    public static Workload Opening(Problem problem, Variant variant, IReadOnlyList<int>? earlier = null)
    {
        var initial = problem.OpaqueInitial;
        return Of(problem, variant, [.. problem.Functions.Select((_, index) => Math.Max(initial, earlier?[index] ?? 0))]);
    }

    /// <summary>That of so many values, at distinct points, of each function.</summary>
    public static Workload Of(Problem problem, Variant variant, IReadOnlyList<int> values) => variant.UsesStructure
        ? Structured(problem, variant, Math.Min(values.Max(), Auto.Subset.Most))
        : Opaque(problem, variant, values);

    /// <exception cref="InsufficientMemoryException">It cannot fit.</exception>
    public void RequireRoom() => RequireRoom(Available);

    public void RequireRoom(long available)
    {
        if (Bytes > available)
        {
            throw new InsufficientMemoryException(
                $"{Variant.Name} needs at least {Gigabytes(Bytes)} here, where a model holds {Count} values, "
                + $"and {Gigabytes(available)} is available. {Remedy}");
        }
    }

    // A model of n values keeps n² numbers, and n for each sample of u. The largest is fitted in three more squares from a pool,
    // by a search that holds four Hessians; a model of m outputs has m(m + 1)/2 − 1 parameters beside its lengths.
    private static Workload Opaque(Problem problem, Variant variant, IReadOnlyList<int> values)
    {
        var isCoupled = variant.Coupling == Coupling.Coupled;
        double[] sizes = isCoupled ? [values[0], values.Skip(1).Sum(n => (double)n)] : [.. values.Select(n => (double)n)];
        var (inputs, outputs) = (problem.Design.Count + problem.Uncertain.Count, isCoupled ? values.Count - 1 : 1);
        var (largest, parameters) = (sizes.Max(), inputs + (outputs * (outputs + 1) / 2.0) - 1);
        var samples = problem.Uncertain.Count == 0 ? 1 : Math.Max(variant.Samples, 15 / problem.Alpha);
        var numbers = sizes.Sum(n => n * (n + samples))
            + (3.0 * BitOperations.RoundUpToPowerOf2((ulong)(largest * largest)))
            + (4 * parameters * parameters);
        return new(variant, (long)largest, sizeof(double) * numbers, sizes.Sum(n => FitSeconds(n, inputs)) + Search(parameters));
    }

    // Each output has a model of its own, of its simulator's inputs.
    private static Workload Structured(Problem problem, Variant variant, double n) => new(
        variant,
        (long)n,
        sizeof(double) * n * n * problem.Structure.Simulators.Sum(simulator => simulator.Declared.Count),
        problem.Structure.Simulators.Sum(simulator => simulator.Declared.Count * FitSeconds(n, simulator.Inputs.Count))
            + Search(problem.Structure.Simulators.Select(s => s.Inputs.Count).Append(problem.Design.Count).Max()));

    private static double FitSeconds(double n, int inputs) =>
        Likelihoods * n * n * ((AlgebraSeconds * n) + (KernelSeconds * inputs));

    private static double Search(double unknowns) => SearchSeconds * unknowns * unknowns;

    private static string Gigabytes(double bytes) => Invariant($"{bytes / (1 << 30):#,0.#} GB");
}
