using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>The command line's say in a study. Whatever is given overrides the file.</summary>
internal sealed record StudyFlags
{
    public IReadOnlyList<string> Problems { get; init; } = [];

    public IReadOnlyList<string> Suites { get; init; } = [];

    public IReadOnlyList<string> Variants { get; init; } = [];

    public string? Seeds { get; init; }

    public int? Budget { get; init; }

    public int? Calls { get; init; }

    public StopRules Rules { get; init; } = StopRules.None;

    /// <summary>KEY=VALUE pairs for every variant.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    public int? ScoringSamples { get; init; }

    /// <summary>Problems that have no file, and follow those that are named.</summary>
    public IReadOnlyList<ProblemDefinition> Definitions { get; init; } = [];

    /// <summary>Applied to each problem once it has been read.</summary>
    public Func<ProblemDefinition, ProblemDefinition> Adapt { get; init; } = definition => definition;

    /// <summary>A variant that the caller runs itself.</summary>
    public Algorithm? Own { get; init; }
}

/// <summary>Resolves a study file, whose format docs/studies.md describes, and the flags into a study.</summary>
internal sealed class StudyFile
{
    private const int Format = 1;
    private const string DefaultSeeds = "10";

    private static readonly string[] ProblemKeys =
        ["variants", "seeds", "seeds_of", "budget", "calls", "cost", "tolerance", "initial", "alpha", "scoring_samples"];

    private readonly TomlTable file;
    private readonly StudyFlags flags;
    private readonly Action<string>? warn;
    private readonly StudyVariants variants;

    private StudyFile(TomlTable file, string path, StudyFlags flags, Action<string>? warn)
    {
        this.file = file.RequireFormat(Format)
            .Allow(["problems", "suite", .. ProblemKeys, "variant", "problem", "description", "format"]);
        (this.flags, this.warn) = (flags, warn);
        variants = new StudyVariants(file.Section("variant"), path, flags, warn);
    }

    /// <param name="path">Null when the flags say everything.</param>
    public static Study Load(string? path, StudyFlags flags, ProblemRegistry registry, Action<string>? warn = null)
    {
        var file = path is null
            ? new TomlTable("run")
            : TomlFile.Parse(TextFile.Read(path, InputLimits.TomlFileBytes, warn), path);
        if (file.Find("objective") is not null)
            throw new InputException(file.Place, "this is a problem file, not a study", "Give it with --problem.");
        var reader = new StudyFile(file, path ?? "", flags, warn);
        var study = reader.Resolve(registry, Path.GetDirectoryName(path) ?? "");
        var doubts = reader.variants.Doubts([.. study.Problems.SelectMany(problem => problem.Arms).Select(arm => arm.Algorithm)]);
        foreach (var warning in doubts.Concat(study.Warnings(VariantSettings.KeysOf(flags.Settings))))
            warn?.Invoke(warning);
        return study;
    }

    private Study Resolve(ProblemRegistry registry, string folder)
    {
        var isOverridden = flags.Problems.Count + flags.Suites.Count + flags.Definitions.Count > 0;
        var (named, suites, relativeTo) = isOverridden
            ? (FromFlag("--problem", flags.Problems), FromFlag("--suite", flags.Suites), "")
            : (file.Find("problems")?.AsList() ?? [], OneOrMore(file.Find("suite")), folder);
        var members = suites.SelectMany(suite => FromFlag(suite.Place, registry.Suite(suite.AsText(), suite.Place))).ToList();
        List<TomlValue> references = [.. named, .. members];
        if (references.Count + flags.Definitions.Count == 0)
            throw new InputException(
                file.Place,
                "no problem is named",
                "Give --problem or --suite, or a study file with problems = [\"analytic-2d\"].");

        var problems = references
            .Select(value => (Reference: value, Definition: registry.Resolve(value.AsText(), value.Place, relativeTo)))
            .Concat(flags.Definitions.Select(given => (Reference: new TomlValue("", "problems", given.Name), Definition: given)))
            .DistinctBy(problem => problem.Definition.Origin! with { Laws = null })
            .Select(problem => problem with { Definition = flags.Adapt(problem.Definition.RequireOptimisable()) })
            .ToList();
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (problems.Find(problem => !names.Add(problem.Definition.Name)) is ({ } reference, var repeated))
            throw reference.Error(
                $"two problems are named {Names.Quote(repeated.Name)}", "Change the name in one of their files.");

        // With --problem, the file's other problems may still have overrides.
        foreach (var entry in file.Section("problem"))
        {
            entry.AsTable().Allow(ProblemKeys);
            if (!isOverridden && !names.Contains(entry.Key))
                throw InputException.Unknown(entry.Place, "problem", entry.Key, names);
        }

        var defaults = variants.Sweeps is [_, ..] sweeps ? sweeps
            : members.Count == 0
            && problems.Select(problem => problem.Definition.Conventions.DefaultVariants).Distinct().ToList() is [var shared]
                ? shared
                : Conventions.Current.DefaultVariants;
        var configured = problems.Select(problem => Configure(problem.Definition, defaults, members.Contains(problem.Reference)));
        return new Study([.. configured]).Where(_ => true) is { Problems.Count: > 0 } study
            ? study
            : throw new InputException(suites[0].Place, "no variant is defined on any problem of the suite", "Use auto.");
    }

    private StudyProblem Configure(ProblemDefinition definition, IReadOnlyList<string> defaultVariants, bool inSuite)
    {
        var own = file.Find("problem")?.AsTable().Find(definition.Name)?.AsTable() ?? new TomlTable(file.Place);
        TomlValue? Setting(string key) => own.Find(key) ?? file.Find(key);

        // One step, so that an override back to the problem's own α keeps its optimum.
        var protocol = new TomlTable(file.Place);
        foreach (var value in new[] { Amount(own), Setting("initial"), Setting("alpha") }.OfType<TomlValue>())
            protocol.GetOrAdd(value);

        var names = flags.Variants.Count > 0
            ? FromFlag("--variant", flags.Variants)
            : Setting("variants")?.AsList() ?? FromFlag(file.Place, defaultVariants);
        if (names.Count == 0)
            throw Setting("variants")!.Error("the list of variants is empty", "Name at least one, such as \"REF\".");

        var changed = ProblemFile.WithProtocol(definition, protocol)
            .With(flags.Rules.Over(StopRules.Read(Setting("tolerance"), Setting("cost"))));
        bool IsDefined(Algorithm algorithm)
        {
            if (algorithm.Refusal(changed) is not { } refusal)
            {
                if (algorithm.Variant is { } variant)
                    Workload.Opening(algorithm.ViewOf(changed), variant).RequireRoom();
                return true;
            }

            if (!inSuite)
                throw new InputException(definition.Name, refusal.Split(';')[0], "Use auto.");
            warn?.Invoke($"Skipping {algorithm.Name} on {definition.Name}. {refusal}");
            return false;
        }

        var algorithms = names.SelectMany(variants.Find).DistinctBy(algorithm => algorithm.Name).Where(IsDefined);
        var problem = new StudyProblem(changed, [.. algorithms.Select(algorithm => new Arm(algorithm, SeedsOf(algorithm, own)))]);
        return problem with
        {
            ScoringSamples = flags.ScoringSamples
                ?? Setting("scoring_samples")?.AsInteger(0, InputLimits.ScoringSamples) ?? problem.ScoringSamples,
        };
    }

    // The problem's own table comes before the file's, and in each a variant's seeds come before its sweep's, and everyone's.
    private IReadOnlyList<int> SeedsOf(Algorithm algorithm, TomlTable own)
    {
        TomlValue? In(TomlTable table) => (
            from entry in table.Section("seeds_of")
            let named = variants.Find(entry with { Content = entry.Key }).ToList()
            where named.Exists(other => other.Name == algorithm.Name)
            orderby named.Count
            select entry).FirstOrDefault() ?? table.Find("seeds");
        return flags.Seeds is { } text ? Seeds.Parse(text, "--seeds") : ReadSeeds(In(own) ?? In(file));
    }

    // A budget or a cap on calls replaces either one from further out.
    private TomlValue? Amount(TomlTable own) => flags switch
    {
        { Budget: not null, Calls: not null } =>
            throw new InputException("--calls", "it cannot be given with --budget", "Leave out one of the two."),
        { Budget: { } budget } => new TomlValue("budget", "--budget", (long)budget),
        { Calls: { } calls } => new TomlValue("calls", "--calls", (long)calls),
        _ => own.OneOf("budget", "calls").Item2 ?? file.OneOf("budget", "calls").Item2,
    };

    private static IReadOnlyList<TomlValue> OneOrMore(TomlValue? value) =>
        value is null ? [] : value.Content is string ? [value] : value.AsList();

    private static IReadOnlyList<int> ReadSeeds(TomlValue? value) => value?.Content switch
    {
        null => Seeds.Parse(DefaultSeeds, "seeds"),
        List<TomlValue> { Count: > 0 } list => [.. list.Select(seed => seed.AsInteger(0, int.MaxValue)).Distinct().Order()],
        _ => Seeds.Parse(value.AsSetting(), value.Place),
    };

    private static IReadOnlyList<TomlValue> FromFlag(string flag, IEnumerable<string> values) =>
        [.. values.Select(value => new TomlValue(flag, flag, value))];
}
