namespace RobustBO.Harness.Problems;

/// <summary>Reads the <c>[design]</c>, <c>[uncertain]</c> and <c>[[correlations]]</c> entries of a problem file.</summary>
internal static class VariableReader
{
    private static readonly Law[] Laws =
    [
        new("uniform", ["min", "max"], p => Distribution.Uniform(p("min"), p("max"))),
        new("normal", ["mean", "sd", "min", "max"], p =>
            Distribution.Normal(p("mean"), p("sd"), p("min", double.NegativeInfinity), p("max", double.PositiveInfinity))),
        new("lognormal", ["mean", "sd"], p => Distribution.Lognormal(p("mean"), p("sd"))),
        new("gumbel", ["mean", "sd"], p => Distribution.Gumbel(p("mean"), p("sd"))),
        new("weibull", ["shape", "scale"], p => Distribution.Weibull(p("shape"), p("scale"))),
        new("triangular", ["min", "mode", "max"], p => Distribution.Triangular(p("min"), p("mode"), p("max"))),
        new("beta", ["a", "b", "min", "max"], p => Distribution.Beta(p("a"), p("b"), p("min"), p("max"))),
    ];

    private delegate double Parameter(string key, double? ifAbsent = null);

    public static DesignVariable Design(TomlValue entry)
    {
        var bounds = entry.AsTable().Allow("min", "max");
        var (min, max) = (bounds.Require("min", "0").AsNumber(), bounds.Require("max", "1").AsNumber());
        return InputException.At(
            entry.Place,
            () => new DesignVariable(entry.KeyAsName(), min, max),
            $"Correct the bounds of {Names.Quote(entry.Key)}.");
    }

    public static UncertainVariable Uncertain(TomlValue entry)
    {
        var table = entry.AsTable().Allow(["distribution", .. Laws.SelectMany(law => law.Keys)]);
        var name = table.Require("distribution", "\"normal\"").AsChoice([.. Laws.Select(law => law.Name)]);
        var law = Laws.First(law => law.Name == name);
        table.Allow(["distribution", .. law.Keys]);

        double Read(string key, double? ifAbsent = null) =>
            table.Find(key)?.AsNumber() ?? ifAbsent ?? table.Require(key, "1").AsNumber();
        var distribution = InputException.At(
            entry.Place, () => law.Create(Read), $"Correct the law of {Names.Quote(entry.Key)}.");
        return new UncertainVariable(entry.KeyAsName(), distribution);
    }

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

    private sealed record Law(string Name, string[] Keys, Func<Parameter, Distribution> Create);
}
