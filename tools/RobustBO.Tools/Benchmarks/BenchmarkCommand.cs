using System.Globalization;
using RobustBO.Harness.Files;

namespace RobustBO.Tools.Benchmarks;

/// <summary>The in-process half of tools/benchmark.py. It prints one line of figures.</summary>
internal static class BenchmarkCommand
{
    public static int Run(string[] arguments)
    {
        static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);
        var figures = arguments switch
        {
            ["dense", var n] => AlgebraBenchmark.Dense(Whole(n)),
            ["process", var training, var test, var nugget] =>
                AlgebraBenchmark.FitAndPredict(training, test, double.Parse(nugget, CultureInfo.InvariantCulture)),
            ["decision", var calls, var inputs, var constraints] =>
                DecisionBenchmark.Seconds(Whole(calls), Whole(inputs), Whole(constraints)),
            ["twin"] => StepBenchmark.AgainstTwin(),
            ["step", var variant, var points, var samples, var constraints] =>
                StepBenchmark.AtSize(variant, Whole(points), Whole(samples), Whole(constraints)),
            _ => null,
        };
        if (figures is null)
        {
            Console.Error.WriteLine("Run tools/benchmark.py, which calls this command.");
            return 2;
        }

        Console.WriteLine(string.Join(' ', figures.Select(figure => Numbers.Exact(figure))));
        return 0;
    }
}
