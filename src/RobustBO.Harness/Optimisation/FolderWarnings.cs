using RobustBO.Harness.Execution.Slurm;

namespace RobustBO.Harness.Optimisation;

/// <summary>What an optimisation's calls give reason to doubt, whatever the models make of them.</summary>
internal static class FolderWarnings
{
    public static IEnumerable<string> Of(Optimization run) => OfVersions(run).Concat(OfLimits(run));

    /// <summary>Of results that came from another version of a client's function than its present or its latest one.</summary>
    public static IEnumerable<string> OfVersions(Optimization run) =>
        from call in run.Calls
        where !call.HasCrashed && !string.IsNullOrEmpty(call.Version)
        group call.Version by call.Simulator into versions
        let present = run.Versions.GetValueOrDefault(versions.Key) ?? versions.Last()
        let others = versions.Count(version => version != present)
        where others > 0
        select $"{others} call(s) came from another version of {Names.Quote(versions.Key)}: its code, or a number that it reads, "
            + "has changed since. If that changes its outputs, the verdict does not hold, and you need a new folder.";

    private static IEnumerable<string> OfLimits(Optimization run) =>
        from call in run.Calls
        group call by JobEnd.LimitIn(call.Error) into alike
        where alike.Key is not null
        select $"{alike.Count()} call(s) count as crashes at their designs because their jobs {alike.Key!.Cause}, so the answer "
            + $"may be too cautious. {alike.Key.Remedy} and resume, and they are made again.";
}
