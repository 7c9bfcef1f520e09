namespace RobustBO.Harness.Execution.Formulas;

/// <summary>
/// The names that a problem's formulas may use: its variables, its model's outputs and its <c>[let]</c> definitions.
/// </summary>
internal sealed class FormulaScope
{
    private readonly IReadOnlyDictionary<string, Formula> definitions;
    private readonly HashSet<string> variables;

    public FormulaScope(
        IReadOnlyList<string> design,
        IReadOnlyList<string> uncertain,
        IReadOnlyList<string> outputs,
        IReadOnlyDictionary<string, Formula> definitions)
    {
        (Design, Uncertain, Outputs, this.definitions) = (design, uncertain, outputs, definitions);
        variables = [.. design, .. uncertain, .. outputs];

        // A definition that nothing uses is checked too.
        var sound = new OrderedDictionary<string, Formula>();
        foreach (var formula in definitions.Values)
            Collect(formula, sound, []);
    }

    public IReadOnlyList<string> Design { get; }

    public IReadOnlyList<string> Uncertain { get; }

    public IReadOnlyList<string> Outputs { get; }

    public bool UsesModel(Formula formula) => DefinitionsFor(formula).Select(definition => definition.Value).Append(formula)
        .Any(part => part.Variables.Any(Outputs.Contains));

    /// <summary>The definitions that a formula needs, each after those that it needs itself.</summary>
    public IReadOnlyList<KeyValuePair<string, Formula>> DefinitionsFor(Formula formula)
    {
        var needed = new OrderedDictionary<string, Formula>();
        Collect(formula, needed, []);
        return needed;
    }

    private void Collect(Formula formula, OrderedDictionary<string, Formula> needed, HashSet<string> unfinished)
    {
        foreach (var name in formula.Variables)
        {
            if (variables.Contains(name) || needed.ContainsKey(name))
                continue;
            if (!definitions.TryGetValue(name, out var definition))
                throw InputException.Unknown(formula.Place, "variable", name, [.. variables, .. definitions.Keys, "pi"]);
            if (!unfinished.Add(name))
                throw new InputException(
                    definition.Place, $"{Names.Quote(name)} is defined in terms of itself", "Break the circle.");

            Collect(definition, needed, unfinished);
            needed.Add(name, definition);
        }
    }
}
