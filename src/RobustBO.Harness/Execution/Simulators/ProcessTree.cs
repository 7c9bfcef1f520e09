using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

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

    /// <summary>Cancelled when this process is told to stop.</summary>
    public static CancellationToken Stopping
    {
        get
        {
            _ = Signals.Value;
            return Signalled.Token;
        }
    }

    /// <summary>
    /// The full path of a program: a bare name is sought on the PATH and then in the folder. Null if there is none.
    /// </summary>
    public static string? Find(string program, string? folder)
    {
        var onPath = Path.GetFileName(program) == program ? Environment.GetEnvironmentVariable("PATH") ?? "" : "";
        var endings = OperatingSystem.IsWindows() ? WindowsEndings(program, Environment.GetEnvironmentVariable("PATHEXT")) : [""];
        return onPath.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Append(folder).OfType<string>()
            .SelectMany(directory => endings.Select(ending => Path.GetFullPath(Path.Combine(directory, program + ending))))
            .FirstOrDefault(IsExecutable);
    }

    /// <summary>What Windows tries after a program's name: nothing if it has one of PATHEXT's endings, else each.</summary>
    public static string[] WindowsEndings(string program, string? pathExt)
    {
        var endings = (string.IsNullOrWhiteSpace(pathExt) ? ".COM;.EXE;.BAT;.CMD" : pathExt)
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return endings.Append(".EXE").Contains(Path.GetExtension(program), StringComparer.OrdinalIgnoreCase) ? [""] : endings;
    }

    /// <summary>Runs the program until it exits. Children that it leaves behind are neither awaited nor ended.</summary>
    /// <param name="start">The program's full path, its list of arguments, its folder and its environment.</param>
    /// <returns>The program's exit code.</returns>
    /// <exception cref="OperationCanceledException">The token was cancelled, or this process was told to stop.</exception>
    public static async Task<int> Run(
        ProcessStartInfo start, byte[] input, OutputTail output, OutputTail error, CancellationToken stop)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, Stopping);
        either.Token.ThrowIfCancellationRequested();

        using var process = Start(start);
        using var exited = new CancellationTokenSource();
        using var printed = process.StandardOutput;
        using var complaints = process.StandardError;
        var streams = Task.WhenAll(
            output.Follow(printed.BaseStream, exited.Token),
            error.Follow(complaints.BaseStream, exited.Token),
            Feed(process.StandardInput.BaseStream, input, exited.Token));
        using (either.Token.Register(() => End(process)))
            await process.WaitForExitAsync(CancellationToken.None).ConfigureAwait(false);

        var wasStopped = either.IsCancellationRequested;
        await exited.CancelAsync().ConfigureAwait(false);
        await streams.ConfigureAwait(false);
        return wasStopped ? throw new OperationCanceledException(either.Token) : process.ExitCode;
    }

    public static Process Start(ProcessStartInfo start)
    {
        if (Setsid is not null)
        {
            start.ArgumentList.Insert(0, start.FileName);
            start.FileName = Setsid;
        }

        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = start.CreateNoWindow = true;
        return Process.Start(start)!;
    }

    private static async Task Feed(Stream stream, byte[] input, CancellationToken exited)
    {
        try
        {
            using (stream)
                await stream.WriteAsync(input, exited).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // A program need not read its input.
        }
    }

    // The tree goes first: it can be walked only while its root lives, and some of it may have left the group.
    public static void End(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is AggregateException or Win32Exception)
        {
            // Some of it belongs to another user, or was already ending. The rest has been ended.
        }

        if (Setsid is not null)
            _ = Kill(-process.Id, SigKill);
    }

    private static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & AnyExecute) != 0);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
