namespace RobustBO.Harness.Execution.Formulas;

/// <summary>A function given by a formula. Its names are checked at once; it is compiled when first evaluated.</summary>
internal sealed class FormulaEvaluator : Evaluator
{
    private readonly Lazy<CompiledFormula> compiled;

    public FormulaEvaluator(string function, ParsedFormula formula, FormulaScope scope)
        : base([function])
    {
        var inlined = scope.Inline(formula);
        Description = inlined.Text;
        compiled = new(() => FormulaCompiler.ForRows(
            inlined, scope.Design, scope.UsesModel(formula) ? [.. scope.Uncertain, .. scope.Outputs] : scope.Uncertain));
    }

    public override string Description { get; }

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        var value = new double[1];
        compiled.Value(x.ToArray(), u.ToArray(), 1, value);
        values[0] = value[0];
    }

    public override void EvaluateMany(double[] x, double[] samples, int count, double[] values, CancellationToken cancellation) =>
        compiled.Value(x, samples, count, values);
}
