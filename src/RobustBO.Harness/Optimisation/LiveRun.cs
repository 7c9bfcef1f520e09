using System.Diagnostics;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>
/// Makes an optimisation's calls until it ends, only calls that it may not make are left, or a simulator proves broken.
/// </summary>
/// <param name="mayCall">Which evaluators are its to call.</param>
/// <param name="warn">Told of crashes, from any thread.</param>
internal sealed class LiveRun(
    Optimization run, Func<Evaluator, bool> mayCall, Action<string> warn, CancellationToken cancellation) : IDriven
{
    /// <summary>Called whenever the optimiser has been told new values.</summary>
    public Action? Advanced { get; init; }

    /// <summary>
    /// Makes each call that is not cheap, on a thread of its own. The request names a simulator of the problem's structure.
    /// </summary>
    public Func<Request, CancellationToken, Outcome[]> Make { get; set; } =
        (call, stop) => run.Definition.Call(call.Function, call.Inputs, stop);

    /// <summary>Whether a call runs elsewhere already, as does one that an earlier process left on a cluster.</summary>
    public Func<Request, bool> IsUnderWay { get; set; } = _ => false;

    /// <summary>The last crash of the simulator that stopped the run, if one did.</summary>
    public CallRecord? Broken { get; private set; }

    public void Drive(int jobs)
    {
        do
        {
            Driver.Run(this, jobs, cancellation);
        }
        while (Broken is null && run.Pending.Any(MayCall));
    }

    // Only cancellation stops a simulator. After any other fault it finishes, so that its work is not lost.
    public IEnumerable<Dispatch> Calls()
    {
        run.CatchUp();
        var byCheap = run.Pending.Where(MayCall).ToLookup(request => run.View.EvaluatorOf(request).IsCheap);
        if (byCheap.Contains(true))
            yield return Dispatch.Of(byCheap, _ => Task.FromResult(Record([.. byCheap[true].Select(Computed)])), Keep);

        // What is under way goes first, so that its jobs are counted before any is added. What has crashed before goes last, so
        // that a run which is started again sees new inputs first.
        var tried = run.Journal.From(0).Where(record => record.Replaces).Select(record => record.Id).ToHashSet();
        var calls = byCheap[false].Select(run.View.CallFor).DistinctBy(CallKey);
        foreach (var call in calls.OrderByDescending(IsUnderWay).ThenBy(call => tried.Contains(call.Id)))
        {
            Task<List<CallRecord>> Start(CancellationToken _) =>
                Broken is null ? OnItsOwnThread(() => Record([Timed(call)])) : Task.FromResult<List<CallRecord>>([]);
            yield return Dispatch.Of(CallKey(call), Start, Keep) with
            {
                Simulator = run.Definition.Problem.Simulators.FirstOrDefault(simulator => simulator.Name == call.Function),
            };
        }
    }

    public bool Step()
    {
        run.CatchUp();
        return Broken is null
            && (SecondChances.Retry(run, mayCall) || (run.MayAskAhead() && run.Pending.All(MayCall) && run.Step()));
    }

    private static Task<T> OnItsOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    // The optimiser hears of values through the journal alone.
    private void Keep(List<CallRecord> records)
    {
        run.CatchUp();
        if (records.Exists(record => record.HasCrashed))
            Broken ??= SecondChances.NeverWorked(run).LastOrDefault();
        if (!cancellation.IsCancellationRequested)
            Advanced?.Invoke();
    }

    private bool MayCall(Request request) => mayCall(run.View.EvaluatorOf(request));

    /// <summary>The same for all the requests that one call answers.</summary>
    private object CallKey(Request call) => run.RunsPointsOnce ? CallRecord.KeyOf(call) : call.Id;

    private CallRecord Computed(Request request) => run.View.RecordOf(request, run.View.Compute(request, cancellation));

    private CallRecord Timed(Request call)
    {
        var start = Stopwatch.GetTimestamp();
        var outputs = Make(call, cancellation);
        return CallRecord.Of(call, outputs) with
        {
            Seconds = Math.Round(Stopwatch.GetElapsedTime(start).TotalSeconds, 3),
            Version = run.Versions.GetValueOrDefault(call.Function),
        };
    }

    private List<CallRecord> Record(List<CallRecord> results)
    {
        var problem = run.Definition.Problem;
        try
        {
            run.Journal.Append(results);
        }
        catch (IOException)
        {
            var table = new CallSheet(problem).Calls(results, run.Plan.Definitions).TrimEnd();
            warn($"these values could not be recorded. Save them as a CSV file, and give that to --import:\n{table}");
            throw;
        }

        foreach (var crashed in results.Where(result => result.Outputs.Contains(null)))
        {
            var names = crashed.OfFunction
                ? EvaluationSheet.InputNames(problem)
                : problem.Structure.Simulators[problem.Structure.IndexOf(crashed.Simulator)].Inputs;
            var inputs = names.Zip(crashed.Inputs, (name, value) => run.Problem.Stated(name, value, at => Numbers.Rounded(at)));
            warn($"{crashed.Simulator} crashed at {string.Join(", ", inputs)}: {crashed.Error}");
        }

        return results;
    }
}
