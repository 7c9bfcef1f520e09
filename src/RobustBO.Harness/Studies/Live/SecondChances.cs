using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Studies.Live;

/// <summary>Chooses the failed calls that are to be made again.</summary>
internal static class SecondChances
{
    /// <summary>A simulator that fails this often before it first answers is more likely broken than unlucky.</summary>
    public const int FailuresToStop = 10;

    /// <summary>The calls of each program that has failed that often from here, and never answered.</summary>
    public static IEnumerable<CallRecord> NeverWorked(Optimization run) => run.Calls
        .Where(call => call is { Seconds: not null, OfFunction: false } && run.Definition.EvaluatorOf(call.Simulator) is not ExternalEvaluator)
        .GroupBy(call => call.Simulator)
        .Where(calls => calls.Count() >= FailuresToStop && calls.All(call => call.HasFailed))
        .SelectMany(calls => calls);

    /// <summary>Takes back, free of charge, the failures that may say nothing about the design now.</summary>
    /// <returns>How many they are.</returns>
    public static int OnResuming(Optimization run)
    {
        List<CallRecord> withdrawn = [.. NeverWorked(run).Select(call => call.Withdrawn())];
        run.Record(withdrawn);
        return withdrawn.Count;
    }
}
