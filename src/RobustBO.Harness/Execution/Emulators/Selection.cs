using RobustBO.Numerics;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>A way to fit an output.</summary>
internal sealed record Method(string Name, Func<double[][], double[], Regressor> Fit);

/// <summary>Chooses a method for an output by five-fold cross-validation.</summary>
internal static class Selection
{
    private const int Folds = 5;
    private const int MostRowsToChooseOn = 5000;
    private const int MostMonomials = 1000;

    // Enough to stop at a simple method that is all but exact.
    private const double Exact = 0.99999;

    /// <returns>The best method's fit to every row, and its Q² = 1 − (held-out squared error)/(variance).</returns>
    public static (string Method, double Q2, Regressor Fit) Best(double[][] z, double[] y, ParallelOptions parallel)
    {
        // Tables are often sorted, and both the folds and the trainers need rows in no order.
        var random = new RandomStream(1, "table rows", 0);
        int[] order = [.. Enumerable.Range(0, y.Length).OrderBy(_ => random.NextBits())];
        (z, y) = ([.. order.Select(row => z[row])], [.. order.Select(row => y[row])]);

        var rows = Math.Min(y.Length, MostRowsToChooseOn);
        var scores = new List<(Method Method, double Q2)>();
        foreach (var method in Methods(z[0].Length, rows).TakeWhile(_ => !scores.Exists(score => score.Q2 >= Exact)))
            scores.Add((method, CrossValidate(method, z[..rows], y[..rows], parallel)));

        var (best, q2) = scores.MaxBy(score => score.Q2);
        return (best.Name, q2, best.Fit(z, y));
    }

    private static IEnumerable<Method> Methods(int inputs, int rows)
    {
        string[] degrees = ["linear", "quadratic", "cubic", "quartic"];
        foreach (var degree in Enumerable.Range(1, degrees.Length))
        {
            if (degree > 1 && PolynomialFit.Size(inputs, degree) > Math.Min(MostMonomials, rows / 2))
                break;
            foreach (var ridge in (double[])[1e-4, 0.05, 3])
                yield return new($"SDCA, {degrees[degree - 1]}", (z, y) => PolynomialFit.Fit(z, y, degree, ridge));
        }

        // A smooth output with no noise, and a rough or noisy one.
        yield return new("SDCA, Fourier features", (z, y) => FourierFit.Fit(z, y, bandwidth: 0.9, ridge: 0.003));
        yield return new("SDCA, Fourier features", (z, y) => FourierFit.Fit(z, y, bandwidth: 1.5, ridge: 0.5));
        yield return new("FastTree", Trainers.BoostedTrees);
    }

    private static double CrossValidate(Method method, double[][] z, double[] y, ParallelOptions parallel)
    {
        var errors = new double[y.Length];
        Parallel.For(0, Folds, parallel, fold =>
        {
            var fit = method.Fit([.. z.Where((_, row) => row % Folds != fold)], [.. y.Where((_, row) => row % Folds != fold)]);
            for (var row = fold; row < y.Length; row += Folds)
                errors[row] = fit.At(z[row]) - y[row];
        });
        var spread = Standardiser.Of(y).Spread;
        return 1 - (errors.Average(error => error * error) / (spread * spread));
    }
}
