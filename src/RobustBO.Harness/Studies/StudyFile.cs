using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>The command line's say in a study. Whatever is given overrides the file.</summary>
internal sealed record StudyFlags
{
    public IReadOnlyList<string> Problems { get; init; } = [];

    public IReadOnlyList<string> Variants { get; init; } = [];

    public string? Seeds { get; init; }

    public int? Budget { get; init; }

    /// <summary>KEY=VALUE pairs for every variant.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];
}

/// <summary>Resolves a study file, whose format docs/studies.md describes, and the flags into a study.</summary>
internal sealed class StudyFile
{
    private const int Format = 1;
    private const string DefaultSeeds = "10";

    private static readonly string[] ProblemKeys = ["variants", "seeds", "budget", "initial", "alpha", "scoring_samples"];
    private static readonly string[] PublishedVariants = ["REF", "SMCS", "MMCU", "MMCS"];

    private readonly TomlTable file;
    private readonly StudyFlags flags;
    private readonly List<Variant> variants = [.. Variant.BuiltIn];

    private StudyFile(TomlTable file, StudyFlags flags)
    {
        this.file = file.RequireFormat(Format).Allow(["problems", .. ProblemKeys, "variant", "problem", "description", "format"]);
        this.flags = flags;
        foreach (var entry in file.Section("variant"))
            variants.Add(Define(entry));
    }

    /// <param name="path">Null when the flags say everything.</param>
    public static Study Load(string? path, StudyFlags flags, ProblemRegistry registry, Action<string>? warn = null)
    {
        var file = path is null
            ? new TomlTable("run")
            : TomlFile.Parse(TextFile.Read(path, InputLimits.TomlFileBytes, warn), path);
        if (file.Find("objective") is not null)
            throw new InputException(file.Place, "this is a problem file, not a study", "Give it with --problem.");
        return new StudyFile(file, flags).Resolve(registry, Path.GetDirectoryName(path) ?? "");
    }

    private Study Resolve(ProblemRegistry registry, string folder)
    {
        var listed = file.Find("problems")?.AsList() ?? [];
        var (references, relativeTo) = flags.Problems.Count > 0 ? (FromFlag("--problem", flags.Problems), "") : (listed, folder);
        if (references.Count == 0)
            throw new InputException(
                file.Place, "no problem is named", "Give --problem, or a study file with problems = [\"analytic-2d\"].");

        var problems = references
            .Select(value => (Reference: value, Definition: registry.Resolve(value.AsText(), value.Place, relativeTo)))
            .DistinctBy(problem => problem.Definition.Origin)
            .ToList();
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (problems.Find(problem => !names.Add(problem.Definition.Name)) is ({ } reference, var repeated))
            throw reference.Error(
                $"two problems are named {Names.Quote(repeated.Name)}", "Change the name in one of their files.");

        // With --problem, the file's other problems may still have overrides.
        foreach (var entry in file.Section("problem"))
        {
            entry.AsTable().Allow(ProblemKeys);
            if (flags.Problems.Count == 0 && !names.Contains(entry.Key))
                throw InputException.Unknown(entry.Place, "problem", entry.Key, names);
        }

        return new Study([.. problems.Select(problem => Configure(problem.Definition))]);
    }

    private StudyProblem Configure(ProblemDefinition definition)
    {
        var own = file.Find("problem")?.AsTable().Find(definition.Name)?.AsTable() ?? new TomlTable(file.Place);
        TomlValue? Setting(string key) => own.Find(key) ?? file.Find(key);

        // One step, so that an override back to the problem's own α keeps its optimum.
        var protocol = new TomlTable(file.Place);
        if (flags.Budget is { } budget)
            protocol.GetOrAdd(new TomlValue("budget", "--budget", (long)budget));
        foreach (var key in ProblemKeys.Where(key => protocol.Find(key) is null && Setting(key) is not null))
            protocol.GetOrAdd(Setting(key)!);

        var seeds = flags.Seeds is { } text ? Seeds.Parse(text, "--seeds") : ReadSeeds(Setting("seeds"));
        var names = flags.Variants.Count > 0
            ? FromFlag("--variant", flags.Variants)
            : Setting("variants")?.AsList() ?? FromFlag(file.Place, PublishedVariants);
        if (names.Count == 0)
            throw Setting("variants")!.Error("the list of variants is empty", "Name at least one, such as \"REF\".");

        var arms = names.Select(Find)
            .Distinct()
            .Select(variant => new Arm(Algorithm.Of(VariantSettings.Apply(variant, flags.Settings)), seeds));
        var problem = new StudyProblem(ProblemFile.WithProtocol(definition, protocol), [.. arms]);
        return problem with
        {
            ScoringSamples = Setting("scoring_samples")?.AsInteger(0, InputLimits.ScoringSamples) ?? problem.ScoringSamples,
        };
    }

    private static IReadOnlyList<int> ReadSeeds(TomlValue? value) => value?.Content switch
    {
        null => Seeds.Parse(DefaultSeeds, "seeds"),
        List<TomlValue> { Count: > 0 } list => [.. list.Select(seed => seed.AsInteger(0, int.MaxValue)).Distinct().Order()],
        _ => Seeds.Parse(value.AsSetting(), value.Place),
    };

    private Variant Define(TomlValue entry)
    {
        var table = entry.AsTable().Allow(["base", .. VariantKeys.Names]);
        if (variants.Exists(variant => variant.Name.Equals(entry.Key, StringComparison.OrdinalIgnoreCase)))
            throw entry.Error(
                $"the variant name {Names.Quote(entry.Key)} is already taken", "Choose another, and name this one as its base.");

        var parent = table.Require("base", "\"MMCS\"");
        return table.Entries.Where(setting => setting != parent).Aggregate(
            InputException.At(entry.Place, () => Find(parent) with { Name = entry.KeyAsName() }),
            (variant, setting) => VariantSettings.Apply(variant, setting.Key, setting.AsSetting(), setting.Place));
    }

    private Variant Find(TomlValue name) =>
        variants.Find(variant => variant.Name.Equals(name.AsText(), StringComparison.OrdinalIgnoreCase))
        ?? throw InputException.Unknown(name.Place, "variant", name.AsText(), variants.Select(variant => variant.Name));

    private static IReadOnlyList<TomlValue> FromFlag(string flag, IEnumerable<string> values) =>
        [.. values.Select(value => new TomlValue(flag, flag, value))];
}
