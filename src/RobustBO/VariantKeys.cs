using System.Globalization;

namespace RobustBO;

/// <summary>A variant's settings as the keys and values of study files.</summary>
internal static class VariantKeys
{
    private const string Unset = "none";

    private static readonly Key[] Keys =
    [
        Choice("coupling", v => v.Coupling, (v, value) => v with { Coupling = value }),
        Choice("sampling", v => v.Sampling, (v, value) => v with { Sampling = value }),
        new("search", ["default", .. Words<Search>()], v => v.Search is { } search ? Word(search) : "default",
            (v, text) => v with { Search = text == "default" ? null : Enum.Parse<Search>(text, ignoreCase: true) }),
        Choice("kernel", v => v.Kernel, (v, value) => v with { Kernel = value }),
        Whole("samples", v => v.Samples, (v, value) => v with { Samples = value }),
        Whole("trajectories", v => v.Trajectories, (v, value) => v with { Trajectories = value }),
        Optional("confidence", v => v.Confidence, (v, value) => v with { Confidence = value }),
        Whole("audit_samples", v => v.AuditSamples, (v, value) => v with { AuditSamples = value }),
        Flag("warps", v => v.Warps, (v, value) => v with { Warps = value }),
        new("length_prior", ["default", "true", "false"], v => v.LengthPrior is { } prior ? Word(prior) : "default",
            (v, text) => v with { LengthPrior = text == "default" ? null : bool.Parse(text) }),
        Flag("inflation", v => v.Inflation, (v, value) => v with { Inflation = value }),
        new("nugget", [], v => v.Nugget.ToString(CultureInfo.InvariantCulture),
            (v, text) => v with { Nugget = Number("nugget", text) }),
        Whole("global_points", v => v.GlobalPoints, (v, value) => v with { GlobalPoints = value }),
        Whole("starts", v => v.Starts, (v, value) => v with { Starts = value }),
        Whole("local_evaluations", v => v.LocalEvaluations, (v, value) => v with { LocalEvaluations = value }),
        Flag("weigh_cost", v => v.WeighCost, (v, value) => v with { WeighCost = value }),
        Optional("cost_budget", v => v.CostBudget, (v, value) => v with { CostBudget = value }),
        Optional("stop_tolerance", v => v.StopTolerance, (v, value) => v with { StopTolerance = value }),
        Whole("salt", v => v.Salt, (v, value) => v with { Salt = value }),
    ];

    public static IEnumerable<string> Names => Keys.Select(key => key.Name);

    /// <summary>The words that a key takes; empty for a number or an unknown key.</summary>
    public static IReadOnlyList<string> Choices(string name) => Find(name)?.Choices ?? [];

    public static IReadOnlyDictionary<string, string> Describe(Variant variant) =>
        new OrderedDictionary<string, string>(Keys.Select(key => KeyValuePair.Create(key.Name, key.Read(variant))));

    public static Variant Apply(Variant variant, string name, string value)
    {
        var key = Find(name) ?? throw new ArgumentException($"'{name}' is no setting; use one of {string.Join(", ", Names)}.");
        var text = value.Trim().ToLowerInvariant();
        Require.That(
            key.Choices.Length == 0 || key.Choices.Contains(text),
            $"{key.Name} cannot be '{value}'; use one of {string.Join(", ", key.Choices)}.");
        return key.Write(variant, text);
    }

    private static Key? Find(string name) => Array.Find(Keys, key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static string Word<T>(T value) where T : struct => $"{value}".ToLowerInvariant();

    private static string[] Words<T>() where T : struct, Enum => [.. Enum.GetValues<T>().Select(Word)];

    private static Key Choice<T>(string name, Func<Variant, T> read, Func<Variant, T, Variant> write) where T : struct, Enum =>
        new(name, Words<T>(), v => Word(read(v)), (v, text) => write(v, Enum.Parse<T>(text, ignoreCase: true)));

    private static Key Whole(string name, Func<Variant, int> read, Func<Variant, int, Variant> write) =>
        new(name, [], v => read(v).ToString(CultureInfo.InvariantCulture), (v, text) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var value)
                ? write(v, value)
                : throw new ArgumentException($"{name} must be a whole number, not '{text}'."));

    private static Key Optional(string name, Func<Variant, double?> read, Func<Variant, double?, Variant> write) =>
        new(name, [], v => read(v)?.ToString(CultureInfo.InvariantCulture) ?? Unset,
            (v, text) => write(v, text == Unset ? null : Number(name, text)));

    private static Key Flag(string name, Func<Variant, bool> read, Func<Variant, bool, Variant> write) =>
        new(name, ["true", "false"], v => Word(read(v)), (v, text) => write(v, bool.Parse(text)));

    private static double Number(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new ArgumentException($"{name} must be a number, not '{text}'.");

    private sealed record Key(string Name, string[] Choices, Func<Variant, string> Read, Func<Variant, string, Variant> Write);
}
