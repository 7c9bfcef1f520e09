using System.Text.Json.Serialization;
using RobustBO.Harness.Compatibility.Optimisation;
using RobustBO.Harness.Compatibility.Problems;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Optimisation;

/// <summary>What a command line says of an optimisation. Whatever it leaves out is the folder's, or else the default.</summary>
internal sealed record PlanFlags(string? Variant, string[] Settings, int? Seed, int? Budget, int? Calls = null)
{
    public const int LargestBudget = Limits.Budget;

    public static PlanFlags None { get; } = new(null, [], null, null);

    /// <summary>Whether a new folder is to see only the values of functions, because it imports nothing else.</summary>
    public bool Opaque { get; init; }

    public AssessFlags Assess { get; init; } = new(Wanted: null);

    public StopRules Rules { get; init; } = StopRules.None;
}

/// <summary>The content of optimization.json: what is being optimised, and how.</summary>
/// <param name="Origin">A file's reference is its path from the optimisation's folder, so the two can move together.</param>
/// <param name="ProblemBudget">The problem's own budget, so that a change of it is noticed.</param>
internal sealed record OptimizationPlan(
    ProblemOrigin Origin, string Variant, IReadOnlyDictionary<string, string> Settings, int Seed, int Budget, int ProblemBudget)
{
    public const string FileName = "optimization.json";
    public const int Format = 2;
    private const int ChangesNamed = 5;

    /// <summary>The cap on calls, which replaces the budget.</summary>
    public int? Calls { get; init; }

    /// <summary>The problem's own cap.</summary>
    public int? ProblemCalls { get; init; }

    /// <summary>Whether a command gave the budget or the cap, which then stands beside a cap on cost.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool LimitIsGiven { get; init; }

    /// <summary>The tolerance and the cap on cost that commands gave, in place of the problem's own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StopRules? Rules { get; init; }

    /// <summary>The problem's own, so that a change of them is noticed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StopRules? ProblemRules { get; init; }

    /// <summary>The design that is assessed; null in an optimisation.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Assessed { get; init; }

    /// <summary>Whether the optimiser is shown simulators and formulas, and not just the values of functions.</summary>
    public bool Structured { get; init; }

    /// <summary>Null in a folder of format 1, until its problem's files are found as they were.</summary>
    public Definitions? Definitions { get; init; }

    /// <summary>What such a folder has instead.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Fingerprint { get; init; }

    /// <summary>The decks' placeholders, so that the answer and the doubts about it stay the same without the decks.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<Placeholder>>? Placeholders { get; init; }

    /// <summary>The hashes of the commands' files, by which a change is named; null until a folder has them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Files { get; init; }

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, FileName));

    public static OptimizationPlan Read(string folder) => IsIn(folder)
        ? StoredJson.Read<OptimizationPlan>(
            Path.Combine(folder, FileName), Format, "Restore it from a copy.",
            plan => plan is { Budget: >= 0 and <= Limits.Budget, Calls: null or (>= 0 and <= Limits.Budget) }
                && plan.Rules is null or { Tolerance: null or (>= 0 and < 1), Cost: null or > 0 }).WithLaws(folder)
        : throw new InputException(
            folder, "this folder holds no optimisation", "Start one with 'robustbo ask DIR --problem P' or 'robustbo optimize'.");

    /// <summary>The plan under which a command starts or continues a folder. It writes nothing.</summary>
    /// <param name="folder">Where it is stored.</param>
    /// <param name="definition">The problem, if the command names one.</param>
    /// <param name="flags">The rest of the command.</param>
    public static OptimizationPlan For(string folder, ProblemDefinition? definition, PlanFlags flags)
    {
        if (flags is { Budget: not null, Calls: not null })
            throw new InputException("--calls", "a cap on calls replaces the budget", "Give one of the two.");
        return definition is null || IsIn(folder)
            ? Read(folder).Continue(folder, definition, flags)
            : Start(folder, definition, flags);
    }

    /// <summary>The problem under this plan's budget and, in an assessment, with its design fixed.</summary>
    public ProblemDefinition Budgeted(ProblemDefinition definition)
    {
        var isDefault = definition.HasDefaultLimit && !LimitIsGiven && (Budget, Calls) == (ProblemBudget, ProblemCalls);
        var problem = Assessed is null ? definition.Problem : InputException.At(FileName, () => Fixed(definition));
        var limited = (definition with { Problem = problem }).With(budget: Calls is null ? Budget : null, calls: Calls);
        return (limited with { HasDefaultLimit = isDefault }).With((Rules ?? StopRules.None).Over(ProblemRules));
    }

    public CallView View(ProblemDefinition definition) => FunctionView.Of(definition, Structured);

    /// <summary>Refuses a first step from these results that cannot fit in memory, and warns of a slow one.</summary>
    public void RequireRoom(string folder, ProblemDefinition definition, IEnumerable<CallRecord> results, Action<string> warn)
    {
        var problem = definition.Problem;
        var counts = results.Where(result => !result.HasCrashed).DistinctBy(result => result.Key)
            .CountBy(result => (result.Simulator, result.OfFunction)).ToDictionary();
        int Values(ProblemFunction function, int index) => Math.Max(
            counts.GetValueOrDefault((function.Name, true)),
            problem.Structure.SimulatorsOf(index)
                .Select(simulator => counts.GetValueOrDefault((problem.Structure.Simulators[simulator].Name, false)))
                .DefaultIfEmpty().Min());
        var workload = Workload.Opening(
            View(Budgeted(definition)).Problem, ToVariant(folder), [.. problem.Functions.Select(Values)]);
        workload.RequireRoom();
        if (workload.Warning is { } warning)
            warn(warning);
    }

    /// <summary>The folder's calls of the simulators that a later plan of the same problem defines otherwise.</summary>
    public IReadOnlyList<CallRecord> Outdated(string folder, OptimizationPlan later) =>
        At(folder, later.Origin).Definitions is { } then && later.Definitions is { } now
        && then.Simulators.Except(now.Simulators).Any()
            ? [.. Optimization.CallsIn(folder).Where(call => then.Behind(call) != now.Behind(call))]
            : [];

    /// <summary>An earlier release's plan with today's definitions, if its hashes show its files to be unchanged.</summary>
    public OptimizationPlan Migrated(string folder)
    {
        if (Files is not null)
            return this;
        var stored = ToDefinition(folder);
        bool IsStored() => Definitions is null
            ? Definitions.Whole(stored) == Fingerprint
            : !Definitions.Simulators.Except(Definitions.Of(stored).Simulators).Any();
        return (Definitions is null && IsStored()) || CountedLitter.Matches(stored, IsStored)
            ? this with { Definitions = Definitions.Of(stored), Fingerprint = null }
            : this;
    }

    public Variant ToVariant(string folder) =>
        InputException.At(Path.Combine(folder, FileName), () => RobustBO.Variant.Restore(Variant, Settings));

    /// <summary>The problem as it was stored, whatever has become of its file.</summary>
    public ProblemDefinition ToDefinition(string folder) => ProblemFile.Parse(
        Origin.Text,
        Origin.Registered
            ? ProblemRegistry.Nearest().PathOf(Origin.Reference)
            : Path.GetFullPath(Path.Combine(folder, Origin.Reference)),
        readsDecks: false,
        kept: Origin.Laws,
        catalogues: Origin.Catalogues).Knowing(Placeholders);

    /// <summary>The problem that a command names, with the laws that were fitted when this folder began.</summary>
    public ProblemDefinition Keeping(ProblemDefinition definition) =>
        KeptLaws.Apply(definition, Origin, ProblemRegistry.Nearest());

    public void Write(string folder) => StoredJson.Write(Path.Combine(folder, FileName), Format, this, indented: true);

    private static ProblemOrigin OriginFrom(string folder, ProblemOrigin origin) => origin.Registered
        ? origin
        : origin with { Reference = Path.GetRelativePath(folder, origin.Reference).Replace('\\', '/') };

    private static OptimizationPlan Start(string folder, ProblemDefinition definition, PlanFlags flags)
    {
        bool Holds(string name) => new FileInfo(Path.Combine(folder, name)) is { Exists: true, Length: > 0 };
        if (Array.Find([Optimization.JournalName, Optimization.StateName, "study.json"], Holds) is { } other)
            throw new InputException(folder, $"this folder has a {other} but no {FileName}", "Use another.");

        var assesses = flags.Assess.Wanted == true;
        flags.Assess.RequireKind(assesses, flags);
        if (!assesses)
            definition.RequireOptimisable();
        var named = assesses
            ? RobustBO.Variant.Assess
            : VariantSettings.Find(flags.Variant ?? RobustBO.Variant.Auto.Name, "--variant");
        var variant = flags.Assess.Applied(VariantSettings.Apply(named, flags.Settings));
        var (problem, origin) = (definition.Problem, OriginFrom(folder, definition.Origin!));
        var calls = flags.Calls ?? (flags.Budget is null ? OwnCap(definition, assesses) : null);

        var plan = new OptimizationPlan(
            origin, variant.Name, variant.Settings, flags.Seed ?? 1, flags.Budget ?? problem.Budget, problem.Budget)
        {
            Calls = calls,
            ProblemCalls = OwnCap(definition, assesses),
            LimitIsGiven = (flags.Budget ?? flags.Calls) is not null,
            Rules = flags.Rules.IfAny(),
            ProblemRules = StopRules.Of(problem).IfAny(),
            Assessed = assesses ? flags.Assess.Design(definition) : null,
            Structured = !FunctionView.IsOpenTo(definition)
                || (!flags.Opaque && (variant.UsesStructure || calls is not null || flags.Rules.Cost is not null)),
            Definitions = Definitions.Of(definition),
            Placeholders = definition.Placeholders,
            Files = SimulatorFiles.Hashes(definition),
        };
        return InputException.At(assesses ? "--set" : "--variant", () =>
        {
            Optimizer.RequireDefined(plan.View(plan.Budgeted(definition)).Problem, variant);
            plan.RequireRoom(folder, definition, [], warn: _ => { });
            return plan;
        });
    }

    /// <summary>The cap that holds where there is none on cost, so that a change of that is no change of this.</summary>
    private static int? OwnCap(ProblemDefinition definition, bool assesses) =>
        assesses ? definition.StatedCalls ?? definition.Problem.AssessmentCalls
        : definition is { HasDefaultLimit: true, Problem.Cost: not null } ? definition.Problem.DefaultCalls
        : definition.Problem.Calls;

    private static InputException Conflict(string folder, string cause) =>
        new(folder, cause, "Repeat the command that started it, or use a new folder and --import this one.");

    private OptimizationPlan WithLaws(string folder) => Origin.Laws is not null ? this : this with
    {
        Origin = Origin with
        {
            Laws = EarlierFits.Of(Origin, Path.Combine(folder, Optimization.StateName), () => ToDefinition(folder)),
        },
    };

    private string AssessedIn(string folder) =>
        string.Join(',', ToDefinition(folder).Problem.Design.Zip(Assessed!, Labels.Exact));

    private Problem Fixed(ProblemDefinition definition) => definition.Problem.At(Assessed);

    /// <summary>Refuses a command that is for the other kind of run, or for another design.</summary>
    private void RequireSameAim(string folder, ProblemDefinition? definition, PlanFlags flags)
    {
        if (flags.Assess.Wanted == (Assessed is null))
            throw Conflict(folder, $"this folder holds an {(Assessed is null ? "optimisation" : "assessment")}");
        flags.Assess.RequireKind(Assessed is not null, flags);
        if (flags.Assess.X is not null && !flags.Assess.Design(definition ?? ToDefinition(folder)).SequenceEqual(Assessed!))
            throw Conflict(folder, $"this assessment is of another design, {AssessedIn(folder)}");
    }

    /// <summary>This plan, migrated, with its problem's files sought where the problem is now.</summary>
    private OptimizationPlan At(string folder, ProblemOrigin origin) =>
        (this with { Origin = origin with { Text = Origin.Text } }).Migrated(folder);

    /// <summary>This plan under a later command line, which may change when it stops and how calls are run.</summary>
    private OptimizationPlan Continue(string folder, ProblemDefinition? definition, PlanFlags flags)
    {
        RequireSameAim(folder, definition, flags);
        if (flags.Variant is { } name && VariantSettings.Find(name, "--variant").Name is var other && other != Variant)
            throw Conflict(folder, $"this optimisation uses {Variant}, not {other}");

        // The stored settings hold, even where a later release gives the variant others.
        var mine = ToVariant(folder);
        var asked = flags.Assess.Applied(VariantSettings.Apply(mine, flags.Settings));
        if ((asked with { Precision = mine.Precision }).Settings.Except(mine.Settings).ToList() is [var (key, value), ..])
            throw Conflict(folder, $"this optimisation has {key} = {mine.Settings[key]}, not {value}");
        if (flags.Seed is { } seed && seed != Seed)
            throw Conflict(folder, $"this optimisation has seed {Seed}, not {seed}");

        var now = definition is null ? Migrated(folder) : Following(folder, Keeping(definition));
        var (budget, calls, isGiven) = flags is not { Budget: null, Calls: null } ? (flags.Budget ?? Budget, flags.Calls, true)
            : (now.ProblemBudget, now.ProblemCalls) == (ProblemBudget, ProblemCalls) ? (Budget, Calls, LimitIsGiven)
            : (now.ProblemBudget, now.ProblemCalls, false);
        if (calls is null && Calls is not null)
            throw new InputException(folder, "this optimisation has a cap on calls, which replaces the budget", "Use --calls.");

        // What an earlier command gave holds until the problem's own value changes.
        var kept = new StopRules(
            now.ProblemRules?.Tolerance == ProblemRules?.Tolerance ? Rules?.Tolerance : null,
            now.ProblemRules?.Cost == ProblemRules?.Cost ? Rules?.Cost : null);
        return now with
        {
            Budget = budget,
            Calls = calls,
            LimitIsGiven = isGiven,
            Rules = flags.Rules.Over(kept).IfAny(),
            Settings = Assessed is null ? Settings : asked.Settings,
        };
    }

    /// <summary>This plan with the problem as it is now. Only a simulator that has never answered may have changed.</summary>
    private OptimizationPlan Following(string folder, ProblemDefinition definition)
    {
        if (definition.Measured.FirstOrDefault(law => !KeptLaws.HasSameMeasurements(law, Origin)) is { Column: { } column })
            throw Conflict(folder, $"the measurements of {column.Origin} are not those that this optimisation started with");

        bool HasChanged(DesignVariable x) =>
            Origin.Catalogues?.GetValueOrDefault(x.Name) is { } then && then.ToCatalogue().Digest != x.Catalogue?.Digest;
        if (definition.Problem.Design.FirstOrDefault(HasChanged) is { } changed)
            throw Conflict(folder, $"the table of {Names.Quote(changed.Name)} is not the one that this folder started with");

        var origin = OriginFrom(folder, definition.Origin!);
        var before = At(folder, origin);
        var files = new SimulatorFiles(definition, folder, Files);
        files.SetOutputsAside();
        var now = before with
        {
            Origin = origin,
            Definitions = Definitions.Of(definition),
            Placeholders = definition.Placeholders,
            Files = SimulatorFiles.Hashes(definition),
            ProblemBudget = definition.Problem.Budget,
            ProblemCalls = OwnCap(definition, Assessed is not null),
            ProblemRules = StopRules.Of(definition.Problem).IfAny(),
        };
        const string Cause = "the problem, or a file that it names, is not the one that this optimisation started with";
        if (before.Definitions?.Problem == now.Definitions.Problem && before.Outdated(folder, now).All(call => call.HasCrashed))
            return now;
        throw files.Changes().Take(ChangesNamed).ToList() is [_, ..] changes && (Files is not null || Origin.Text == origin.Text)
            ? new InputException(
                folder, $"{Cause}: {string.Join(", ", changes)}",
                "Undo that, or start a new folder. A file that the simulator writes belongs outside 'files' and 'command'.")
            : Conflict(folder, Cause);
    }
}
