namespace RobustBO.Harness.Problems.Reading;

/// <summary>Gives each simulator that approximates another the inputs and the outputs of that one.</summary>
internal static class Approximations
{
    public const string Key = "approximates";

    public static string? Target(TomlValue simulator) => simulator.AsTable().Find(Key)?.AsName();

    /// <summary>The simulator's table as if it had stated them itself.</summary>
    public static TomlValue Completed(TomlValue simulator, IReadOnlyList<TomlValue> all) => Completed(simulator, all, []);

    private static TomlValue Completed(TomlValue simulator, IReadOnlyList<TomlValue> all, List<string> chain)
    {
        var own = simulator.AsTable();
        if (own.Find(Key) is not { } link)
            return simulator;
        chain.Add(simulator.Key);
        if (chain.Contains(link.AsName()))
        {
            var circle = string.Join(", which approximates ", chain.SkipWhile(name => name != link.AsName()).Skip(1)
                .Append(link.AsName()).Select(Names.Quote));
            throw link.Error(
                $"{Names.Quote(link.AsName())} approximates {circle}", "Break the circle: remove the key from the finest one.");
        }

        var finer = Completed(
            all.FirstOrDefault(other => other.Key == link.AsName())
                ?? throw InputException.Unknown(link.Place, "simulator", link.AsName(), all.Select(other => other.Key)),
            all, chain);
        var theirs = finer.AsTable();
        var (cost, theirCost) = (own.Find("cost")?.AsPositive() ?? 1, theirs.Find("cost")?.AsPositive() ?? 1);
        if (cost >= theirCost)
        {
            throw (own.Find("cost") ?? link).Error(
                $"{Names.Quote(simulator.Key)} approximates {Names.Quote(finer.Key)}, but is no cheaper",
                "Give each its cost, as in cost = 20 for the fine one and cost = 1 for the coarse one.");
        }

        var table = new TomlTable(own.Place);
        foreach (var entry in own.Entries.Where(entry => entry != own.Find("outputs")))
            table.GetOrAdd(entry);
        if (own.Find("inputs") is { } inputs)
            RequireSame(inputs, inputs.AsList().Select(Name), theirs.Find("inputs")?.AsList().Select(Name) ?? [], finer);
        else if (theirs.Find("inputs") is { } inherited)
            table.GetOrAdd(inherited);
        table.GetOrAdd(Outputs(simulator, finer));
        return simulator with { Content = table };
    }

    // What an output is comes from the finer simulator. So does its pattern, for a command that states no outputs.
    private static TomlValue Outputs(TomlValue simulator, TomlValue finer)
    {
        var (own, theirs) = (simulator.AsTable().Find("outputs"), OutputDeclarations.Of(finer));
        if (own is not null)
            RequireSame(own, OutputDeclarations.Of(simulator).Select(Named), theirs.Select(Named), finer);
        var patterns = own is not null ? OutputDeclarations.Of(simulator)
            : simulator.AsTable().Find("command") is not null ? theirs
            : [];

        var outputs = new TomlTable(own?.Place ?? simulator.Place);
        foreach (var output in theirs)
        {
            var stated = patterns.FirstOrDefault(other => other.Key == output.Key);
            var table = new TomlTable(stated?.Place ?? output.Place);
            var found = Entries(stated, OutputDeclarations.PatternKeys);
            foreach (var entry in Entries(output, OutputDeclarations.Keys).Concat(found))
                table.GetOrAdd(entry);
            if (Entries(stated, ["size"]).FirstOrDefault() is { } size && size.AsNumber() != table.Find("size")?.AsNumber())
                throw size.Error($"{Names.Quote(output.Key)} has another size in {Names.Quote(finer.Key)}", "Leave it out here.");
            outputs.GetOrAdd(new TomlValue(output.Key, table.Place, table));
        }

        return new TomlValue("outputs", outputs.Place, outputs);
    }

    private static IEnumerable<TomlValue> Entries(TomlValue? output, IEnumerable<string> keys) =>
        (output?.Content as TomlTable)?.Allow([.. OutputDeclarations.Keys, .. OutputDeclarations.PatternKeys]) is { } table
            ? keys.Select(table.Find).OfType<TomlValue>()
            : [];

    private static string Name(TomlValue item) => item.AsName();

    private static string Named(TomlValue entry) => entry.Key;

    private static void RequireSame(TomlValue stated, IEnumerable<string> own, IEnumerable<string> theirs, TomlValue finer)
    {
        if (!own.SequenceEqual(theirs))
        {
            throw stated.Error(
                $"the {stated.Key.ToLowerInvariant()} differ from those that {Names.Quote(finer.Key)} lists",
                "A simulator has those of the one that it approximates, in the same order, so the key can be left out.");
        }
    }
}
