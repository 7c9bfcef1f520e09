using System.Diagnostics;

namespace RobustBO.Cli;

/// <summary>Says on standard error what is being done, when it has gone on for some seconds and then every half minute.</summary>
internal static class Heartbeat
{
    private static readonly TimeSpan First = TimeSpan.FromSeconds(5), Between = TimeSpan.FromSeconds(30);

    /// <summary>Beats until it is disposed. Only the console's writer is safe for the timer's thread.</summary>
    public static IDisposable? Doing(this ParseResult parse, string work)
    {
        var clock = Stopwatch.StartNew();
        return parse.InvocationConfiguration.Error == Console.Error
            ? new Timer(_ => parse.Notify($"{work}: {clock.Elapsed.TotalSeconds:0} s"), null, First, Between)
            : null;
    }
}
