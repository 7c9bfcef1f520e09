using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads the objective or a constraint of a problem file.</summary>
/// <param name="folder">The folder that the file's paths start from.</param>
internal sealed class FunctionReader(ProblemFormat format, FormulaScope scope, string folder)
{
    public (ProblemFunction Declared, Evaluator Evaluator) Objective(TomlValue? entry) => entry is null
        ? (ProblemFunction.NoObjective, new DelegateEvaluator([ProblemFunction.ObjectiveName], (_, value) => value.Clear()))
        : Read(ProblemFunction.ObjectiveName, entry, ["quantile", "sds", "unit"], FormulaParser.Parse);

    public (ProblemFunction Declared, Evaluator Evaluator) Constraint(TomlValue entry) =>
        Read(entry.KeyAsName(), entry, ["alpha", "beta"], format.IsFirst ? FormulaParser.Parse : FormulaParser.ParseLimit);

    private (ProblemFunction, Evaluator) Read(
        string name, TomlValue entry, string[] ownKeys, Func<TomlValue, ParsedFormula> parse)
    {
        var table = entry.Content as TomlTable ?? new TomlTable(entry.Place);
        format.Allow(table, ["formula", .. SimulatorReader.CallKeys, "cost"], [.. ownKeys, .. SimulatorReader.DeckKeys]);
        var (form, value) = entry.Content is TomlTable
            ? SimulatorReader.Form(table, "formula", "command", "external")
            : ("formula", entry);
        if (form == "formula" && (table.Find("failures") ?? table.Find("noise")) is { } habit)
            throw habit.Error($"a formula has no {Names.Quote(habit.Key)}", "Put the key beside the command that it is about.");

        var formula = form == "formula" ? parse(value!) : null;
        Evaluator evaluator = form switch
        {
            "formula" => new FormulaEvaluator(name, formula!, scope),
            "command" => new CommandEvaluator(name, [name], table, scope, folder, fillsCommand: !format.IsFirst),
            _ when value?.AsFlag() == false =>
                throw value.Error($"{Names.Quote(name)} is not external, but has no formula or command", "Give it one."),
            _ => new ExternalEvaluator(name, entry.Place),
        };

        var (statistic, size) = table.OneOf("quantile", "sds");
        var cost = table.Find("cost")?.AsPositive() ?? 1;
        var declared = InputException.At(size?.Place ?? entry.Place, () => new ProblemFunction(name, cost: cost)
        {
            Formula = formula is null ? null : scope.Inline(formula).ToFormula(),
            Unit = table.Find("unit")?.AsName(),
            Alpha = format.Target(table),
            Quantile = statistic == "quantile" ? size!.AsNumber() : null,
            Sds = statistic == "sds" ? size!.AsPositive() : null,
            IgnoreFailures = SimulatorReader.IgnoresFailures(table),
            MeasurementNoise = SimulatorReader.HasMeasurementNoise(table),
        });
        return (declared, evaluator);
    }
}
