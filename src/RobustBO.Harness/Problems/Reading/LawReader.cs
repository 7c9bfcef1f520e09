using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads the <c>[uncertain]</c> and <c>[[correlations]]</c> entries of a problem file.</summary>
/// <param name="folder">The folder that the file's paths start from.</param>
/// <param name="kept">Laws that were fitted earlier, to stand in place of today's fits.</param>
internal sealed class LawReader(
    ProblemFormat format, FormulaScope scope, IReadOnlyList<DesignVariable> design, string folder, Action<string> warn,
    IReadOnlyDictionary<string, FittedLaw>? kept)
{
    private readonly List<MeasuredLaw> measured = [];

    /// <summary>The fits behind the laws that were read from data.</summary>
    public IReadOnlyList<MeasuredLaw> Measured => measured;

    /// <summary>The same as they are stored; null if there are none.</summary>
    public IReadOnlyDictionary<string, FittedLaw>? Fitted =>
        measured is [] ? null : measured.ToDictionary(law => law.Variable.Name, law => law.Fitted);

    public static Correlation Correlation(TomlValue entry, IReadOnlyList<string> uncertain)
    {
        var table = entry.AsTable().Allow("between", "rho");
        var between = table.Require("between", "[\"load\", \"yield\"]");
        if (between.AsList().Select(name => name.AsText()).Distinct().ToList() is not [var first, var second] pair)
            throw between.Error("a correlation links two different variables", "Name exactly two.");
        if (pair.Find(name => !uncertain.Contains(name)) is { } unknown)
            throw InputException.Unknown(between.Place, "uncertain variable", unknown, uncertain);

        var rho = table.Require("rho", "0.3");
        return Math.Abs(rho.AsNumber()) < 1
            ? new Correlation(first, second, rho.AsNumber())
            : throw rho.Error($"rho is {rho.AsSetting()}", "Give a correlation strictly between -1 and 1.");
    }

    public UncertainVariable Read(TomlValue entry)
    {
        var table = format.Allow(
            entry.AsTable(), ["distribution", .. Law.All.SelectMany(law => law.Keys)],
            [.. Law.All.SelectMany(law => law.Added), "unit", .. MeasuredLaw.Keys]);
        if (MeasuredLaw.Keys.Any(key => table.Find(key) is not null))
        {
            measured.Add(MeasuredLaw.Read(entry, folder, warn, measured, kept?.GetValueOrDefault(entry.Key)));
            return measured[^1].Variable;
        }

        var named = table.Require("distribution", "\"normal\"");
        var name = named.AsChoice([.. Law.All.Select(law => law.Name)]);
        var law = Law.All.First(law => law.Name == name);
        if (format.IsFirst && law.Keys is [])
            throw ProblemFormat.Needed(named, $"the {name} law");
        RefuseShift(table, law);
        format.Allow(table, ["distribution", .. law.Keys], [.. law.Added, "unit"]);
        RequireOneSpelling(table, law);

        var parameters = law.Keys.Union(law.Added).SelectMany(key => Values(table, key))
            .ToDictionary(given => given.Key, given => Parameter(given.Value));
        return new DesignLaw(entry.KeyAsName(), entry.Place, law, parameters, design).ToVariable(table.Find("unit")?.AsName());
    }

    private static void RefuseShift(TomlTable table, Law law)
    {
        if (table.Find("shift") is not { } shift)
            return;
        if (!law.CanShift)
            throw shift.Error($"a {law.Name} law takes no shift", "Add it to the mean or the bounds.");
        if (law.HasOneParameter && table.OneOf("sd", "cov").Key is { } scatter)
            throw shift.Error($"an exponential law's '{scatter}' sets its shift, to mean − sd", "Keep one of them.");
    }

    /// <summary>A law has either all its own parameters, or a mean or a fractile with a scatter.</summary>
    private static void RequireOneSpelling(TomlTable table, Law law)
    {
        var (centre, scatter) = (table.OneOf("mean", "fractile").Key, table.OneOf("sd", "cov").Key);
        var own = Array.Find(law.Own, key => table.Find(key) is not null);
        if (own is not null && (centre ?? scatter) is { } other)
        {
            throw table.Find(own)!.Error(
                $"'{own}' and '{other}' exclude each other",
                $"Give {string.Join(" and ", law.Own)}, or else mean{(law.HasOneParameter ? "" : " with sd or cov")}.");
        }

        var required = own is not null || ((centre ?? scatter) is null && law.Keys.Intersect(law.Own).Any())
            ? law.Own
            : new[] { centre ?? "mean", scatter ?? "sd" }.Take(law.HasOneParameter ? 1 : 2);
        foreach (var key in required)
            table.Require(key, "1");
    }

    private static (string Key, TomlValue Value)[] Values(TomlTable table, string key) => table.Find(key) switch
    {
        null => [],
        { Content: TomlTable parts } when key == "fractile" =>
        [
            (Law.FractileP, parts.Allow("p", "value").Require("p", "0.05")), (Law.FractileValue, parts.Require("value", "355")),
        ],
        var value when key == "fractile" => throw value.Error(
            "a fractile needs a probability and a value", "Write it as in fractile = { p = 0.05, value = 355 }."),
        var value => [(key, value)],
    };

    /// <summary>A number, or a formula of the design.</summary>
    private Formula Parameter(TomlValue value)
    {
        if (value.Content is not string text || Numbers.TryParse(text, out _)
            || (format.IsFirst && !scope.Design.Any(text.Contains)))
            return Constant(value.AsNumber());
        if (format.IsFirst)
        {
            throw value.Error(
                $"{Names.Quote(value.Key)} must be a finite number, but is {Names.Quote(text)}",
                "Write it with no unit. A formula of the design needs format = 2 at the top of the file.");
        }

        var formula = scope.Inline(FormulaParser.Parse(value));
        return formula.Uses.Select(scope.Tables.Owner).Except(scope.Design).FirstOrDefault() is { } other
            ? throw value.Error(
                $"{Names.Quote(value.Key)} uses {Names.Quote(other)}, which is no design variable",
                "A law may depend on the design alone. Link uncertain inputs with [[correlations]], or combine them under [let].")
            : formula.ToFormula();
    }

    private static Formula Constant(double value) =>
        new([], (_, count, result) => result.AsSpan(0, count).Fill(value), Numbers.Exact(value));
}
