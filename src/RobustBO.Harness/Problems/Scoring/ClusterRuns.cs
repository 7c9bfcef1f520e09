using System.Collections.Concurrent;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Execution.Slurm;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>Sends the direct runs at a design to a cluster.</summary>
internal static class ClusterRuns
{
    /// <summary>
    /// Measures with each call as a job. Nodes may not see this machine's temporary files, so the jobs live in the working
    /// folder, under a name that the same command finds again. Only what a failure leaves is kept.
    /// </summary>
    public static T Measure<T>(
        ProblemDefinition definition, double[] x, SlurmSettings settings, Func<T> measure, Action<string> notify,
        CancellationToken cancellation)
    {
        var folder = $"robustbo-eval-{Hash.OfLines([Fingerprint.Of(definition), .. x.Select(Numbers.Exact)])}";
        var calls = new SlurmCalls(Path.Combine(folder, "slurm"), settings, new SlurmCommands(notify, cancellation), notify);
        var repeats = new ConcurrentDictionary<string, int>();
        definition.KeepCallsIn(folder);
        foreach (var command in definition.Simulators.OfType<CommandEvaluator>())
        {
            command.Elsewhere = inputs =>
            {
                var call = Hash.OfLines([command.Name, .. inputs.Select(Numbers.Exact)]);
                var repeat = repeats.AddOrUpdate(call, 1, (_, count) => count + 1);
                return calls.Make(command, inputs, $"{command.Name} {Numbers.Whole(repeat)}");
            };
        }

        var writer = FolderLock.Take(folder, "lock", "robustbo", notify);
        try
        {
            var result = measure();
            calls.Clear();
            return result;
        }
        finally
        {
            writer.Dispose();
            if (Directory.GetDirectories(folder).All(part => Directory.GetDirectories(part) is []))
                Folders.Discard(folder);
        }
    }
}
