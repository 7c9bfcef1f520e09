using System.Diagnostics;
using System.Text;
using RobustBO.Harness.Execution.Slurm;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Cluster;

/// <summary>
/// Runs a study as job arrays over a shared folder. The folder says what is finished and the queue says what is under way, so
/// this process holds no state: whenever the queue has nothing of the study, it submits what the folder lacks.
/// </summary>
internal sealed class SlurmRunner
{
    private const int MostFruitlessRounds = 2;
    private const int MostFailedPolls = 10;

    private readonly OpenStudy open;
    private readonly SlurmClient slurm;
    private readonly SlurmSettings settings;
    private readonly RunOptions options;
    private readonly CancellationToken cancellation;
    private readonly string logs;
    private readonly string jobName;

    private SlurmRunner(OpenStudy open, SlurmSettings settings, RunOptions options, CancellationToken cancellation)
    {
        (this.open, this.settings, this.options, this.cancellation) = (open, settings, options, cancellation);
        slurm = new SlurmClient(cancellation);
        logs = Path.GetFullPath(Path.Combine(open.Folder.Location, "slurm"));

        // Stored before anything is submitted, so that no job can be lost track of.
        var nameFile = Path.Combine(logs, "job-name");
        if (!File.Exists(nameFile))
            AtomicFile.Write(nameFile, Encoding.UTF8.GetBytes($"robustbo-{Guid.NewGuid().ToString("N")[..12]}"), durable: true);
        jobName = File.ReadAllText(nameFile).Trim();
    }

    /// <summary>Null if the settings say to detach, and tasks are still queued.</summary>
    public static StudyOutcome? Run(
        Study study, string path, SlurmSettings settings, RunOptions options, CancellationToken cancellation)
    {
        var arrayLimit = new SlurmClient(cancellation).MaxArraySize();
        using var open = OpenStudy.In(path, study, options, cancellation);
        return new SlurmRunner(open, settings, options, cancellation).Run(arrayLimit);
    }

    private StudyOutcome? Run(int arrayLimit)
    {
        if (options.Fresh)
            slurm.Cancel(jobName);

        var wanted = open.Unfinished().Runs().ToList();
        if (!AwaitQueue(wanted, mayDetach: !options.Fresh))
            return null;

        // Runs that failed before get one more try; after that, only those that left no trace are submitted again.
        var left = wanted.FindAll(run => !open.Folder.HasSucceeded(run));
        for (var fruitless = 0; left.Count > 0 && fruitless < MostFruitlessRounds;)
        {
            Submit(left, arrayLimit);
            if (!AwaitQueue(wanted, mayDetach: true))
                return null;
            fruitless = left.RemoveAll(open.Folder.IsFinished) > 0 ? 0 : fruitless + 1;
        }

        if (left.Count > 0)
            options.Notify?.Invoke(
                $"The tasks for {left.Count} run(s) keep ending with no result. See {logs}, and check --time and --memory.");
        open.RemoveDrafts();
        return new StudyOutcome(
            open.Folder, wanted.Count - left.Count, wanted.Count(run => !open.Folder.HasSucceeded(run)), Timings: []);
    }

    private void Submit(List<RunKey> runs, int arrayLimit)
    {
        var plan = new TaskPlan(TaskPlan.CurrentFormat, options.Jobs, [.. runs.Chunk(settings.RunsPerTask)]);
        var planPath = Path.Combine(logs, $"plan-{Guid.NewGuid():N}.json");
        plan.Write(planPath);

        string? previous = null;
        for (var first = 0; first < plan.Tasks.Count; first += arrayLimit)
        {
            var tasks = Math.Min(arrayLimit, plan.Tasks.Count - first);

            // An array's cap on running tasks holds for the study only if its arrays follow one another.
            string[] order = previous is not null && settings.Concurrency is not null
                ? [$"--dependency=afterany:{previous}"]
                : [];
            string[] own =
            [
                $"--job-name={jobName}", $"--output={SlurmClient.LogPattern(logs)}", "--open-mode=append", "--requeue",
            ];
            string[] command = [.. settings.TaskCommand, Path.GetFullPath(open.Folder.Location), planPath, Numbers.Whole(first)];
            try
            {
                previous = slurm.Submit(
                    [.. settings.Options(tasks, options.Jobs), .. order, .. own], Environment.CurrentDirectory, command);
                options.Notify?.Invoke($"Submitted job {previous}, named {jobName}, with {tasks} task(s).");
            }
            catch (InputException refusal) when (previous is not null)
            {
                options.Notify?.Invoke($"The other tasks will be submitted when these have ended, because {refusal.Cause}.");
                return;
            }
        }
    }

    // False if it detached instead of waiting.
    private bool AwaitQueue(List<RunKey> wanted, bool mayDetach)
    {
        var (clock, missing) = (Stopwatch.StartNew(), wanted.ToList());
        while (true)
        {
            var states = Poll();
            missing.RemoveAll(open.Folder.IsFinished);
            var finished = wanted.Count - missing.Count;
            if (wanted.Count > 0)
                options.Progress?.Invoke(new StudyProgress(finished, wanted.Count, finished / (double)wanted.Count));
            if (states.Count == 0)
                return true;
            if (settings.Detach && mayDetach)
            {
                var queue = string.Join(
                    ", ", states.CountBy(state => state).Select(state => $"{state.Value} {state.Key.ToLowerInvariant()}"));
                options.Notify?.Invoke($"Tasks of {jobName}: {queue}. The same command picks the study up again.");
                return false;
            }

            // Short studies are noticed soon, and long ones spare the controller.
            Pause(Math.Clamp(clock.Elapsed.TotalSeconds / 10, 1, 60));
        }
    }

    // A busy controller times out now and then.
    private IReadOnlyList<string> Poll()
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return slurm.States(jobName);
            }
            catch (InputException) when (attempt < MostFailedPolls)
            {
                Pause(attempt);
            }
        }
    }

    private void Pause(double seconds) => Task.Delay(TimeSpan.FromSeconds(seconds), cancellation).GetAwaiter().GetResult();
}
