using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>The variants that a study can name: the built-in ones, its file's own and their sweeps, under <c>--set</c>.</summary>
internal sealed class StudyVariants
{
    private const int LargestSweep = 1000;

    private readonly IReadOnlyList<TomlValue> assignments;
    private readonly List<Variant> variants = [.. Variant.BuiltIn];
    private readonly OrderedDictionary<string, (Algorithm Algorithm, CommandVariant? Command)> outside = [];
    private readonly OrderedDictionary<string, SweepPoint> swept = [];

    /// <param name="path">Of the file that has the entries.</param>
    public StudyVariants(IEnumerable<TomlValue> entries, string path, StudyFlags flags, Action<string>? warn)
    {
        assignments = [.. flags.Settings.Select(Assignment)];
        foreach (var entry in entries)
        {
            var command = entry.AsTable().Find("command") is null ? null : new CommandVariant(entry, path, warn);
            foreach (var (name, values) in Members(entry))
            {
                RequireFree(name, entry.Place);
                if (command is null)
                    variants.Add(Define(entry, name, values));
                else
                    outside[name] = (command.ToAlgorithm(name, [.. values, .. assignments.Where(Reaches)]), command);
                if (values.Length > 0)
                    swept[name] = new(entry.Key, values.ToDictionary(value => value.Key, value => value.AsSetting()));
            }

            bool Reaches(TomlValue setting) => command.Declared is null || command.Declares(setting.Key);
        }

        if (flags.Own is { } own)
        {
            RequireFree(own.Name, "variant");
            outside[own.Name] = (own, null);
        }
    }

    /// <summary>The names of the file's sweeps.</summary>
    public IReadOnlyList<string> Sweeps => [.. swept.Values.Select(point => point.Of).Distinct()];

    private IEnumerable<string> DefinedNames => variants.Select(known => known.Name).Concat(outside.Keys);

    /// <summary>One variant, or every member of a sweep. Case matters only between a sweep mmcs and the variant MMCS.</summary>
    public IEnumerable<Algorithm> Find(TomlValue reference)
    {
        var name = reference.AsText();
        var members = Sweeps.Contains(name) || !DefinedNames.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? swept.Where(member => Same(member.Value.Of, name)).Select(member => member.Key).ToList()
            : [];
        return members.DefaultIfEmpty(name).Select(member => Single(member, reference.Place))
            .Select(algorithm => algorithm with { Sweep = swept.GetValueOrDefault(algorithm.Name) });
    }

    /// <summary>Refuses a <c>--set</c> that changes none of these algorithms, and warns where it may change none.</summary>
    public IEnumerable<string> Doubts(IReadOnlyList<Algorithm> used)
    {
        var commands = used.Select(algorithm => (Name: algorithm.Sweep?.Of ?? algorithm.Name, Command: CommandOf(algorithm)))
            .Where(program => program.Command is not null).Distinct().ToList();
        foreach (var key in assignments.Select(setting => setting.Key).Distinct())
        {
            if (used.FirstOrDefault(algorithm => algorithm.Sweep?.Values.Keys.Any(other => Same(other, key)) == true) is { } one)
            {
                throw new InputException(
                    "--set", $"{Names.Quote(one.Sweep!.Of)} sweeps {Names.Quote(key)}", "Change its sweep, or leave this out.");
            }

            var builtIn = used.Any(algorithm => algorithm.Variant is not null) ? VariantKeys.Names : [];
            var declared = commands.SelectMany(program => program.Command!.Declared?.Entries ?? []);
            if ((commands.Count > 0 || builtIn.Any()) && !builtIn.Any(other => Same(other, key))
                && commands.TrueForAll(program => program.Command!.Declared is not null && !program.Command.Declares(key)))
                throw InputException.Unknown("--set", "setting", key, builtIn.Concat(declared.Select(setting => setting.Key)));

            foreach (var (name, command) in commands.Where(program => !program.Command!.Declares(key)))
            {
                yield return command!.Declared is null
                    ? $"--set: {Names.Quote(name)} is given {Names.Quote(key)}, but may not read it. "
                        + "List the settings that it has under 'settings', and they are checked."
                    : $"--set: {Names.Quote(name)} has no setting {Names.Quote(key)}, and runs without it.";
            }
        }
    }

    private static bool Same(string name, string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static TomlValue Assignment(string text) => text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value]
        ? new TomlValue(key, "--set", value)
        : throw new InputException("--set", $"{Names.Quote(text)} has no '='", "Write KEY=VALUE, as in search=continuous.");

    // Each combination of the swept values, with the last key changing fastest; or the entry itself.
    private static IEnumerable<(string Name, TomlValue[] Values)> Members(TomlValue entry)
    {
        if (entry.AsTable().Find("sweep") is not { } sweep)
            return [(entry.KeyAsName(), [])];
        var axes = sweep.AsTable().Entries;
        if ((axes.Count == 0 ? sweep : axes.FirstOrDefault(axis => axis.AsList().Count == 0)) is { } empty)
            throw empty.Error("the sweep has no values", "List some, as in sweep = { candidates = [100, 300] }.");
        if (axes.Aggregate(1.0, (size, axis) => size * axis.AsList().Count) > LargestSweep)
            throw sweep.Error($"the sweep has over {LargestSweep} combinations", "List fewer values.");

        IEnumerable<TomlValue[]> combinations = [[]];
        foreach (var axis in axes)
        {
            var values = axis.AsList().Select(value => value with { Key = axis.Key }).DistinctBy(value => value.AsSetting());
            combinations = combinations.SelectMany(_ => values, TomlValue[] (others, value) => [.. others, value]);
        }

        return
            from values in combinations
            let name = $"{entry.Key}[{string.Join(',', values.Select(value => $"{value.Key}={value.AsSetting()}"))}]"
            select ((entry with { Key = name }).KeyAsName(), values);
    }

    private CommandVariant? CommandOf(Algorithm algorithm) => outside.GetValueOrDefault(algorithm.Name).Command;

    private void RequireFree(string name, string place)
    {
        if (DefinedNames.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException(
                place, $"the variant name {Names.Quote(name)} is already taken",
                "Choose another, and name this one as its base.");
        }
    }

    private Variant Define(TomlValue entry, string name, TomlValue[] values)
    {
        var table = entry.AsTable().Allow(["base", "command", "sweep", .. VariantKeys.Names]);
        var parent = table.Require("base", "\"MMCS\"");
        if (Array.Find(values, value => table.Find(value.Key) is not null) is { } twice)
            throw twice.Error($"{Names.Quote(twice.Key)} is both set and swept", "Keep one of them.");
        var start = variants.Find(variant => Same(variant.Name, parent.AsText()))
            ?? throw InputException.Unknown(parent.Place, "variant", parent.AsText(), variants.Select(variant => variant.Name));
        var settings = table.Entries.Where(setting => setting != parent && setting != table.Find("sweep")).Concat(values);
        return Apply(InputException.At(entry.Place, () => start with { Name = name }), settings);
    }

    private static Variant Apply(Variant variant, IEnumerable<TomlValue> settings) => settings.Aggregate(
        variant, (changed, setting) => VariantSettings.Apply(changed, setting.Key, setting.AsSetting(), setting.Place));

    // A study's own variant named "random" comes before the control.
    private Algorithm Single(string name, string place)
    {
        bool IsForAProgram(TomlValue setting) => VariantKeys.Find(setting.Key) is null
            && outside.Values.Any(program => program.Command?.Declares(setting.Key) == true);
        return variants.Find(variant => Same(variant.Name, name)) is { } found
            ? Algorithm.Of(Apply(found, assignments.Where(setting => !IsForAProgram(setting))))
            : outside.Values.Select(program => program.Algorithm).Append(RandomControl.Algorithm)
                .FirstOrDefault(other => Same(other.Name, name))
            ?? throw InputException.Unknown(place, "variant", name, [.. Sweeps, .. DefinedNames, RandomControl.Name]);
    }
}
