using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Studies.Live;

/// <summary>What a command line says of an optimisation. Whatever it leaves out is the folder's, or else the default.</summary>
internal sealed record PlanFlags(string? Variant, string[] Settings, int? Seed, int? Budget)
{
    public const int LargestBudget = Limits.Budget;

    public static PlanFlags None { get; } = new(null, [], null, null);
}

/// <summary>The content of optimization.json: what is being optimised, and how.</summary>
/// <param name="Origin">A file's reference is its path from the optimisation's folder, so the two can move together.</param>
/// <param name="Fingerprint">Of the problem without its budget and optimum, which may change.</param>
/// <param name="ProblemBudget">The problem's own budget, so that a change of it is noticed.</param>
internal sealed record OptimizationPlan(
    ProblemOrigin Origin,
    string Fingerprint,
    string Variant,
    IReadOnlyDictionary<string, string> Settings,
    int Seed,
    int Budget,
    int ProblemBudget)
{
    public const string FileName = "optimization.json";
    public const int Format = 1;

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    public static OptimizationPlan Read(string folder) => IsIn(folder)
        ? StoredJson.Read<OptimizationPlan>(
            Path.Combine(folder, FileName), Format, "Restore it from a copy.", plan => plan.Budget is >= 0 and <= Limits.Budget)
        : throw new InputException(
            folder, "this folder holds no optimisation", "Start one with 'robustbo ask DIR --problem P' or 'robustbo optimize'.");

    public static OptimizationPlan Of(string folder, ProblemDefinition definition, PlanFlags flags)
    {
        var variant = VariantSettings.Apply(
            VariantSettings.Find(flags.Variant ?? RobustBO.Variant.Auto.Name, "--variant"), flags.Settings);
        var origin = definition.Origin!;
        return new OptimizationPlan(
            origin.Registered
                ? origin
                : origin with { Reference = Path.GetRelativePath(folder, origin.Reference).Replace('\\', '/') },
            Problems.Fingerprint.Of(definition.With(budget: 0) with { Optimum = null }),
            variant.Name,
            variant.Settings,
            flags.Seed ?? 1,
            flags.Budget ?? definition.Problem.Budget,
            definition.Problem.Budget);
    }

    /// <summary>This plan under a later command line, which may change its budget and nothing else.</summary>
    /// <param name="folder">Where it is stored.</param>
    /// <param name="definition">The problem, if the command names one.</param>
    /// <param name="flags">The rest of the command.</param>
    public OptimizationPlan Continue(string folder, ProblemDefinition? definition, PlanFlags flags)
    {
        InputException Conflict(string cause) => new(
            folder, cause,
            "Repeat the command that started it, or use a new folder and --import what 'robustbo export' prints of this one.");

        if (flags.Variant is { } name && VariantSettings.Find(name, "--variant").Name is var other && other != Variant)
            throw Conflict($"this optimisation uses {Variant}, not {other}");

        // The stored settings hold, even where a later release gives the variant others.
        var mine = ToVariant(folder);
        var asked = VariantSettings.Apply(mine, flags.Settings);
        if (asked.Settings.Except(mine.Settings).ToList() is [var (key, value), ..])
            throw Conflict($"this optimisation has {key} = {mine.Settings[key]}, not {value}");
        if (flags.Seed is { } seed && seed != Seed)
            throw Conflict($"this optimisation has seed {Seed}, not {seed}");

        var now = definition is null ? this : Of(folder, definition, flags);
        if (now.Fingerprint != Fingerprint)
            throw Conflict("the problem, or a file that it names, is not the one that this optimisation started with");
        var budget = flags.Budget ?? (now.ProblemBudget == ProblemBudget ? Budget : now.ProblemBudget);
        return this with { Origin = now.Origin, Budget = budget, ProblemBudget = now.ProblemBudget };
    }

    public Variant ToVariant(string folder) =>
        InputException.At(Path.Combine(folder, FileName), () => RobustBO.Variant.Restore(Variant, Settings));

    /// <summary>The problem as it was stored, whatever has become of its file.</summary>
    public ProblemDefinition ToDefinition(string folder) => ProblemFile.Parse(
        Origin.Text,
        Origin.Registered
            ? ProblemRegistry.Nearest().PathOf(Origin.Reference)
            : Path.GetFullPath(Path.Combine(folder, Origin.Reference)));

    public void Write(string folder) => StoredJson.Write(Path.Combine(folder, FileName), Format, this, indented: true);
}
