namespace RobustBO.Harness.Execution.Emulators;

/// <summary>Ridge regression on all monomials up to a degree.</summary>
internal static class PolynomialFit
{
    /// <summary>How many monomials there are: (inputs + degree) choose degree.</summary>
    public static double Size(int inputs, int degree) => MathNet.Numerics.SpecialFunctions.Binomial(inputs + degree, degree);

    public static Polynomial Fit(double[][] z, double[] y, int degree, double ridge)
    {
        int[][] terms = [.. Enumerable.Range(1, degree).SelectMany(order => Monomials(z[0].Length, order))];
        var columns = terms.Select(term => Standardiser.Of([.. z.Select(row => Polynomial.Monomial(term, row))])).ToArray();
        var norm = Math.Sqrt(terms.Length);
        List<float[]> features =
        [
            .. z.Select(row =>
                terms.Select((term, k) => (float)(columns[k].Standardise(Polynomial.Monomial(term, row)) / norm)).ToArray()),
        ];

        var (bias, weights) = Trainers.Ridge(features, y, ridge, passes: 100);
        double[] coefficients = [.. weights.Select((weight, k) => weight / (norm * columns[k].Spread))];
        var constant = bias - coefficients.Select((coefficient, k) => coefficient * columns[k].Centre).Sum();
        return new Polynomial([[], .. terms], [constant, .. coefficients]);
    }

    private static IEnumerable<int[]> Monomials(int inputs, int order) => order == 0
        ? [[]]
        : Monomials(inputs, order - 1).SelectMany(term =>
            Enumerable.Range(0, inputs).Skip(term.LastOrDefault()).Select(input => (int[])[.. term, input]));
}
