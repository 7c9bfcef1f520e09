using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Protocol;

/// <summary>A fault of an outside algorithm. It fails that run alone.</summary>
internal sealed class AlgorithmException(string reason, Exception? inner = null) : Exception(reason, inner);

/// <summary>A running program that speaks the protocol on its standard input and output.</summary>
internal sealed class OutsideProgram : IOutsideAlgorithm, IDisposable
{
    private const int StandardErrorKept = 2000;

    private readonly Process process;
    private readonly LineChannel channel;
    private readonly OutputTail complaints = new(StandardErrorKept);
    private readonly CancellationTokenSource ended = new();
    private readonly Task following;
    private readonly TimeSpan timeout;

    /// <param name="timeout">The longest that it may take from one result to its next request, or to its end.</param>
    public OutsideProgram(ProcessStartInfo start, TimeSpan timeout)
    {
        this.timeout = timeout;
        try
        {
            process = ProcessTree.Start(start);
        }
        catch (Win32Exception refusal)
        {
            throw new AlgorithmException($"The algorithm could not be started: {refusal.Message}", refusal);
        }

        var input = new StreamWriter(process.StandardInput.BaseStream);
        channel = new LineChannel(process.StandardOutput.BaseStream, input, "the algorithm's output");
        following = complaints.Follow(process.StandardError.BaseStream, ended.Token);
    }

    public bool IsInteractive => false;

    /// <summary>Holds a stretch of the conversation to a time limit. Any fault in it ends the program.</summary>
    /// <exception cref="AlgorithmException">With the cause, and the end of the program's standard error.</exception>
    public T Converse<T>(Func<T> conversation)
    {
        try
        {
            // A read or a write on a pipe cannot be cancelled, so it waits on a thread of its own.
            return Task.Factory.StartNew(conversation, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .WaitAsync(timeout, ProcessTree.Stopping).GetAwaiter().GetResult();
        }
        catch (Exception fault) when (fault is TimeoutException or InputException or AlgorithmException)
        {
            End();
            var cause = fault is TimeoutException
                ? $"The algorithm timed out, with no request and no end in {Numbers.Exact(timeout.TotalSeconds)} s."
                : fault.Message;
            throw new AlgorithmException(complaints.Text is "" ? cause : $"{cause} Standard error:\n{complaints.Text}", fault);
        }
    }

    public Message? Read()
    {
        if (channel.Read() is { } message)
            return message;
        process.WaitForExit();
        return process.ExitCode == 0
            ? null
            : throw new AlgorithmException($"The algorithm exited with code {Numbers.Whole(process.ExitCode)}.");
    }

    public void Write(string type, JsonObject? content = null)
    {
        try
        {
            channel.Write(type, content);
        }
        catch (IOException)
        {
            // It has stopped reading. What it printed, and how it exits, say whether that is a fault.
        }
    }

    public void Dispose()
    {
        End();
        process.StandardInput.BaseStream.Dispose();
        process.StandardOutput.Dispose();
        process.StandardError.Dispose();
        process.Dispose();
        ended.Dispose();
    }

    private void End()
    {
        if (ended.IsCancellationRequested)
            return;
        ProcessTree.End(process);
        process.WaitForExit();
        ended.Cancel();
        following.GetAwaiter().GetResult();
    }
}
