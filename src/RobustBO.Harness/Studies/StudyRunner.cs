using System.Runtime.ExceptionServices;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

internal sealed record RunOptions
{
    /// <summary>The cap on all threads.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to delete the folder's runs first.</summary>
    public bool Fresh { get; init; }

    /// <summary>Whether to delete first the runs that the study lacks, or whose problem, settings or code have changed.</summary>
    public bool Renew { get; init; }

    /// <summary>Whether to delete first the runs of the study's own variants, and keep any others.</summary>
    public bool Redo { get; init; }

    /// <summary>What to do about a folder of unlike runs, for a caller that lacks the flags of <c>run</c>.</summary>
    public string? ConflictRemedy { get; init; }

    /// <summary>Called after every step, from any thread but never from two at once.</summary>
    public Action<StudyProgress>? Progress { get; init; }

    /// <summary>Takes messages for the user.</summary>
    public Action<string>? Notify { get; init; }

    /// <summary>Called with each run once it is stored, from any thread but never from two at once.</summary>
    public Action<ProblemRecord, RunTrace>? Stored { get; init; }
}

/// <summary>How far the runs that were left to do have got.</summary>
/// <param name="Share">From 0 to 1, counting the steps of runs in flight.</param>
internal readonly record struct StudyProgress(int Finished, int Total, double Share);

/// <param name="Executed">How many runs were made now, as opposed to found finished.</param>
/// <param name="Timings">For each problem and variant, the summed time of each stage of those runs.</param>
internal sealed record StudyOutcome(StudyFolder Folder, int Executed, int Failed, IReadOnlyList<StageTimes> Timings);

/// <summary>Runs a study's missing runs on this machine. Each is stored as soon as it ends, and then forgotten.</summary>
internal sealed class StudyRunner
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<(string, string), StageTimes> timings = [];
    private readonly StudyFolder folder;
    private readonly RunOptions options;
    private readonly int total;
    private readonly double[] inFlight;
    private int finished;
    private int failed;
    private ExceptionDispatchInfo? fault;

    private StudyRunner(StudyFolder folder, Study study, RunOptions options)
    {
        (this.folder, this.options, total) = (folder, options, study.Runs().Count());
        inFlight = new double[Math.Min(options.Jobs, total)];
        foreach (var run in study.Runs().DistinctBy(run => (run.Problem, run.Variant)))
            timings.Add((run.Problem, run.Variant), new StageTimes(run.Problem, run.Variant));
    }

    /// <summary>Creates, extends or resumes the study in a folder.</summary>
    public static StudyOutcome Run(Study study, string path, RunOptions options, CancellationToken cancellation = default)
    {
        using var open = OpenStudy.In(path, study, options, cancellation);
        var outcome = Execute(open.Unfinished(), open.Folder, options, cancellation);
        open.RemoveDrafts();
        return outcome;
    }

    /// <summary>Makes every run of a study that the folder already plans, without locking it.</summary>
    public static StudyOutcome Execute(Study study, StudyFolder folder, RunOptions options, CancellationToken cancellation)
    {
        var runner = new StudyRunner(folder, study, options);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var queue = runner.Queue(study).GetEnumerator();

        // Threads of their own, since a run may spend its time waiting for a simulator.
        var workers = runner.inFlight.Select((_, worker) => new Thread(() => runner.Work(worker, queue, stop))).ToList();
        workers.ForEach(worker => worker.Start());
        workers.ForEach(worker => worker.Join());
        runner.fault?.Throw();
        return new StudyOutcome(folder, runner.finished, runner.failed, runner.timings.Values);
    }

    // Lazy, so that a problem's scoring sample lives only as long as its runs.
    private IEnumerable<Func<int, SingleRun>> Queue(Study study) =>
        from problem in study.Problems
        let sample = problem.NewSample()
        from arm in problem.Arms
        from seed in arm.Seeds
        select (Func<int, SingleRun>)(worker => new SingleRun(problem.Definition, arm.Algorithm, seed, sample)
        {
            Threads = (options.Jobs + worker) / inFlight.Length,
            ObjectiveRange = folder.Manifest.Problem(problem.Definition.Name).ObjectiveRange,
            Advanced = share => Report(worker, share),
        });

    private void Work(int worker, IEnumerator<Func<int, SingleRun>> queue, CancellationTokenSource stop)
    {
        try
        {
            while (Take(queue)?.Invoke(worker) is { } run)
            {
                var trace = run.Execute(stop.Token);
                folder.Write(trace);
                Finish(worker, run, trace);
            }
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(error), null);
            stop.Cancel();
        }
    }

    private Func<int, SingleRun>? Take(IEnumerator<Func<int, SingleRun>> queue)
    {
        lock (gate)
            return queue.MoveNext() ? queue.Current : null;
    }

    private void Finish(int worker, SingleRun run, RunTrace trace)
    {
        lock (gate)
        {
            finished++;
            options.Stored?.Invoke(folder.Manifest.Problem(trace.Run.Problem), trace);
            timings[(trace.Run.Problem, trace.Run.Variant)].Add(run.Timings, trace.Run.Seconds);
            if (trace.Run.Status == Status.Failed)
            {
                failed++;
                options.Notify?.Invoke($"{trace.Key} failed: {trace.Run.Error}");
            }

            Report(worker, 0);
        }
    }

    private void Report(int worker, double share)
    {
        lock (gate)
        {
            inFlight[worker] = share;
            options.Progress?.Invoke(new StudyProgress(finished, total, (finished + inFlight.Sum()) / total));
        }
    }
}
