using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Emulators;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems;

/// <summary>Reads the objective and the constraints of a problem file, and collects the evaluators that compute them.</summary>
/// <param name="folder">The folder that the file's paths start from.</param>
internal sealed class FunctionReader(FormulaScope scope, string folder)
{
    private readonly List<Evaluator> evaluators = [];
    private readonly List<FormulaEvaluator> overModel = [];

    public ProblemFunction Read(string name, TomlValue entry)
    {
        if (entry.Content is not TomlTable table)
        {
            AddFormula(name, entry);
            return new ProblemFunction(name);
        }

        table.Allow("formula", "command", "timeout", "external", "cost");
        var (form, value) = Form(table, "formula", "command", "external");
        if (form == "formula")
            AddFormula(name, value!);
        else if (form == "command")
            evaluators.Add(new CommandEvaluator(name, [name], table, scope, folder));
        else if (value?.AsFlag() == false)
            throw value.Error($"{Names.Quote(name)} is not external, but has no formula or command", "Give it one.");
        else
            evaluators.Add(new ExternalEvaluator(name, entry.Place));
        return new ProblemFunction(name, cost: table.Find("cost")?.AsPositive() ?? 1);
    }

    /// <summary>The evaluators of every function that was read.</summary>
    public IReadOnlyList<Evaluator> Evaluators(TomlTable? model) =>
        model is null ? evaluators : [.. evaluators, new ModelEvaluator(OpenModel(model), overModel)];

    private Evaluator OpenModel(TomlTable model)
    {
        model.Allow("command", "timeout", "emulator", "code", "outputs");
        if (overModel.Count == 0)
            throw new InputException(
                model.Place, "no function uses the outputs of [model]", "Name them in formulas, or remove it.");
        return Form(model, "command", "emulator", "code") switch
        {
            ("command", _) => new CommandEvaluator("model", scope.Outputs, model, scope, folder),
            ("emulator", { } file) => new EmulatorEvaluator(file, scope, folder),
            ("code", { } name) => CodeEvaluator.Read(name, scope),
            _ => throw new InputException(
                model.Place, "[model] does not say what computes it", "Give a command, an emulator or code."),
        };
    }

    /// <summary>Which of the keys the table has, if any.</summary>
    private static (string? Key, TomlValue? Value) Form(TomlTable table, params string[] keys)
    {
        var given = keys.Select(key => (Key: key, Value: table.Find(key))).Where(entry => entry.Value is not null).ToList();
        if (given is [var first, var second, ..])
            throw second.Value!.Error($"'{first.Key}' and '{second.Key}' exclude each other", "Keep one of them.");
        if (table.Find("timeout") is { } timeout && given is not [("command", _)])
            throw timeout.Error("only a command has a time-out", "Remove it, or give a command.");
        return given.FirstOrDefault();
    }

    private void AddFormula(string name, TomlValue text)
    {
        var formula = FormulaParser.Parse(text);
        var evaluator = new FormulaEvaluator(name, formula, scope);
        if (scope.UsesModel(formula))
            overModel.Add(evaluator);
        else
            evaluators.Add(evaluator);
    }
}
