using System.Diagnostics;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>One run of a study, in memory. It scores the answer after every step.</summary>
/// <param name="sample">Shared by the problem's runs; null leaves the true columns null.</param>
internal sealed class SingleRun(ProblemDefinition definition, Algorithm algorithm, int seed, ScoringSample? sample) : IRun
{
    // The budget does not count a constrained problem's objective, so an algorithm could ask for it without end.
    private const int MostEvaluationsPerUnitOfBudget = 100;

    private readonly RunRecorder recorder = new(definition, new RunKey(definition.Name, algorithm.Name, seed));
    private readonly Stopwatch evaluating = new();
    private readonly Stopwatch scoring = new();
    private IOptimizer? optimizer;
    private RunScorer? scorer;
    private IReadOnlyList<Request> requests = [];
    private Recommendation? answer;
    private CancellationToken cancellation;

    public int Threads { get; init; } = 1;

    /// <summary>Told after each step what share of the budget is spent.</summary>
    public Action<double>? Advanced { get; init; }

    /// <summary>The time that each stage has taken.</summary>
    public IEnumerable<KeyValuePair<string, TimeSpan>> Timings =>
    [
        .. (optimizer as Optimizer)?.Timings.AsEnumerable() ?? [],
        new("evaluation", evaluating.Elapsed),
        new("scoring", scoring.Elapsed),
    ];

    /// <summary>A fault of the algorithm gives a failed run. Bad input and cancellation are thrown.</summary>
    public RunTrace Execute(CancellationToken cancellation = default)
    {
        this.cancellation = cancellation;
        var clock = Stopwatch.StartNew();
        try
        {
            optimizer = algorithm.Create(definition.Problem, seed, Threads);
            scorer = sample is null ? null : new RunScorer(new Truth(definition, sample, Threads, cancellation));
            requests = [.. optimizer.Ask()];
            if (requests.Count == 0)
                throw new InvalidOperationException("The algorithm asked for no evaluation.");
            Driver.Run(this, jobs: 1, cancellation);
            return recorder.Succeeded(answer!, clock.Elapsed.TotalSeconds);
        }
        catch (Exception error) when (error is not InputException)
        {
            cancellation.ThrowIfCancellationRequested();
            return recorder.Failed(error, clock.Elapsed.TotalSeconds);
        }
    }

    // The algorithm is told only the output that it asked for, so that every variant pays for what it learns.
    IEnumerable<Call> IRun.Calls() => requests.Select(request =>
        Call.Of(request, _ => Task.FromResult(Evaluate(request)), value => optimizer!.Tell(request, value)));

    bool IRun.Step()
    {
        // The incumbent comes before the next question, which reuses the models behind it.
        var step = requests[^1].Step;
        answer = optimizer!.Incumbent();
        requests = [.. NextRequests(optimizer)];
        if (requests.Count > 0 && requests[^1].Step == step)
            return true;

        var isFinal = requests.Count == 0;
        answer = isFinal ? optimizer.Recommend() : answer;
        var row = recorder.Describe(step, answer);
        scoring.Start();
        recorder.Add(scorer?.Score(row, isFinal) ?? row);
        scoring.Stop();
        if (!isFinal)
            Advanced?.Invoke(Math.Min(1, recorder.Spent / Math.Max(1.0, definition.Problem.Budget)));
        return !isFinal;
    }

    private double Evaluate(Request request)
    {
        evaluating.Start();
        var row = recorder.Evaluate(request, cancellation);
        evaluating.Stop();

        scoring.Start();
        scorer?.Consider(row.X);
        scoring.Stop();
        return row.Value ?? double.NaN;
    }

    // A user's algorithm is stopped at the budget, whether or not it would stop by itself.
    private IReadOnlyList<Request> NextRequests(IOptimizer optimizer)
    {
        var (problem, next) = (definition.Problem, optimizer.Ask());
        if (!algorithm.IsCustom || next.Count == 0)
            return next;
        if (recorder.Count > (long)MostEvaluationsPerUnitOfBudget * (problem.Budget + problem.Initial * problem.Functions.Count))
            throw new InvalidOperationException(
                "The algorithm keeps asking for evaluations that do not count against the budget.");
        return recorder.Spent >= problem.Budget && next[0].Step > 0 ? [] : next;
    }
}
