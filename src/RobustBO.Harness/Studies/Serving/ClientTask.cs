using System.Text.Json.Nodes;
using RobustBO.Harness.Protocol;

namespace RobustBO.Harness.Studies.Serving;

/// <summary>One run that the client leads, until it sends <c>end</c> or <c>drop</c>.</summary>
internal sealed class ClientTask(StudyClient client) : IOutsideAlgorithm
{
    public bool IsInteractive => true;

    /// <summary>Whether the client has ended the run, as opposed to waiting for a reply within it.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Whether the run is to be forgotten, and handed out again another time.</summary>
    public bool IsDropped { get; private set; }

    public T Converse<T>(Func<T> conversation) => conversation();

    public Message? Read()
    {
        var message = client.Read();
        if (message.Type is not ("end" or "drop"))
            return message;
        (HasEnded, IsDropped) = (true, message.Type == "drop");
        return (IsDropped ? "Dropped." : message.Find("error")?.AsSetting()) is { } reason
            ? throw new AlgorithmException(reason)
            : null;
    }

    public void Write(string type, JsonObject? content = null) => client.Write(type, content);
}
