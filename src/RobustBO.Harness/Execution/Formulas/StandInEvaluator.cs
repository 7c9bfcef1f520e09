namespace RobustBO.Harness.Execution.Formulas;

/// <summary>Formulas that stand in for a simulator in a benchmark. Scoring may use them; no optimiser may reach them.</summary>
/// <param name="formulas">One for each output, whose columns are the simulator's inputs.</param>
/// <param name="texts">What each declared output is, as NAME = FORMULA.</param>
internal sealed class StandInEvaluator(
    IReadOnlyList<string> outputs, IReadOnlyList<BoundFormula> formulas, IReadOnlyList<string> texts) : Evaluator(outputs)
{
    public IReadOnlyList<BoundFormula> Formulas => formulas;

    public override string Description => $"stand-in {string.Join(" | ", texts)}";

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        double[] inputs = [.. x, .. u];
        for (var output = 0; output < formulas.Count; output++)
            values[output] = formulas[output].At(inputs);
    }
}
