namespace RobustBO.Harness.Execution;

/// <summary>A function that a library user gave as a lambda. Only its values at the fingerprint's probes identify it.</summary>
internal sealed class DelegateEvaluator(string function, Simulator simulator, bool isCheap) : Evaluator([function])
{
    public override string Description => "delegate";

    public override bool IsCheap => isCheap;

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        try
        {
            values[0] = simulator(x, u);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new EvaluationException(error.Message, error);
        }
    }
}
