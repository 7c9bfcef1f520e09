using System.ComponentModel;
using System.Diagnostics;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>How a program ended.</summary>
/// <param name="Code">Its exit code; null if it has none, and then <see cref="Cause"/> says why.</param>
/// <param name="LastLines">The last line that it printed, after any that was the last when it exited.</param>
/// <param name="Complaints">The end of its standard error.</param>
internal sealed record Ending(int? Code, IReadOnlyList<string> LastLines, string Complaints)
{
    public string? Cause { get; init; }

    /// <summary>Whether the program could not be started at all.</summary>
    public bool Refused { get; init; }

    /// <summary>Those of <see cref="Launch.Watched"/> that were written while it ran.</summary>
    public IReadOnlyList<string> WrittenFiles { get; init; } = [];

    /// <summary>Those that were not as stamped when it ended.</summary>
    public IReadOnlyList<string> ChangedFiles { get; init; } = [];
}

/// <summary>A call that is ready to start, on this machine or another. No shell is involved.</summary>
/// <param name="Command">The program and its arguments.</param>
/// <param name="Start">The folder that it starts in.</param>
/// <param name="Folder">The call's own folder, if it has one. All that the program prints is saved there.</param>
/// <param name="Input">Its standard input.</param>
/// <param name="Timeout">In seconds.</param>
internal sealed record Launch(
    IReadOnlyList<string> Command, string Start, string? Folder, IReadOnlyDictionary<string, string> Environment, byte[] Input,
    double? Timeout)
{
    public const string OutputFile = "robustbo.stdout";
    public const string ErrorFile = "robustbo.stderr";
    public const string NotFound = "there is no such executable file";

    private const int LongestReply = 1 << 21;
    private const int StandardErrorKept = 2000;

    /// <summary>The files that it uses in place. They are checked here, since a job may wait in a queue for days.</summary>
    public IReadOnlyList<FileStamp> Watched { get; init; } = [];

    /// <exception cref="OperationCanceledException">The token was cancelled, or this process was told to stop.</exception>
    public Ending Run(CancellationToken cancellation)
    {
        var before = Watched.ToDictionary(file => file.Path, file => FileStamp.Mark(file.Path));
        return Execute(cancellation) with
        {
            WrittenFiles = [.. before.Keys.Where(path => FileStamp.Mark(path) != before[path])],
            ChangedFiles = [.. Watched.Where(file => file.Differs()).Select(file => file.Path)],
        };
    }

    /// <summary>Null if the program is not found.</summary>
    public ProcessStartInfo? ToStartInfo()
    {
        if (ProcessTree.Find(Command[0], Start) is not { } program)
            return null;
        var start = new ProcessStartInfo(program, Command.Skip(1)) { WorkingDirectory = Start };
        foreach (var (name, value) in Environment)
            start.Environment[name] = value;
        return start;
    }

    private Ending Execute(CancellationToken cancellation)
    {
        if (ToStartInfo() is not { } start)
            return new Ending(null, [], "") { Cause = NotFound, Refused = true };

        using FileStream? printed = Log(OutputFile), complaints = Log(ErrorFile);
        var (output, error) = (new OutputTail(LongestReply, printed), new OutputTail(StandardErrorKept, complaints));
        using var clock = Timeout is { } seconds ? new CancellationTokenSource(TimeSpan.FromSeconds(seconds)) : new();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, clock.Token);
        try
        {
            var code = ProcessTree.Run(start, Input, output, error, stop.Token).GetAwaiter().GetResult();
            return new Ending(code, [.. new[] { output.LastLineAtExit, output.LastLine }.OfType<string>()], error.Text);
        }
        catch (OperationCanceledException) when (clock.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            return new Ending(null, [], error.Text) { Cause = $"it timed out after {Numbers.Exact(Timeout!.Value)} s" };
        }
        catch (Win32Exception refusal)
        {
            return new Ending(null, [], "") { Cause = refusal.Message.TrimEnd('.'), Refused = true };
        }
    }

    private FileStream? Log(string name) => Folder is null
        ? null
        : new FileStream(Path.Combine(Folder, name), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
}
