using RobustBO.Harness.Execution.Slurm;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Cluster;

/// <summary>
/// Runs a study as job arrays over a shared folder. The folder says what is finished and the queue says what is under way, so
/// this process holds no state: whenever the queue has nothing of the study, it submits what the folder lacks.
/// </summary>
internal sealed class SlurmRunner
{
    private readonly OpenStudy open;
    private readonly SlurmClient slurm;
    private readonly SlurmSettings settings;
    private readonly RunOptions options;
    private readonly string logs;
    private readonly HashSet<string> reported = [];

    private SlurmRunner(OpenStudy open, SlurmCommands commands, SlurmSettings settings, RunOptions options)
    {
        (this.open, this.settings, this.options) = (open, settings, options);
        logs = Path.GetFullPath(Path.Combine(open.Folder.Location, "slurm"));
        slurm = new SlurmClient(commands, new JobRecord(logs), settings);
    }

    /// <summary>Null if the settings say to detach, and tasks are still queued.</summary>
    public static StudyOutcome? Run(
        Study study, string path, SlurmSettings settings, RunOptions options, CancellationToken cancellation) =>
        Run(study, path, new SlurmCommands(options.Notify, cancellation), settings, options, cancellation);

    public static StudyOutcome? Run(
        Study study, string path, SlurmCommands commands, SlurmSettings settings, RunOptions options,
        CancellationToken cancellation)
    {
        var arrayLimit = SlurmClient.MaxArraySize(commands, settings);
        using var open = OpenStudy.In(path, study, options, cancellation);
        return new SlurmRunner(open, commands, settings, options).Run(arrayLimit);
    }

    private StudyOutcome? Run(int arrayLimit)
    {
        if (options.Fresh)
            slurm.Cancel();

        var wanted = open.Unfinished().Runs().ToList();
        if (!AwaitQueue(wanted, mayDetach: !options.Fresh, out var wereQueued))
            return null;
        if (wereQueued && !options.Fresh)
            AwaitResults(wanted);

        // Runs that failed before get one more try; after that, only those that left no trace are submitted again.
        var left = wanted.FindAll(run => !open.Folder.HasSucceeded(run));
        var end = ReportEnds(isMissing: left.Count > 0 && !options.Fresh, isEarlier: true);
        for (var fruitless = 0; left.Count > 0 && fruitless < end.Tries;)
        {
            var submitted = Submit(left, arrayLimit);
            if (!AwaitQueue(wanted, mayDetach: true, out _))
                return null;
            AwaitResults(submitted);

            // A run that failed before has a trace already, which shows nothing until the run has been submitted.
            fruitless = left.RemoveAll(submitted.Where(open.Folder.IsFinished).ToHashSet().Contains) > 0 ? 0 : fruitless + 1;
            end = ReportEnds(isMissing: submitted.Exists(run => !open.Folder.IsFinished(run)), isEarlier: false);
        }

        if (left.Count > 0)
            options.Notify?.Invoke($"The tasks for {left.Count} run(s) keep ending with no result. {end.Remedy}. See {logs}.");
        open.RemoveDrafts();
        return new StudyOutcome(
            open.Folder, wanted.Count - left.Count, wanted.Count(run => !open.Folder.HasSucceeded(run)), Timings: []);
    }

    /// <summary>Says why tasks have ended since the last time.</summary>
    /// <param name="isMissing">Whether runs are missing. If none is, only a simulator killed for memory has left a mark.</param>
    /// <returns>The commonest cause.</returns>
    private JobEnd ReportEnds(bool isMissing, bool isEarlier)
    {
        var ends = slurm.Ends(logs).Where(task => reported.Add(task.Key)).CountBy(task => task.Value)
            .Where(alike => isMissing ? alike.Key.Fault != JobFault.None : alike.Key == JobEnd.OutOfMemory && !isEarlier)
            .OrderByDescending(alike => alike.Value).ToList();
        foreach (var (end, count) in ends)
        {
            options.Notify?.Invoke($"{(isEarlier ? "Earlier, " : "")}{count} task(s) {end}." + (end != JobEnd.OutOfMemory ? ""
                : " A simulator that was killed counts as a crash in its run: raise --memory, and add --fresh."));
        }

        return ends is [var (commonest, _), ..] ? commonest : JobEnd.Lost;
    }

    /// <returns>The runs that the cluster took.</returns>
    private List<RunKey> Submit(List<RunKey> runs, int arrayLimit)
    {
        var plan = new TaskPlan(options.Jobs, [.. runs.Chunk(settings.RunsPerTask)]);
        var planPath = Path.Combine(logs, $"plan-{Guid.NewGuid():N}.json");
        plan.Write(planPath);

        var (first, unfinished) = (0, runs.FindAll(run => !open.Folder.IsFinished(run)));
        for (SlurmJob? job = null; first < plan.Tasks.Count && job is not { Id: null }; first += job.Tasks)
        {
            // An array's cap on running tasks holds for the study only if its arrays follow one another.
            var order = job is not null && settings.Concurrency is not null ? job.Successor : [];
            string[] own = [.. order, $"--output={SlurmClient.LogPattern(logs)}", "--open-mode=append", "--requeue"];
            string[] command = [.. settings.TaskCommand, Path.GetFullPath(open.Folder.Location), planPath, Numbers.Whole(first)];
            try
            {
                job = slurm.Submit(
                    Math.Min(job?.Tasks ?? arrayLimit, plan.Tasks.Count - first),
                    tasks => [.. settings.Options(tasks, options.Jobs), .. own],
                    Environment.CurrentDirectory,
                    command,
                    hasResult: () => unfinished.Exists(open.Folder.IsFinished));
                options.Notify?.Invoke(job.Id is null
                    ? $"Tasks of {slurm.JobName} have reached the cluster. Any others will be submitted when these have ended."
                    : $"Submitted job {job.Id}, named {slurm.JobName}, with {job.Tasks} task(s).");
            }
            catch (InputException refusal) when (job is not null)
            {
                options.Notify?.Invoke($"The other tasks will be submitted when these have ended, because {refusal.Cause}.");
                break;
            }
        }

        return [.. plan.Tasks.Take(first).SelectMany(task => task)];
    }

    // False if it detached instead of waiting.
    private bool AwaitQueue(List<RunKey> wanted, bool mayDetach, out bool wereQueued)
    {
        var (missing, seen) = (wanted.ToList(), false);
        var isEmpty = slurm.AwaitQueue(states =>
        {
            seen |= states.Count > 0;
            missing.RemoveAll(open.Folder.IsFinished);
            var finished = wanted.Count - missing.Count;
            if (wanted.Count > 0)
                options.Progress?.Invoke(new StudyProgress(finished, wanted.Count, finished / (double)wanted.Count));
            if (states.Count == 0 || !settings.Detach || !mayDetach)
                return true;

            var queue = states.CountBy(state => state).Select(state => $"{state.Value} {state.Key.ToLowerInvariant()}");
            options.Notify?.Invoke(
                $"Tasks of {slurm.JobName}: {string.Join(", ", queue)}. The same command picks the study up again.");
            return false;
        });
        wereQueued = seen;
        return isEmpty;
    }

    private void AwaitResults(List<RunKey> runs)
    {
        var missing = runs.FindAll(run => !open.Folder.IsFinished(run));
        if (missing.Count > 0 && settings.ResultDelay > 0)
            options.Notify?.Invoke($"Waiting up to {settings.ResultDelay} s for the results of {missing.Count} run(s).");
        slurm.AwaitResults(() => missing.TrueForAll(open.Folder.IsFinished));
    }
}
