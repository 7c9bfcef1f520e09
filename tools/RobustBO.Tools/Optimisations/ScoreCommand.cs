using System.Globalization;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Problems.Scoring;

namespace RobustBO.Tools.Optimisations;

/// <summary>Runs <c>auto</c> on problems whose optimum is known, and scores only the final answers.</summary>
internal static class ScoreCommand
{
    /// <summary>A design is truly feasible up to this many times its α, and good within that regret.</summary>
    private const double Feasible = 1.02, Good = 0.01;

    private const string Usage = """
        usage: RobustBO.Tools optimize FIRST_SEED LAST_SEED [KEY=VALUE...] PROBLEM[:CALLS]...
          KEY    tolerance, calls, or a setting of the variant
          CALLS  a cap, or default for the one that a file without calls gets
        """;

    public static int Run(string[] args)
    {
        if (args is not [var first, var last, _, ..])
        {
            Console.Error.WriteLine(Usage);
            return 2;
        }

        var seeds = Enumerable.Range((int)Number(first), (int)(Number(last) - Number(first)) + 1).ToList();
        var keys = args[2..].Select(text => text.Split('=')).Where(pair => pair.Length == 2).ToDictionary(p => p[0], p => p[1]);
        keys.Remove("calls", out var calls);
        keys.Remove("tolerance", out var tolerance);
        var variant = keys.Aggregate(Variant.Auto, (known, key) => known.With(key.Key, key.Value));
        List<Cell[]> rows = [];
        foreach (var parts in args[2..].Where(text => !text.Contains('=')).Select(text => text.Split(':')))
        {
            var definition = ProblemRegistry.Nearest().Resolve(parts[0], ".");
            var problem = (parts.ElementAtOrDefault(1) ?? calls) switch
            {
                null => definition.Problem,
                "default" => definition.Problem.With(calls: definition.Problem.DefaultCalls),
                var cap => definition.Problem.With(calls: (int)Number(cap)),
            };
            problem = tolerance is null ? problem : problem.WithTolerance(Number(tolerance));
            var assessor = new Assessor(definition, Precision.Fine);
            var runs = seeds.ConvertAll(seed => Score(assessor, new Optimizer(problem, variant, seed)));
            rows.Add(Row(string.Join(':', parts), runs));
        }

        Column[] columns =
        [
            Column.Text("problem"), new("true", "true yes"), new("false", "false yes"), new("feasible", "feasible"),
            new("good", "good"), new("converged", "stopped by itself"), new("calls", "median calls"),
            new("regret", "median regret"), new("any", "whatever the verdict"), new("seconds", "median seconds"),
        ];
        Console.Write(Markdown.Grid(new Table("optimisations", "Optimisations", columns, [.. rows])));
        return 0;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Scored Score(Assessor assessor, Optimizer optimizer)
    {
        var definition = assessor.Definition;
        Task<IReadOnlyList<double>> Call(Request request, CancellationToken stop) => Task.FromResult<IReadOnlyList<double>>(
            [.. definition.Call(request.Function, request.Inputs, stop).Select(outcome => outcome.Value)]);
        var start = Environment.CpuUsage.TotalTime;
        var answer = optimizer.RunCallsAsync(Call).GetAwaiter().GetResult();
        var seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        var (truth, best) = (assessor.Measure([.. answer.X]), definition.Optimum?.Objective ?? double.NaN);
        var regret = definition.Problem.Sign * (truth.Objective.Value - best) / Math.Abs(best);
        var calls = string.Join(" + ", answer.Calls.Values);
        Console.Error.WriteLine(FormattableString.Invariant(
            $"{definition.Name} seed {optimizer.Seed}: {calls} calls, {answer.Stopped}, {answer.Verdict}, ")
            + FormattableString.Invariant($"regret {regret:P2}, gap {answer.OptimalityGap:P2}, {truth.Tightest.Usage:G3} α"));
        return new(answer, truth.IsWithin(Feasible), regret, seconds);
    }

    private static Cell[] Row(string name, List<Scored> runs) =>
    [
        name,
        runs.Count(run => run.Answer.Feasible && run.IsFeasible),
        runs.Count(run => run.Answer.Feasible && !run.IsFeasible),
        runs.Count(run => run.IsFeasible),
        runs.Count(run => run.IsFeasible && run.Regret <= Good),
        runs.Count(run => run.Answer.Stopped == StopReason.Converged),
        Quantile.Median(runs.Select(run => (double)run.Answer.Calls.Values.Sum())),
        Regret(runs, run => run.Answer.Feasible && run.IsFeasible),
        Regret(runs, run => run.IsFeasible),
        Quantile.Median(runs.Select(run => run.Seconds)),
    ];

    // Every other run counts as infinite.
    private static Cell Regret(List<Scored> runs, Func<Scored, bool> counts) =>
        Quantile.Median(runs.Select(run => counts(run) ? run.Regret : double.PositiveInfinity)) is var median
        && double.IsFinite(median)
            ? FormattableString.Invariant($"{100 * median:0.00}%")
            : "none";

    private sealed record Scored(Recommendation Answer, bool IsFeasible, double Regret, double Seconds);
}
