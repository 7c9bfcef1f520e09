using static System.Linq.Enumerable;

namespace RobustBO.Tools.Benchmarks;

/// <summary>One decision of auto, for a simulator that gives the objective and each constraint.</summary>
internal static class DecisionBenchmark
{
    /// <summary>The mean and the longest CPU seconds of ten decisions after that many calls, once the code is compiled.</summary>
    public static double[] Seconds(int calls, int size, int constraints)
    {
        var design = Range(1, size - (2 * size / 5)).Select(i => new DesignVariable($"x{i}", 1, 3)).ToList();
        var uncertain = Range(1, 2 * size / 5)
            .Select(i => new UncertainVariable($"u{i}", Distribution.Lognormal(1, 0.1))).ToList();
        string[] inputs = [.. design.Select(variable => variable.Name), .. uncertain.Select(variable => variable.Name)];
        var problem = Problem.Of(
            "decision", design, uncertain,
            [new ProblemSimulator("model", inputs, [.. Range(0, constraints + 1).Select(k => $"y{k}")])],
            Excess(ProblemFunction.ObjectiveName, "y0", 0),
            [.. Range(1, constraints).Select(k => Excess($"g{k}", $"y{k}", 2.2))])
            .With(initial: calls - 5, calls: 10 * calls).WithTolerance(0);
        var optimizer = new Optimizer(problem, Variant.Auto, 1);

        double Decide()
        {
            var before = Environment.CpuUsage.TotalTime;
            var requests = optimizer.Ask();
            if (requests.Count == 0)
                throw new InvalidOperationException("The run has ended, so there is no decision to time.");
            var spent = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
            foreach (var request in requests)
                optimizer.Tell(request, [.. Range(0, constraints + 1).Select(k => Output(k, request.Inputs))]);
            return spent;
        }

        while (optimizer.Evaluations.Count < calls)
            Decide();
        var times = Range(0, 10).Select(_ => Decide()).ToList();
        return [times.Average(), times.Max()];
    }

    private static double Output(int k, IReadOnlyList<double> v)
    {
        var mixed = v.Select((value, i) => Math.Sin(1 + i + (3 * k)) * Math.Log(value)).Sum();
        return Math.Exp(0.4 * mixed) + (0.1 * Math.Sin(2 * v[k % v.Count] * v[^(1 + (k % 2))])) + (1 / v[(k + 1) % v.Count]);
    }

    private static ProblemFunction Excess(string name, string output, double limit) =>
        new(name) { Formula = new([output], values => values[0] - limit) };
}
