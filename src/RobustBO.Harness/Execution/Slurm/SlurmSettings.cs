namespace RobustBO.Harness.Execution.Slurm;

/// <summary>How a study is put on the cluster. What is null is left to the cluster's defaults.</summary>
/// <param name="TaskCommand">
/// Starts a task on a node, once the study's folder, a plan and the array's first task are appended.
/// </param>
internal sealed record SlurmSettings(IReadOnlyList<string> TaskCommand)
{
    public string? Partition { get; init; }

    /// <summary>Each task's time limit, in any of sbatch's forms.</summary>
    public string? Time { get; init; }

    /// <summary>Each task's memory, in any of sbatch's forms.</summary>
    public string? Memory { get; init; }

    /// <summary>The most tasks that run at once.</summary>
    public int? Concurrency { get; init; }

    public int RunsPerTask { get; init; } = 1;

    /// <summary>Further options for sbatch, passed as they are.</summary>
    public IReadOnlyList<string> Extra { get; init; } = [];

    /// <summary>Whether to return as soon as the tasks are queued.</summary>
    public bool Detach { get; init; }

    /// <summary>The options of sbatch for an array of that many tasks.</summary>
    public IEnumerable<string> Options(int tasks, int cores)
    {
        (string Name, string? Value)[] options =
        [
            ("array", $"0-{Numbers.Whole(tasks - 1)}" + (Concurrency is { } most ? $"%{Numbers.Whole(most)}" : "")),
            ("cpus-per-task", Numbers.Whole(cores)),
            ("partition", Partition),
            ("time", Time),
            ("mem", Memory),
        ];
        var given = options.Where(option => option.Value is not null);
        return [.. given.Select(option => $"--{option.Name}={option.Value}"), .. Extra];
    }
}
