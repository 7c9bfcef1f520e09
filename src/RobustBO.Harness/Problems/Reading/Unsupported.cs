namespace RobustBO.Harness.Problems.Reading;

/// <summary>What users reasonably write, and a problem cannot have. Each is refused with the nearest way to do it.</summary>
internal static class Unsupported
{
    private const string OneObjective = "Optimise one and make the others constraints, or optimise a weighted sum, as in "
        + "objective = \"mass + 0.1*cost\".";

    public static void Refuse(TomlTable file)
    {
        string[] variables = [.. Under(file.Find("design")).Concat(Under(file.Find("uncertain"))).Select(entry => entry.Key)];
        var functions = Under(file.Find("constraints")).Append(file.Find("objective"));
        var programs = Under(file.Find("simulator")).Append(file.Find("model")).Concat(functions).SelectMany(Under);
        var faults = file.Entries.Select(OfFile)
            .Concat(Under(file.Find("design")).Select(entry => OfDesign(entry, variables)))
            .Concat(Under(file.Find("uncertain")).Select(OfUncertain))
            .Concat(Under(file.Find("constraints")).Where(IsSeveral).Select(entry => entry.Error(
                $"{Names.Quote(entry.Key)} is a list, and a constraint is one comparison",
                "Give each its own name and line. Those with no alpha of their own must hold together.")))
            .Concat(programs.Select(OfProgram));
        if (faults.FirstOrDefault(fault => fault is not null) is { } first)
            throw first;
    }

    private static IReadOnlyList<TomlValue> Under(TomlValue? entry) => (entry?.Content as TomlTable)?.Entries ?? [];

    private static bool IsSeveral(TomlValue entry) => entry.Content is List<TomlValue> { Count: > 1 };

    private static InputException? OfFile(TomlValue entry) => entry.Key.ToLowerInvariant() switch
    {
        "objective" or "objectives" or "sense" when IsSeveral(entry) =>
            entry.Error("several objectives are not supported", OneObjective),
        "objective" or "objectives" when Under(entry) is { Count: > 1 } named && named.All(each => each.Content is string)
            && !named.Any(each => each.Key.ToLowerInvariant() is "formula" or "command" or "external" or "unit") =>
            entry.Error("several objectives are not supported", OneObjective),
        "alpha" or "beta" when IsSeveral(entry) => entry.Error(
            $"a list for {Names.Quote(entry.Key)} is not supported",
            "Give a constraint its own, as in strong = { formula = \"stress <= 200\", alpha = 0.001 }. "
            + "To compare targets, run one and use 'robustbo tradeoff'."),
        "constraints" when entry.Content is List<TomlValue> => entry.Error(
            "a list of constraints is not supported", "Name each under [constraints], as in strong = \"stress <= 200\"."),
        _ => null,
    };

    private static InputException? OfDesign(TomlValue variable, string[] variables)
    {
        InputException? OfKey(TomlValue entry) => (entry.Key.ToLowerInvariant(), entry.Content) switch
        {
            ("values", _) when entry.AsList().Any(item => item.Content is bool) => entry.Error(
                "choices of true and false are not supported", "Give values = [0, 1], or names as in [\"with\", \"without\"]."),
            ("min" or "max", List<TomlValue>) => entry.Error(
                "a variable with several components is not supported", "Declare each by a name of its own, as t1 and t2."),
            ("min" or "max", double bound) when double.IsInfinity(bound) => entry.Error(
                "a variable without a bound is not supported", "Give a generous one, with scale = \"log\" if it spans decades."),
            ("min" or "max", string text) when text.Split([.. " +-*/^(),"]).Intersect(variables).Any() => entry.Error(
                "a bound that depends on a variable is not supported",
                "Give the widest number, and state the rule under [constraints], as in fits = \"t <= 2*w\"."),
            ("type" or "integer", _) => entry.Error(
                $"a variable has no {Names.Quote(entry.Key)}",
                "It is continuous unless it has a step, as step = 1 for whole numbers, or a list of values."),
            _ => null,
        };

        return variable.Content is List<TomlValue> or long or double
            ? variable.Error(
                $"{Names.Quote(variable.Key)} must be a table",
                "Give bounds as { min = 1, max = 8 }, or allowed values as { values = [1, 8] }. A constant goes under [let].")
            : Under(variable).Select(OfKey).FirstOrDefault(fault => fault is not null);
    }

    private static InputException? OfUncertain(TomlValue entry) => entry.Content switch
    {
        long or double => entry.Error(
            $"{Names.Quote(entry.Key)} is a number, and an uncertain input needs a law",
            "Write it as { distribution = \"normal\", mean = 500, sd = 50 }, or put the constant under [let]."),
        TomlTable table when table.Entries.Select(each => each.Key.ToLowerInvariant()).Order().SequenceEqual(["max", "min"]) =>
            entry.Error(
                "an interval with no 'distribution' is not supported",
                "If all its values are as likely, add distribution = \"uniform\"."),
        _ => null,
    };

    private static InputException? OfProgram(TomlValue entry) => (entry.Key.ToLowerInvariant(), entry.Content) switch
    {
        ("command", List<TomlValue> words) when words.Exists(word => word.Content is List<TomlValue>) => entry.Error(
            "several commands are not supported", "Run them from one script, as in command = [\"sh\", \"run.sh\"]."),
        ("failure_pattern" or "pattern", _) when IsSeveral(entry) => entry.Error(
            "a list of patterns is not supported", "Join them with |, as in 'diverged|singular matrix'."),
        ("timeout", string text) when !Numbers.TryParse(text, out _) => entry.Error(
            $"the time-out {Names.Quote(text)} is not a number", "Give it in seconds, as in timeout = 7200."),
        ("outputs", TomlTable outputs) => outputs.Entries.Select(output => output.Content is string
            ? output.Error(
                $"the output {Names.Quote(output.Key)} must be a table",
                $@"Write outputs.{output.Key} = {{ pattern = 'gain\s*=\s*(\S+)' }}.")
            : Under(output).Select(OfProgram).FirstOrDefault(fault => fault is not null))
            .FirstOrDefault(fault => fault is not null),
        _ => null,
    };
}
