namespace RobustBO.Harness.Execution;

/// <summary>A function's value, or NaN and the reason why there is none.</summary>
internal readonly record struct Outcome(double Value, string? Error = null)
{
    public static Outcome Of(double value) => double.IsFinite(value) ? new(value) : new(double.NaN, "the value is not finite");
}

/// <summary>Computes one or more of a problem's functions in one call. It may be called from several threads at once.</summary>
/// <param name="outputs">The names of the functions that it computes, in the order of its values.</param>
internal abstract class Evaluator(IReadOnlyList<string> outputs)
{
    public IReadOnlyList<string> Outputs => outputs;

    /// <summary>What it computes, in words that change only when that does. Part of the fingerprint.</summary>
    public abstract string Description { get; }

    /// <summary>The description without what cannot change a value, such as a time-out.</summary>
    public virtual string Definition => Description;

    /// <summary>The full paths of the files that it depends on. Their contents are part of the fingerprint.</summary>
    public virtual IEnumerable<string> Files => [];

    /// <summary>Whether millions of calls are affordable, as scoring and solving need.</summary>
    public virtual bool IsCheap => true;

    /// <summary>How often a failed call is to be tried again. That is for the caller to do, since each try is charged.</summary>
    public virtual int Retries => 0;

    /// <summary>What users are shown for one of its outputs.</summary>
    public virtual string Describe(int output) => Description;

    /// <summary>Writes a value for each output. One that is not finite is a failed evaluation.</summary>
    /// <exception cref="EvaluationException">The call failed as a whole.</exception>
    public abstract void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation);

    /// <summary>One call, with each output's value or the reason why it has none.</summary>
    public virtual Outcome[] Call(IEnumerable<double> x, IEnumerable<double> u, CancellationToken cancellation)
    {
        var values = new double[Outputs.Count];
        try
        {
            Evaluate([.. x], [.. u], values, cancellation);
        }
        catch (EvaluationException error)
        {
            return [.. values.Select(_ => new Outcome(double.NaN, error.Message))];
        }

        return Array.ConvertAll(values, Outcome.Of);
    }

    /// <summary>
    /// Evaluates one design at many samples. Samples and values are stored row by row; a failed call gives NaN.
    /// </summary>
    public virtual void EvaluateMany(double[] x, double[] samples, int count, double[] values, CancellationToken cancellation)
    {
        var width = samples.Length / count;
        for (var row = 0; row < count; row++)
        {
            var rowValues = values.AsSpan(row * Outputs.Count, Outputs.Count);
            try
            {
                Evaluate(x, samples.AsSpan(row * width, width), rowValues, cancellation);
            }
            catch (EvaluationException)
            {
                rowValues.Fill(double.NaN);
            }
        }
    }
}

/// <summary>A call of a simulator that gave no values. It is recorded and charged, and the run goes on.</summary>
internal sealed class EvaluationException(string reason, Exception? inner = null) : Exception(reason, inner);
