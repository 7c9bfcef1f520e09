namespace RobustBO.Harness.Problems.Scoring;

/// <summary>Every function's values at one design and many samples.</summary>
internal static class FunctionValues
{
    /// <summary>One array for each of the problem's functions, in their order.</summary>
    public static double[][] At(
        ProblemDefinition definition, double[] x, double[] samples, int rows, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var columns = new Dictionary<string, double[]>();
        foreach (var evaluator in definition.Evaluators)
        {
            var outputs = evaluator.Outputs.Count;
            var values = new double[rows * outputs];
            evaluator.EvaluateMany(x, samples, rows, values, cancellation);
            for (var output = 0; output < outputs; output++)
                columns[evaluator.Outputs[output]] = outputs == 1 ? values : Column(values, output, outputs);
        }

        return [.. definition.Problem.Functions.Select(function => columns[function.Name])];
    }

    public static double[][] At(ProblemDefinition definition, double[] x, Draws draws, CancellationToken cancellation) =>
        At(definition, x, draws.At(x), draws.Count, cancellation);

    public static double[] Column(double[] values, int column, int width)
    {
        var result = new double[values.Length / width];
        for (var row = 0; row < result.Length; row++)
            result[row] = values[row * width + column];
        return result;
    }
}
