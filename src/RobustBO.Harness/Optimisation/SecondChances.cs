using System.Text.RegularExpressions;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Execution.Slurm;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>Chooses the crashed calls that are to be made again.</summary>
internal static partial class SecondChances
{
    /// <summary>A simulator that crashes this often before it first answers is more likely broken than unlucky.</summary>
    public const int CrashesToStop = 10;

    /// <summary>The calls of each program that has crashed at least that often from here, and never answered.</summary>
    public static IEnumerable<CallRecord> NeverWorked(Optimization run, int crashes = CrashesToStop) =>
        ByProgram(run).Where(calls => calls.Count() >= crashes && calls.All(call => call.HasCrashed)).SelectMany(calls => calls);

    /// <summary>Whether a call timed out under a limit that has risen since.</summary>
    public static bool HadTooLittleTime(ProblemDefinition definition, CallRecord call) =>
        TimedOut().Match(call.Error ?? "") is { Success: true } match && Numbers.TryParse(match.Groups[1].Value, out var then)
        && FunctionRecords.SimulatorsBehind(definition.Problem, call)
            .Any(simulator => definition.Simulators[simulator] is CommandEvaluator now && !(now.Invocation.Timeout <= then));

    /// <summary>Takes back, free of charge, the crashes that may say nothing about the design now.</summary>
    /// <param name="cluster">Null where calls are made on this machine.</param>
    /// <returns>How many they are.</returns>
    public static int OnResuming(Optimization run, SlurmSettings? cluster = null)
    {
        // Under a small cap, a broken simulator ends the run before it has crashed often enough to stop it.
        var broken = NeverWorked(run, run.Pending.Count == 0 ? 1 : CrashesToStop);
        var hurried = run.Calls.Where(call => HadTooLittleTime(run.Definition, call)
            || (call is { Id: not null, Seconds: not null, Error: { } error } && SlurmCalls.DeservesAnotherJob(error, cluster)));
        List<CallRecord> withdrawn = [.. broken.Union(hurried).Select(call => call.Withdrawn())];
        run.Record(withdrawn);
        return withdrawn.Count;
    }

    /// <summary>
    /// Takes back the crashes that have a retry left, as far as the caps can pay for them. A simulator's retries wait
    /// for its first answer, so that a broken one costs nothing.
    /// </summary>
    /// <returns>Whether there was one.</returns>
    public static bool Retry(Optimization run, Func<Evaluator, bool> mayCall)
    {
        var retries = Spending.Retries(run).ToLookup(retry => retry.Id);
        var room = run.Problem.Calls - Spending.Of(run).Spent - run.Pending.Count;
        var due =
            from calls in ByProgram(run)
            let program = run.Definition.EvaluatorOf(calls.Key)
            where mayCall(program) && calls.Any(call => !call.HasCrashed)
            from call in calls
            where call.HasCrashed && retries[call.Id].Count() < program.Retries
            select call.Withdrawn() with { Charged = true };
        var left = run.Optimizer.Budget.WholeCostLeft;
        List<CallRecord> withdrawn =
            [.. due.Take(room ?? int.MaxValue).TakeWhile(call => (left -= Spending.CostOf(run, call)) >= 0)];
        run.Record(withdrawn);
        return withdrawn.Count > 0;
    }

    /// <summary>The calls that were made from here or by a client during a run, as opposed to told or imported.</summary>
    private static IEnumerable<IGrouping<string, CallRecord>> ByProgram(Optimization run) => run.Calls
        .Where(call => call is { Seconds: not null, OfFunction: false })
        .GroupBy(call => call.Simulator);

    // Folders of format 1 have nothing but these words to tell a time-out by.
    [GeneratedRegex(@"^it timed out after (\S+) s")]
    private static partial Regex TimedOut();
}
