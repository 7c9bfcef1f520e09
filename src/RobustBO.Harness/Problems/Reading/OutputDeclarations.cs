namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads what a simulator's table says of its outputs.</summary>
internal static class OutputDeclarations
{
    /// <summary>The keys that say what an output is.</summary>
    public static IReadOnlyList<string> Keys { get; } = ["size", "along", "unit"];

    /// <summary>Those that say where a command leaves it.</summary>
    public static IReadOnlyList<string> PatternKeys { get; } = ["pattern", "file"];

    /// <summary>A simulator's outputs, each with its name as its key.</summary>
    public static IReadOnlyList<TomlValue> Of(TomlValue simulator)
    {
        var table = simulator.AsTable();
        return table.Find("outputs") switch
        {
            null when table.Find("formulas") is not null => table.Section("formulas"),
            { Content: TomlTable named } => named.Entries,
            _ => [.. table.Require("outputs", "[\"stress\", \"mass\"]").AsList()
                .Select(output => output with { Key = output.AsName() })],
        };
    }

    /// <summary>Those that have a size.</summary>
    public static List<VectorOutput> Vectors(TomlValue simulator) => [.. Of(simulator).Select(Vector).OfType<VectorOutput>()];

    public static Dictionary<string, string> Units(TomlValue simulator) => (
        from output in Of(simulator)
        let unit = (output.Content as TomlTable)?.Find("unit")
        where unit is not null
        select (output.Key, unit.AsName())).ToDictionary();

    private static VectorOutput? Vector(TomlValue output)
    {
        var table = (output.Content as TomlTable)?.Allow([.. Keys, .. PatternKeys]);
        var along = table?.Find("along");
        if (table?.Find("size") is not { } size)
            return along is null ? null : throw along.Error("only a vector lies along something", "Give the output a size too.");
        var count = size.AsInteger(1, Limits.Elements);
        return InputException.At(along?.Place ?? size.Place, () => new VectorOutput(output.KeyAsName(), count, Axis(along)));
    }

    private static VectorAxis? Axis(TomlValue? along) => along?.AsTable().Allow("name", "min", "max", "unit") is { } table
        ? new VectorAxis(
            table.Require("name", "\"s\"").AsName(), table.Require("min", "0").AsNumber(),
            table.Require("max", "1200").AsNumber(), table.Find("unit")?.AsName())
        : null;
}
