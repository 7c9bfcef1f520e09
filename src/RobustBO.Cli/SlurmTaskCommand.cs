using RobustBO.Harness.Studies.Cluster;

namespace RobustBO.Cli;

/// <summary>What <c>run --on slurm</c> starts on a node. Users never type it.</summary>
internal static class SlurmTaskCommand
{
    public const string Name = "slurm-task";

    public static Command Create()
    {
        var (folder, plan, first) = (SharedOptions.Folder(), new Argument<string>("plan"), new Argument<int>("first-task"));
        var command = new Command(Name) { folder, plan, first };
        command.Hidden = true;
        return command.Does((parse, cancellation) =>
        {
            if (!Numbers.TryParse(Environment.GetEnvironmentVariable("SLURM_ARRAY_TASK_ID"), out var index))
                throw new InputException(Name, "this is not a task of a job array", "Use 'robustbo run --on slurm'.");

            var task = parse.GetValue(first) + (int)index;
            var outcome = TaskPlan.Execute(
                parse.GetRequiredValue(folder), parse.GetRequiredValue(plan), task, parse.Notify, cancellation);
            parse.Notify($"Task {task} made {outcome.Executed} run(s).");
            return outcome.Failed == 0 ? ExitCode.Done : ExitCode.Failed;
        });
    }
}
