namespace RobustBO.Harness.Execution;

/// <summary>Stands for a function or a simulator that the user evaluates and reports with <c>tell</c>.</summary>
internal sealed class ExternalEvaluator(string name, string place, IReadOnlyList<string>? outputs = null)
    : Evaluator(outputs ?? [name])
{
    public override string Description => "external";

    public override bool IsCheap => false;

    /// <summary>Why a command that must evaluate the function cannot go on.</summary>
    public InputException Refusal => new(
        place,
        $"{Names.Quote(name)} is external, so it cannot be evaluated from here",
        "Give it a formula or a command, or use 'robustbo ask' and 'robustbo tell'.");

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation) =>
        throw Refusal;
}
