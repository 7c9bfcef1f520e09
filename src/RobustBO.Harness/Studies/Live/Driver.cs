using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Evaluates an optimisation's requests until it ends, or until only requests that it may not evaluate are left.
/// </summary>
/// <param name="jobs">How many simulators may run at once.</param>
/// <param name="mayCall">Which evaluators are its to call.</param>
/// <param name="warn">Told of failed evaluations, from any thread.</param>
internal sealed class Driver(Optimization run, int jobs, Func<Evaluator, bool> mayCall, Action<string> warn)
{
    private readonly Dictionary<string, Task> running = [];

    /// <summary>Called whenever a simulator has finished or a step has been decided.</summary>
    public Action? Advanced { get; init; }

    public void Run(CancellationToken cancellation)
    {
        try
        {
            while (Advance(cancellation))
                Advanced?.Invoke();
        }
        finally
        {
            // Cancellation has stopped the simulators. After any other fault they finish, so that their work is not lost.
            Task.WhenAll(running.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private bool Advance(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Collect();
        var byCheap = run.Pending.Where(request => mayCall(EvaluatorOf(request))).ToLookup(r => EvaluatorOf(r).IsCheap);
        Record([.. byCheap[true].Select(request => Call(request, cancellation).First(one => one.Function == request.Function))]);
        foreach (var request in byCheap[false].TakeWhile(_ => running.Count < jobs))
        {
            if (!running.ContainsKey(CallKey(request)))
                running[CallKey(request)] = OnItsOwnThread(() => Record(Call(request, cancellation)));
        }

        // Deciding ahead is worse than deciding on the values, so it is done only to keep an idle job busy.
        run.CatchUp();
        var isIdle = running.Count < jobs && !running.Values.Any(task => task.IsCompleted);
        if (isIdle && (run.Pending.Count == 0 || OnlyWaitsForSimulators()) && run.Step())
            return true;
        if (running.Count == 0)
            return false;

        Task.WaitAny([.. running.Values], cancellation);
        Collect();
        return true;
    }

    private static Task OnItsOwnThread(Action action) =>
        Task.Factory.StartNew(action, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private bool OnlyWaitsForSimulators() =>
        run.MayAskAhead() && run.Pending.All(request => running.ContainsKey(CallKey(request)));

    private void Collect()
    {
        foreach (var (key, task) in running.Where(call => call.Value.IsCompleted).ToList())
        {
            running.Remove(key);
            task.GetAwaiter().GetResult();
        }

        run.CatchUp();
    }

    private Evaluator EvaluatorOf(Request request) => run.Definition.Locate(request.Function).Evaluator;

    /// <summary>The same for all the requests that one call answers.</summary>
    private string CallKey(Request request) => new Observation(EvaluatorOf(request).Outputs[0], request.X, request.U, null).Key;

    /// <summary>
    /// Every output of the request's evaluator. Those of a simulator are kept whether or not they were asked for.
    /// </summary>
    private List<Observation> Call(Request request, CancellationToken cancellation)
    {
        var evaluator = EvaluatorOf(request);
        var outcomes = evaluator.Outputs.Zip(evaluator.Call(request.X, request.U, cancellation));
        return [.. outcomes.Select(output => Observation.Of(output.First, request.X, request.U, output.Second))];
    }

    private void Record(List<Observation> results)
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
    }
}
