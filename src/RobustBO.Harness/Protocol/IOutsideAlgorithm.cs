using System.Text.Json.Nodes;

namespace RobustBO.Harness.Protocol;

/// <summary>The other end of one run's conversation, in which it leads.</summary>
internal interface IOutsideAlgorithm
{
    /// <summary>
    /// Whether it outlives the run. It then gets a reply to every message, a bad one included, and ends the run itself.
    /// </summary>
    bool IsInteractive { get; }

    /// <summary>Holds a stretch of the conversation to whatever limits it has.</summary>
    T Converse<T>(Func<T> conversation);

    /// <summary>Null once it has ended the run well.</summary>
    Message? Read();

    void Write(string type, JsonObject? content = null);
}
