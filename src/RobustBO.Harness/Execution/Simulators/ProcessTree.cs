using System.Runtime.InteropServices;
using CliWrap;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>Runs a program so that it can be ended together with everything that it started.</summary>
internal static class ProcessTree
{
    private const int SigKill = 9;
    private const UnixFileMode AnyExecute = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    // Walking down from the program misses helpers whose parent has already gone. A process group holds those too.
    private static readonly string? Setsid = OperatingSystem.IsLinux() ? Find("setsid", folder: null) : null;

    // A group of its own no longer hears the terminal's signals, so they are passed on from here.
    private static readonly CancellationTokenSource Signalled = new();

    private static readonly Lazy<PosixSignalRegistration[]> Signals = new(() =>
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT }
            .Select(signal => PosixSignalRegistration.Create(signal, _ => Signalled.Cancel())),
    ]);

    /// <summary>
    /// The full path of a program: a bare name is sought on the PATH and then in the folder. Null if there is none.
    /// </summary>
    public static string? Find(string program, string? folder)
    {
        var onPath = Path.GetFileName(program) == program ? Environment.GetEnvironmentVariable("PATH") ?? "" : "";
        string[] endings = OperatingSystem.IsWindows() ? ["", ".exe"] : [""];
        return onPath.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Append(folder).OfType<string>()
            .SelectMany(directory => endings.Select(ending => Path.GetFullPath(Path.Combine(directory, program + ending))))
            .FirstOrDefault(IsExecutable);
    }

    /// <returns>The program's exit code.</returns>
    /// <exception cref="OperationCanceledException">The token was cancelled, or this process was told to stop.</exception>
    public static async Task<int> Run(
        string program, IEnumerable<string> arguments, Func<Command, Command> setUp, CancellationToken stop)
    {
        _ = Signals.Value;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, Signalled.Token);
        either.Token.ThrowIfCancellationRequested();

        var command = CliWrap.Cli.Wrap(Setsid ?? program).WithArguments(Setsid is null ? arguments : arguments.Prepend(program));
        using var killTree = new CancellationTokenSource();
        using var running = setUp(command).WithValidation(CommandResultValidation.None).ExecuteAsync(killTree.Token);

        // The tree goes first: it can be walked only while its root lives, and some of it may have left the group.
        using var ending = either.Token.Register(() =>
        {
            killTree.Cancel();
            if (Setsid is not null)
                _ = Kill(-running.ProcessId, SigKill);
        });
        var result = await running.ConfigureAwait(false);
        either.Token.ThrowIfCancellationRequested();
        return result.ExitCode;
    }

    private static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & AnyExecute) != 0);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
