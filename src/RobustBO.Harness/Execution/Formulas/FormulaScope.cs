namespace RobustBO.Harness.Execution.Formulas;

/// <summary>
/// The names that a problem's formulas may use: its variables, its simulators' outputs and its <c>[let]</c> definitions.
/// </summary>
internal sealed class FormulaScope
{
    private readonly IReadOnlyDictionary<string, ParsedFormula> definitions;
    private readonly HashSet<string> variables;

    public FormulaScope(
        IReadOnlyList<string> design,
        IReadOnlyList<string> uncertain,
        IReadOnlyList<string> outputs,
        IReadOnlyDictionary<string, ParsedFormula> definitions,
        IEnumerable<VectorOutput>? vectors = null,
        CatalogueNames? tables = null)
    {
        Tables = tables ?? CatalogueNames.None;
        (Design, Uncertain, this.definitions) = (design, uncertain, definitions);
        Vectors = (vectors ?? []).ToDictionary(vector => vector.Name);
        Outputs = [.. outputs.SelectMany(name => Vectors.GetValueOrDefault(name)?.Elements ?? [name])];
        variables = [.. design, .. Tables.Columns.Keys, .. uncertain, .. outputs];

        // A definition that nothing uses is checked too.
        var sound = new OrderedDictionary<string, ParsedFormula>();
        foreach (var formula in definitions.Values)
            Collect(formula, sound, [], []);
    }

    public IReadOnlyList<string> Design { get; }

    public CatalogueNames Tables { get; }

    public IReadOnlyList<string> Uncertain { get; }

    /// <summary>With each element of a vector as one.</summary>
    public IReadOnlyList<string> Outputs { get; }

    public IReadOnlyDictionary<string, VectorOutput> Vectors { get; }

    /// <summary>The names under <c>[let]</c>.</summary>
    public IEnumerable<string> Defined => definitions.Keys;

    public bool UsesModel(ParsedFormula formula) => Inline(formula).Uses.Any(Outputs.Contains);

    /// <summary>The <c>[let]</c> definition of that name, if there is one.</summary>
    public ParsedFormula? Find(string name) => definitions.GetValueOrDefault(name);

    /// <summary>
    /// The formula with the definitions that it needs, but for those whose values will be <paramref name="given"/>.
    /// </summary>
    public InlinedFormula Inline(ParsedFormula formula, params IReadOnlyCollection<string> given)
    {
        var needed = new OrderedDictionary<string, ParsedFormula>();
        Collect(formula, needed, [], given);
        return new InlinedFormula(formula, needed).Over(Vectors);
    }

    private void Collect(
        ParsedFormula formula, OrderedDictionary<string, ParsedFormula> needed, HashSet<string> unfinished,
        IReadOnlyCollection<string> given)
    {
        foreach (var name in formula.Variables)
        {
            Tables.RequireNumber(name, formula.Place);
            if (variables.Contains(name) || needed.ContainsKey(name) || given.Contains(name))
                continue;
            if (!definitions.TryGetValue(name, out var definition))
            {
                throw Tables.Unknown(name, formula.Place)
                    ?? InputException.Unknown(formula.Place, "variable", name, [.. variables, .. definitions.Keys, "pi"]);
            }

            if (!unfinished.Add(name))
                throw new InputException(
                    definition.Place, $"{Names.Quote(name)} is defined in terms of itself", "Break the circle.");

            Collect(definition, needed, unfinished, given);
            needed.Add(name, definition);
        }
    }
}
