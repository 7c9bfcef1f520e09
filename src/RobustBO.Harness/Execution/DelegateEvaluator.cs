namespace RobustBO.Harness.Execution;

/// <summary>A simulator that a library user gave as a lambda. Only its values at the fingerprint's probes identify it.</summary>
internal sealed class DelegateEvaluator(IReadOnlyList<string> outputs, SimulatorCall call) : Evaluator(outputs)
{
    public override string Description => "delegate";

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        try
        {
            Span<double> inputs = stackalloc double[x.Length + u.Length];
            x.CopyTo(inputs);
            u.CopyTo(inputs[x.Length..]);
            values.Fill(double.NaN);
            call(inputs, values);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new EvaluationException(error.Message, error);
        }
    }
}
