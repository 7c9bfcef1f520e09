namespace RobustBO.Harness.Execution.Formulas;

/// <summary>A formula with the <c>[let]</c> definitions that it needs, and nothing else of its file.</summary>
/// <param name="Definitions">Each comes after those that it needs itself.</param>
internal sealed record InlinedFormula(ParsedFormula Body, IReadOnlyList<KeyValuePair<string, ParsedFormula>> Definitions)
{
    /// <summary>The names whose values it must be given.</summary>
    public IReadOnlyList<string> Uses { get; private init; } =
    [
        .. Definitions.Select(definition => definition.Value).Append(Body).SelectMany(part => part.Variables)
            .Except(Definitions.Select(definition => definition.Key)),
    ];

    private VectorFormula? OfVectors { get; init; }

    public string Text =>
        Body.Text.Trim()
            + string.Concat(Definitions.Select(definition => $"; {definition.Key} = {definition.Value.Text.Trim()}"));

    /// <summary>The same where those outputs are vectors, whose elements it then uses.</summary>
    public InlinedFormula Over(IReadOnlyDictionary<string, VectorOutput> vectors)
    {
        var steps = Definitions.Select(definition => definition.Value).Append(Body).SelectMany(part => part.Instructions);
        if (!Uses.Any(vectors.ContainsKey) && !steps.OfType<Instruction.Reduce>().Any())
            return this;
        var lowered = new VectorFormula(this, vectors);
        return this with { OfVectors = lowered, Uses = lowered.Uses };
    }

    /// <summary>As the library takes it. It is compiled when first computed.</summary>
    public Formula ToFormula()
    {
        var compiled = new Lazy<ColumnFunction>(() => OfVectors?.Compile() ?? FormulaCompiler.ForColumns(this));
        return new Formula(Uses, (columns, count, result) => compiled.Value(columns, count, result), Text);
    }
}
