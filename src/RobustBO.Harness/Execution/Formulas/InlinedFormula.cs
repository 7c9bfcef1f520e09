namespace RobustBO.Harness.Execution.Formulas;

/// <summary>A formula with the <c>[let]</c> definitions that it needs, and nothing else of its file.</summary>
/// <param name="Definitions">Each comes after those that it needs itself.</param>
internal sealed record InlinedFormula(ParsedFormula Body, IReadOnlyList<KeyValuePair<string, ParsedFormula>> Definitions)
{
    /// <summary>The names whose values it must be given.</summary>
    public IReadOnlyList<string> Uses { get; } =
    [
        .. Definitions.Select(definition => definition.Value).Append(Body).SelectMany(part => part.Variables)
            .Except(Definitions.Select(definition => definition.Key)),
    ];

    public string Text =>
        Body.Text.Trim()
            + string.Concat(Definitions.Select(definition => $"; {definition.Key} = {definition.Value.Text.Trim()}"));

    /// <summary>As the library takes it. It is compiled when first computed.</summary>
    public Formula ToFormula()
    {
        var compiled = new Lazy<ColumnFunction>(() => FormulaCompiler.ForColumns(this));
        return new Formula(Uses, (columns, count, result) => compiled.Value(columns, count, result), Text);
    }
}
