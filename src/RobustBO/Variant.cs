namespace RobustBO;

/// <summary>Which constraints share a model.</summary>
public enum Coupling
{
    /// <summary>One model for each constraint.</summary>
    Separate,

    /// <summary>One model for all of them.</summary>
    Coupled,

    /// <summary>Groups that the likelihood supports.</summary>
    Learned,
}

/// <summary>What a step evaluates at its design.</summary>
public enum Sampling
{
    /// <summary>Every function at one u.</summary>
    Common,

    /// <summary>The objective at its own u, and the most informative constraint at another.</summary>
    Select,

    /// <summary>Every function at its own u.</summary>
    Each,

    /// <summary>A control: u from its law, and the constraints in turn.</summary>
    Random,

    /// <summary>The functions, objective included, that tell most about the optimum for their cost.</summary>
    Value,
}

/// <summary>How a step finds its design.</summary>
public enum Search
{
    /// <summary>Among a Latin hypercube that is fixed for the run.</summary>
    Candidates,

    /// <summary>By a global and then a local optimiser.</summary>
    Continuous,

    /// <summary>A control: uniformly at random.</summary>
    Random,

    /// <summary>Along the whole boundary of the designs that may be feasible.</summary>
    Boundary,
}

/// <summary>The covariance function of each coordinate.</summary>
public enum Kernel
{
    /// <summary>Matérn 5/2.</summary>
    Matern52,

    /// <summary>Matérn 3/2.</summary>
    Matern32,

    /// <summary>Squared exponential.</summary>
    Gaussian,

    /// <summary>Matérn 5/2 or squared exponential, whichever is likelier for each function.</summary>
    Learned,
}

/// <summary>An algorithm, as a record of choices. Derive your own with <c>with</c> or <see cref="With"/>.</summary>
public sealed record Variant
{
    // A settable property declares a setting: VariantKeys derives its key, and docs/settings.md prints its summary.

    /// <summary>Separate models, and every function at one u.</summary>
    public static Variant Ref { get; } = new() { Name = "REF" };

    /// <summary>Separate models, with constraint selection.</summary>
    public static Variant Smcs { get; } = new() { Name = "SMCS", Sampling = Sampling.Select };

    /// <summary>A coupled model, and every function at one u.</summary>
    public static Variant Mmcu { get; } = new() { Name = "MMCU", Coupling = Coupling.Coupled };

    /// <summary>A coupled model, with constraint selection.</summary>
    public static Variant Mmcs { get; } = Mmcu with { Name = "MMCS", Sampling = Sampling.Select };

    /// <summary>The variant for real use: its recommendation is feasible at a stated confidence.</summary>
    public static Variant Auto { get; } = new()
    {
        Name = "auto",
        Coupling = Coupling.Learned,
        Sampling = Sampling.Value,
        Search = RobustBO.Search.Boundary,
        Kernel = Kernel.Learned,
        Confidence = 0.99,
        Warps = true,
        LengthPrior = true,
        Inflation = true,
        Nugget = 1e-11,
        Structure = true,
    };

    /// <summary>Not an optimiser: it finds how reliable the design of <see cref="Problem.At"/> is.</summary>
    public static Variant Assess { get; } = Auto with { Name = "assess", Assesses = true };

    /// <summary>REF, SMCS, MMCU, MMCS and auto.</summary>
    public static IReadOnlyList<Variant> BuiltIn { get; } = [Ref, Smcs, Mmcu, Mmcs, Auto];

    /// <summary>What traces and tables call it.</summary>
    public string Name { get; init => field = Require.Name(value); } = "custom";

    /// <summary>Which constraints share a model.</summary>
    public Coupling Coupling { get; init; }

    /// <summary>What a step evaluates at its design.</summary>
    public Sampling Sampling { get; init; }

    /// <summary>How a step finds its design. Unset, it is by candidates up to four inputs, and continuous above.</summary>
    public Search? Search { get; init; }

    /// <summary>The covariance function.</summary>
    public Kernel Kernel { get; init; }

    /// <summary>M, the samples of u behind every integral. It is raised to 15/α when that is more.</summary>
    public int Samples { get; init => field = Require.Between(value, 1, Limits.Samples, "samples"); } = 300;

    /// <summary>N, the joint trajectories behind the probability that a design is feasible.</summary>
    public int Trajectories { get; init => field = Require.Between(value, 1, 10_000, "trajectories"); } = 100;

    /// <summary>How sure the answer must be of its feasibility. Unset, it is the incumbent, as published.</summary>
    public double? Confidence
    {
        get;
        init => field = value is null or (>= 0.5 and < 1)
            ? value
            : throw new ArgumentException("confidence must be at least 0.5 and below 1.");
    }

    /// <summary>The most samples on which an answer with a confidence is checked. It is raised for a small α.</summary>
    public int AuditSamples { get; init => field = Require.Between(value, 256, 1 << 22, "audit_samples"); } = 1 << 18;

    /// <summary>Whether each constraint is modelled through the likeliest of some warps that keep its sign.</summary>
    public bool Warps { get; init; }

    /// <summary>Whether length scales have a prior that grows with the dimension. Unset, they do from five inputs up.</summary>
    public bool? LengthPrior { get; init; }

    /// <summary>Whether the models' variances are widened to allow for errors in their fitted parameters.</summary>
    public bool Inflation { get; init; }

    /// <summary>
    /// The share of a model's variance that is treated as noise. It is raised tenfold while a factorisation fails, and the run
    /// records that.
    /// </summary>
    public double Nugget
    {
        get;
        init => field = value is >= 1e-14 and <= 1 ? value : throw new ArgumentException("nugget must be from 1e-14 to 1.");
    } = 1e-9;

    /// <summary>The fixed candidates for each design variable, and for each uncertain input, in a search by candidates.</summary>
    public int Candidates { get; init => field = Require.Between(value, 2, 10_000, "candidates"); } = 500;

    /// <summary>The quasi-random designs that a continuous search looks at in each step.</summary>
    public int GlobalPoints { get; init => field = Require.Between(value, 1, 100_000, "global_points"); } = 128;

    /// <summary>The local searches from fresh starts in each step, beside those from earlier optima.</summary>
    public int Starts { get; init => field = Require.Between(value, 0, 1000, "starts"); } = 1;

    /// <summary>The evaluations of the models in one local search.</summary>
    public int LocalEvaluations { get; init => field = Require.Between(value, 2, 10_000, "local_evaluations"); } = 24;

    /// <summary>Whether <c>value</c> sampling divides information by cost.</summary>
    public bool WeighCost { get; init; } = true;

    /// <summary>Ends the run before its cost after the initial design exceeds this. The problem's budget still holds.</summary>
    public double? CostBudget { get; init => field = value is { } cost ? Require.Positive(cost, "cost_budget") : null; }

    /// <summary>Ends the run when, five steps in a row, no design promises this much gain, in the objective's units.</summary>
    public double? StopTolerance { get; init => field = value is { } gain ? Require.Positive(gain, "stop_tolerance") : null; }

    /// <summary>Reseeds everything except the initial design.</summary>
    public int Salt { get; init; }

    /// <summary>
    /// Whether simulators' outputs are modelled and formulas computed. It takes <c>value</c> sampling, the <c>boundary</c>
    /// search, a confidence, and no <c>coupled</c> model; otherwise each function is opaque, as in the paper.
    /// </summary>
    public bool Structure { get; init; }

    /// <summary>
    /// With <c>structure</c>, whether calls at the design must bear a claim out. Without them there is no verdict.
    /// </summary>
    public bool Confirmation { get; init; } = true;

    /// <summary>With <c>structure</c>, one part to switch off, to measure what it earns. It is not for real use.</summary>
    public AutoPart Without { get; init; }

    /// <summary>Whether one fixed design is assessed, as by <see cref="Assess"/>.</summary>
    public bool Assesses { get; init; }

    /// <summary>
    /// The width of the 95% interval over the failure probability at which an assessment stops. Unset, it stops once the verdict
    /// is settled, or at 0.2 where there is no target.
    /// </summary>
    public double? Precision { get; init => field = value is { } share ? Require.Positive(share, "precision") : null; }

    internal bool UsesStructure => Structure && AgainstStructure.Length == 0;

    /// <summary>The keys of the settings that the structured method cannot run with.</summary>
    internal string[] AgainstStructure =>
    [
        .. new[]
        {
            Coupling == Coupling.Coupled ? "coupling" : null,
            Sampling != Sampling.Value ? "sampling" : null,
            Search != RobustBO.Search.Boundary ? "search" : null,
            Confidence is null ? "confidence" : null,
        }.OfType<string>(),
    ];

    /// <summary>Every setting by its key in study files, as text that <see cref="With"/> reads back.</summary>
    public IReadOnlyDictionary<string, string> Settings => VariantKeys.Describe(this);

    /// <summary>A copy with one setting changed, by its key and value in study files. Case is ignored.</summary>
    /// <exception cref="ArgumentException">The key or the value is unknown; the message lists what is allowed.</exception>
    public Variant With(string key, string value) => VariantKeys.Apply(this, key, value);

    /// <summary>The variant whose <see cref="Settings"/> those were.</summary>
    internal static Variant Restore(string name, IReadOnlyDictionary<string, string> settings) =>
        settings.Aggregate(new Variant { Name = name }, (variant, setting) => variant.With(setting.Key, setting.Value));
}
