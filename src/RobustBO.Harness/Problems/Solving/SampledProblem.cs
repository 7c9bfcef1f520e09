using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>
/// The problem on a fixed sample, over the unit box, in a form that a gradient method can solve. The chance constraint becomes
/// excess(x) ≤ 0, where the excess is the 1 − α quantile over u of the largest scaled constraint.
/// </summary>
/// <param name="Scales">A typical change of each function, which makes them comparable.</param>
/// <param name="Softness">The width over which the largest of several constraints is rounded off.</param>
internal sealed record SampledProblem(Truth Truth, double[] Scales, double Softness)
{
    // Worse than any finite violation that matters.
    private const double Failure = 1e9;
    private const double DifferenceStep = 1e-7;

    // The quantile is a weighted mean of the order statistics within this share of α on either side.
    private const double BandWidth = 0.15;

    private ScoringSample Sample => Truth.Sample;

    private double Alpha => Truth.Definition.Problem.Alpha;

    /// <summary>The objective's sample is the first block, since a smooth mean converges much faster than a quantile.</summary>
    public (double Value, double Excess) Rate(double[] unit)
    {
        var worst = WorstOfAll(unit);
        return (Value(unit), Band(worst).Sum(entry => entry.Weight * worst[entry.Row]));
    }

    /// <summary>With gradients. That of the excess needs only the few samples near the quantile.</summary>
    public Minimizer.Evaluation Evaluate(double[] unit, double offset)
    {
        var band = Band(WorstOfAll(unit));
        double[] samples = [.. band.SelectMany(entry => Sample.Row(entry.Row))];
        double Excess(double[] point) => Worst(point, samples, band.Length).Select((worst, i) => band[i].Weight * worst).Sum();

        var (value, excess) = (Value(unit), Excess(unit));
        return new Minimizer.Evaluation(value, Gradient(Value, unit, value), excess + offset, Gradient(Excess, unit, excess));
    }

    /// <summary>
    /// Unsmoothed quantiles at several probabilities of failure. A design is feasible when that at α is at most 0.
    /// </summary>
    public double[] Quantiles(double[] unit, params double[] alphas)
    {
        var worst = WorstOfAll(unit);
        int[] ranks = [.. alphas.Select(alpha => Math.Min(worst.Length - 1, (int)(alpha * worst.Length)))];
        var order = Ranking.largest(ranks.Max() + 1, worst);
        return [.. ranks.Select(rank => worst[order[rank]])];
    }

    /// <summary>How much each function varies with u and over small moves from a design.</summary>
    public static double[] ScalesNear(Truth truth, double[] unit, double reach)
    {
        var random = new RandomStream(0, "solve scales", 0);
        var rows = Math.Min(16, truth.Sample.Size);
        var samples = truth.Sample.Block(0)[..(rows * truth.Sample.Width)];
        double Move(double t) => Math.Clamp(t + reach * (2 * random.NextUniform() - 1), 0, 1);
        var probes = Enumerable.Range(0, 32)
            .Select(_ => truth.Definition.DesignAt(unit.Select(Move)))
            .Select(x => FunctionValues.At(truth.Definition, x, samples, rows, truth.Cancellation))
            .ToList();
        return [.. probes[0].Select((_, function) => Spread(probes.SelectMany(probe => probe[function])))];
    }

    // The interquartile range, or failing that anything of the right magnitude.
    private static double Spread(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).DefaultIfEmpty(0).Order()];
        var interquartile = sorted[3 * sorted.Length / 4] - sorted[sorted.Length / 4];
        return Array.Find([interquartile, sorted[^1] - sorted[0], Math.Abs(sorted[0]), 1], spread => spread > 0);
    }

    private double Value(double[] unit)
    {
        var (definition, rows) = (Truth.Definition, Sample.RowsIn(0));
        var (evaluator, output) = definition.Locate(ProblemFunction.ObjectiveName);
        var values = new double[rows * evaluator.Outputs.Count];
        evaluator.EvaluateMany(definition.DesignAt(unit), Sample.Block(0), rows, values, Truth.Cancellation);
        return definition.Sign * FunctionValues.Mean(values.Where((_, i) => i % evaluator.Outputs.Count == output)) / Scales[0];
    }

    private double[] WorstOfAll(double[] unit)
    {
        var worst = new double[Sample.Size];
        Numerics.Workers.For(Truth.Threads, Sample.Blocks, block =>
            Worst(unit, Sample.Block(block), Sample.RowsIn(block)).CopyTo(worst, block * ScoringSample.BlockSize));
        return worst;
    }

    private double[] Worst(double[] unit, double[] samples, int rows)
    {
        var values = FunctionValues.At(Truth.Definition, Truth.Definition.DesignAt(unit), samples, rows, Truth.Cancellation);
        var worst = new double[rows];
        for (var row = 0; row < rows; row++)
        {
            var (largest, finite) = (values.Length == 1 ? -1 : -Failure, double.IsFinite(values[0][row]));
            for (var function = 1; function < values.Length; function++)
            {
                finite &= double.IsFinite(values[function][row]);
                largest = SoftMax(largest, values[function][row] / Scales[function]);
            }

            worst[row] = finite ? largest : Failure;
        }

        return worst;
    }

    // The larger of two, with a parabola in place of the corner.
    private double SoftMax(double a, double b) => Softness - Math.Abs(a - b) is var overlap and > 0
        ? (a > b ? a : b) + overlap * overlap / (4 * Softness)
        : a > b ? a : b;

    // The rows near the quantile, with triangular weights that sum to 1.
    private (int Row, double Weight)[] Band(double[] worst)
    {
        var centre = Math.Clamp(Alpha * worst.Length - 0.5, 0, worst.Length - 1);
        var halfWidth = 1 + BandWidth * Math.Min(centre, worst.Length - 1 - centre);
        var band = Ranking.largest(Math.Min(worst.Length, (int)(centre + halfWidth) + 1), worst)
            .Select((row, rank) => (Row: row, Weight: halfWidth - Math.Abs(rank - centre)))
            .Where(entry => entry.Weight > 0)
            .ToList();
        var total = band.Sum(entry => entry.Weight);
        return [.. band.Select(entry => (entry.Row, entry.Weight / total))];
    }

    private double[] Gradient(Func<double[], double> function, double[] unit, double value)
    {
        var gradient = new double[unit.Length];
        Numerics.Workers.For(Truth.Threads, unit.Length, i =>
        {
            var (moved, step) = (unit.ToArray(), unit[i] + DifferenceStep > 1 ? -DifferenceStep : DifferenceStep);
            moved[i] += step;
            gradient[i] = (function(moved) - value) / step;
        });
        return gradient;
    }
}
