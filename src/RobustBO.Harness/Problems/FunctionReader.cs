using RobustBO.Harness.Problems.Formulas;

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

        table.Allow("formula", "external", "cost");
        if (table.Find("formula") is { } formula)
            AddFormula(name, formula);
        else
            evaluators.Add(new ExternalEvaluator(name, entry.Place));
        return new ProblemFunction(name, cost: table.Find("cost")?.AsPositive() ?? 1);
    }

    /// <summary>The evaluators of every function that was read.</summary>
    public IReadOnlyList<Evaluator> Evaluators(TomlTable? model) =>
        model is null ? evaluators : [.. evaluators, new ModelEvaluator(OpenModel(model), overModel)];

    private Evaluator OpenModel(TomlTable model) => throw new InputException(model.Place, $"{folder} has no such model", "Remove it.");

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
