using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using RobustBO.Numerics;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>
/// Ridge regression on random Fourier features, which approximates a Gaussian process at a cost that does not grow with the
/// table. The frequencies are drawn again along the directions in which the last fit varied, so inputs that matter little
/// stop costing accuracy.
/// </summary>
internal static class FourierFit
{
    private const int Rounds = 7;

    /// <param name="z">Standardised inputs.</param>
    /// <param name="y">The standardised output.</param>
    /// <param name="bandwidth">The typical frequency, in radians for each standard deviation of the inputs.</param>
    /// <param name="ridge">The variance of the noise, as a share of the output's.</param>
    public static Waves Fit(double[][] z, double[] y, double bandwidth, double ridge)
    {
        var inputs = z[0].Length;
        var draws = bandwidth * MaternSpectrum(inputs, count: Math.Min(512, 48 * inputs));
        var metric = Matrix<double>.Build.DenseIdentity(inputs) / Math.Sqrt(inputs);

        // The early rounds only have to point the way, which a rough fit does.
        for (var round = 1; round < Rounds; round++)
            metric = Metric(FitAmplitudes(z, y, (metric * draws).ToRowArrays(), Math.Max(ridge, 0.3), passes: 20), z);
        return FitAmplitudes(z, y, (metric * draws).ToRowArrays(), ridge, passes: ridge < 0.1 ? 150 : 40);
    }

    /// <summary>Columns from Student's law with five degrees of freedom, the spectrum of the Matérn 5/2 kernel.</summary>
    private static Matrix<double> MaternSpectrum(int inputs, int count)
    {
        var random = new RandomStream(1, "fourier features", 0);
        double[] Normals(int length) => [.. Enumerable.Range(0, length).Select(_ => random.NextNormal())];

        var columns = Enumerable.Range(0, count).Select(_ =>
            Vector<double>.Build.Dense(Normals(inputs)) / Math.Sqrt(Normals(5).Average(normal => normal * normal)));
        return Matrix<double>.Build.DenseOfColumnVectors(columns.ToList());
    }

    private static Waves FitAmplitudes(double[][] z, double[] y, double[][] frequencies, double ridge, int passes)
    {
        var (inputs, count) = (frequencies.Length, frequencies[0].Length);
        var (waveScale, slopeScale) = (1 / Math.Sqrt(count), 1 / Math.Sqrt(inputs));
        var unfitted = new Waves(0, [], frequencies, new double[count], []);

        float[] Features(double[] row)
        {
            var features = new double[(2 * count) + inputs];
            var angles = features.AsSpan(count, count);
            unfitted.Angles(row, angles);
            TensorPrimitives.Cos(angles, features.AsSpan(0, count));
            TensorPrimitives.Sin(angles, angles);
            TensorPrimitives.Multiply(features, waveScale, features.AsSpan());
            TensorPrimitives.Multiply(row, slopeScale, features.AsSpan(2 * count));
            return Array.ConvertAll(features, feature => (float)feature);
        }

        // a·cos θ + b·sin θ = √(a² + b²)·cos(θ − atan2(b, a)), which halves the cost of a prediction.
        var (bias, weights) = Trainers.Ridge([.. z.Select(Features)], y, ridge, passes);
        var pairs = weights[..count].Zip(weights[count..(2 * count)], (a, b) => (a, b)).ToList();
        return new Waves(
            bias,
            [.. weights[(2 * count)..].Select(weight => weight * slopeScale)],
            frequencies,
            [.. pairs.Select(pair => -Math.Atan2(pair.b, pair.a))],
            [.. pairs.Select(pair => double.Hypot(pair.a, pair.b) * waveScale)]);
    }

    /// <summary>
    /// A unit-norm root of the mean outer product of the gradient, blended with its diagonal so that no input is lost.
    /// </summary>
    private static Matrix<double> Metric(Waves fit, double[][] z)
    {
        var gradients = Matrix<double>.Build.DenseOfRowArrays(z.Take(2000).Select(row => fit.Gradient(row)));
        var outer = gradients.Transpose().ToRowArrays();
        var blended = Matrix<double>.Build.Dense(outer.Length, outer.Length, (i, j) =>
            i == j
                ? TensorPrimitives.SumOfSquares<double>(outer[i]) + 1e-12
                : 0.7 * TensorPrimitives.Dot<double>(outer[i], outer[j]));
        return (blended / blended.Trace()).Cholesky().Factor;
    }
}
