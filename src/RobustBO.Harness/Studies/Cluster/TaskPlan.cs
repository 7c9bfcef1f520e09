using System.Text.Json;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Cluster;

/// <summary>
/// Which runs each task of one submission makes. Only the build that wrote it reads it, and only while they are queued.
/// </summary>
internal sealed record TaskPlan(int Format, int Cores, IReadOnlyList<RunKey[]> Tasks)
{
    public const int CurrentFormat = 1;

    public void Write(string path) => AtomicFile.Write(path, JsonSerializer.SerializeToUtf8Bytes(this), durable: true);

    /// <summary>What a node does. A task that is requeued skips the runs that it had finished.</summary>
    public static StudyOutcome Execute(
        string path, string planPath, int task, Action<string> notify, CancellationToken cancellation)
    {
        var (plan, folder) = (Read(planPath), StudyFolder.Open(path));
        var runs = plan.Tasks[task].ToHashSet();
        var needed = folder.Manifest.Problems.Where(problem => runs.Any(run => run.Problem == problem.Name)).Select(problem =>
            problem with { Variants = [.. problem.Variants.Where(variant => runs.Any(run => run.Variant == variant.Name))] });
        var study = Manifests.ToStudy(folder.Manifest with { Problems = [.. needed] }, StudyFolder.ManifestPath(path))
            .Where(run => runs.Contains(run) && !folder.HasSucceeded(run));

        // The program or a problem may have been changed while the task waited.
        new ManifestMerge(path).Merge(folder.Manifest, Manifests.Describe(study));
        return StudyRunner.Execute(study, folder, new RunOptions { Jobs = plan.Cores, Notify = notify }, cancellation);
    }

    private static TaskPlan Read(string path)
    {
        try
        {
            var plan = JsonSerializer.Deserialize<TaskPlan>(File.ReadAllBytes(path)) ?? throw new JsonException();
            return plan.Format <= CurrentFormat ? plan : throw InputException.NewerFormat(path, plan.Format, CurrentFormat);
        }
        catch (JsonException error)
        {
            throw new InputException(path, "the plan is damaged", "Run the study again, which writes a new one.", error);
        }
    }
}
