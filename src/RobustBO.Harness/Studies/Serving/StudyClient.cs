using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using RobustBO.Harness.Protocol;

namespace RobustBO.Harness.Studies.Serving;

/// <summary>The program that a study is served to. A thread reads its lines, so that long work can stop when they end.</summary>
internal sealed class StudyClient : IDisposable
{
    private readonly LineChannel channel;
    private readonly BlockingCollection<Message> inbox = [];
    private readonly CancellationTokenSource gone;
    private readonly CancellationToken cancellation;
    private readonly Lock asking = new();

    public StudyClient(LineChannel channel, CancellationToken cancellation)
    {
        (this.channel, this.cancellation) = (channel, cancellation);
        gone = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Gone = gone.Token;
        new Thread(Listen) { IsBackground = true }.Start();
    }

    /// <summary>Cancelled at the end of its input.</summary>
    public CancellationToken Gone { get; }

    /// <summary>Whether <see cref="Read"/> has reached that end.</summary>
    public bool HasLeft { get; private set; }

    /// <exception cref="OperationCanceledException">No message is left.</exception>
    public Message Read()
    {
        if (inbox.TryTake(out var message, Timeout.Infinite, cancellation))
            return message;
        HasLeft = true;
        throw new OperationCanceledException(Gone);
    }

    public void Write(string type, JsonObject? content = null) => channel.Write(type, content);

    /// <summary>Sends a warning or an error.</summary>
    public void Say(string type, string message) => Write(type, new() { ["message"] = message });

    /// <summary>One question at a time, from any thread, while the client itself waits for a reply.</summary>
    public Message Ask(string type, JsonObject content)
    {
        lock (asking)
        {
            Write(type, content);
            return Read();
        }
    }

    // A read cannot be stopped, so a thread that still waits in one keeps what it uses.
    public void Dispose()
    {
        if (inbox.IsAddingCompleted)
            gone.Dispose();
    }

    private void Listen()
    {
        while (true)
        {
            try
            {
                if (channel.Read() is not { } message)
                    break;
                inbox.Add(message);
            }
            catch (InputException malformed)
            {
                Say("error", malformed.Message);
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                break;
            }
        }

        gone.Cancel();
        inbox.CompleteAdding();
    }
}
