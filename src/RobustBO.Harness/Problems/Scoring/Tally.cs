using System.Buffers;
using System.Runtime.CompilerServices;
using static RobustBO.Harness.Problems.Scoring.ScoringSample;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// What the true functions gave at one design, summed for each replicate. Any value that is not finite is a failure.
/// </summary>
internal sealed class Tally
{
    private readonly double[] draws = new double[Replicates];
    private readonly double[] successes = new double[Replicates];
    private readonly double[] objectiveSums = new double[Replicates];
    private readonly double[] objectiveCounts = new double[Replicates];

    public int Samples { get; private set; }

    /// <summary>The mean over the samples where the objective is finite; NaN if there are none.</summary>
    public Measurement Objective => Ratio(objectiveSums, objectiveCounts);

    public Measurement Reliability => Ratio(successes, draws);

    public static Tally OfBlock(
        ProblemDefinition definition, double[] x, double[] samples, int rows, CancellationToken cancellation)
    {
        var tally = new Tally { Samples = rows };
        Span<bool> fails = stackalloc bool[rows];
        foreach (var evaluator in definition.Evaluators)
        {
            var outputs = evaluator.Outputs.Count;
            var values = ArrayPool<double>.Shared.Rent(rows * outputs);
            evaluator.EvaluateMany(x, samples, rows, values, cancellation);
            for (var output = 0; output < outputs; output++)
            {
                if (evaluator.Outputs[output] == ProblemFunction.ObjectiveName)
                    tally.AddObjective(values.AsSpan(output), outputs, fails);
                else
                    MarkViolations(values.AsSpan(output), outputs, fails);
            }

            ArrayPool<double>.Shared.Return(values);
        }

        tally.CountSuccesses(fails);
        return tally;
    }

    public void Add(Tally other)
    {
        Samples += other.Samples;
        for (var replicate = 0; replicate < Replicates; replicate++)
        {
            draws[replicate] += other.draws[replicate];
            successes[replicate] += other.successes[replicate];
            objectiveSums[replicate] += other.objectiveSums[replicate];
            objectiveCounts[replicate] += other.objectiveCounts[replicate];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddObjective(ReadOnlySpan<double> values, int stride, Span<bool> fails)
    {
        for (var row = 0; row < fails.Length; row++)
        {
            var value = values[row * stride];
            if (double.IsFinite(value))
            {
                objectiveSums[row % Replicates] += value;
                objectiveCounts[row % Replicates]++;
            }
            else
            {
                fails[row] = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkViolations(ReadOnlySpan<double> values, int stride, Span<bool> fails)
    {
        for (var row = 0; row < fails.Length; row++)
            fails[row] |= values[row * stride] > 0 | !double.IsFinite(values[row * stride]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountSuccesses(ReadOnlySpan<bool> fails)
    {
        for (var row = 0; row < fails.Length; row++)
        {
            draws[row % Replicates]++;
            successes[row % Replicates] += fails[row] ? 0 : 1;
        }
    }

    private static Measurement Ratio(double[] sums, double[] counts)
    {
        var mean = sums.Sum() / counts.Sum();
        var (squares, replicates) = (0.0, 0);
        for (var replicate = 0; replicate < Replicates; replicate++)
        {
            if (counts[replicate] > 0)
            {
                squares += Math.Pow(sums[replicate] / counts[replicate] - mean, 2);
                replicates++;
            }
        }

        return new Measurement(mean, replicates < 2 ? 0 : Math.Sqrt(squares / (replicates * (replicates - 1))));
    }
}
