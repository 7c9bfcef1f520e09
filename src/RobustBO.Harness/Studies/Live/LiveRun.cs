using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Evaluates an optimisation's requests until it ends, or until only requests that it may not evaluate are left.
/// </summary>
/// <param name="mayCall">Which evaluators are its to call.</param>
/// <param name="warn">Told of failed evaluations, from any thread.</param>
internal sealed class LiveRun(
    Optimization run, Func<Evaluator, bool> mayCall, Action<string> warn, CancellationToken cancellation) : IRun
{
    /// <summary>Called whenever the optimiser has been told new values.</summary>
    public Action? Advanced { get; init; }

    public void Drive(int jobs) => Driver.Run(this, jobs, cancellation);

    // Only cancellation stops a simulator. After any other fault it finishes, so that its work is not lost.
    public IEnumerable<Call> Calls()
    {
        run.CatchUp();
        var byCheap = run.Pending.Where(MayCall).ToLookup(request => EvaluatorOf(request).IsCheap);
        if (byCheap.Contains(true))
            yield return Call.Of(byCheap, _ => Task.FromResult(Record([.. byCheap[true].Select(RequestedOutput)])), Keep);
        foreach (var request in byCheap[false].DistinctBy(CallKey))
            yield return Call.Of(CallKey(request), _ => OnItsOwnThread(() => Record(EveryOutput(request))), Keep);
    }

    public bool Step()
    {
        run.CatchUp();
        return run.MayAskAhead() && run.Pending.All(MayCall) && run.Step();
    }

    private static Task<T> OnItsOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    // The optimiser hears of values through the journal alone.
    private void Keep(List<Observation> _)
    {
        run.CatchUp();
        if (!cancellation.IsCancellationRequested)
            Advanced?.Invoke();
    }

    private bool MayCall(Request request) => mayCall(EvaluatorOf(request));

    private Evaluator EvaluatorOf(Request request) => run.Definition.Locate(request.Function).Evaluator;

    /// <summary>The same for all the requests that one call answers.</summary>
    private string CallKey(Request request) => new Observation(EvaluatorOf(request).Outputs[0], request.X, request.U, null).Key;

    private Observation RequestedOutput(Request request) => EveryOutput(request).First(one => one.Function == request.Function);

    /// <summary>A simulator's outputs were paid for, so they are kept whether or not they were asked for.</summary>
    private List<Observation> EveryOutput(Request request)
    {
        var evaluator = EvaluatorOf(request);
        var outcomes = evaluator.Outputs.Zip(evaluator.Call(request.X, request.U, cancellation));
        return [.. outcomes.Select(output => Observation.Of(output.First, request.X, request.U, output.Second))];
    }

    private List<Observation> Record(List<Observation> results)
    {
        try
        {
            run.Journal.Append(results);
        }
        catch (IOException)
        {
            var table = EvaluationSheet.Observations(run.Problem, results).TrimEnd();
            warn($"these values could not be recorded. Save them as a CSV file, and give that to --import:\n{table}");
            throw;
        }

        var failed = results.Where(result => result.Value is null);
        foreach (var functions in failed.GroupBy(result => (result.X, result.U, result.Error), result => result.Function))
        {
            var (x, u, error) = functions.Key;
            var point = EvaluationSheet.InputNames(run.Problem)
                .Zip(x.Concat(u), (name, value) => $"{name} = {Numbers.Rounded(value)}");
            warn($"{string.Join(", ", functions)} failed at {string.Join(", ", point)}: {error}");
        }

        return results;
    }
}
