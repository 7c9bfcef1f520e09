using System.Text.Json.Nodes;

namespace RobustBO.Harness.Protocol;

/// <summary>One JSON object a line, each way. One thread may read while any others write.</summary>
/// <param name="source">What errors call the incoming lines.</param>
internal sealed class LineChannel(Stream input, TextWriter output, string source)
{
    /// <summary>It rises only with a change that would break a program written for the one before.</summary>
    public const int Version = 1;

    /// <summary>Room for 100,000 points of 30 coordinates, and a bound on what a runaway program can make us hold.</summary>
    public const int LongestLine = 1 << 26;

    private readonly Lock writing = new();
    private readonly byte[] buffer = new byte[1 << 16];
    private ReadOnlyMemory<byte> unread;
    private int lines;

    /// <summary>The next line that is not blank, or null at the end.</summary>
    /// <exception cref="InputException">The line is malformed. The one after it can still be read.</exception>
    public Message? Read()
    {
        while (ReadLine() is { } line)
        {
            if (line.AsSpan().ContainsAnyExcept(" \t\r"u8))
                return Message.Parse(line, Place);
        }

        return null;
    }

    public void Write(string type, JsonObject? content = null)
    {
        content ??= [];
        content.Insert(0, "type", type);
        var line = content.ToJsonString(StoredJson.Options) + "\n";
        lock (writing)
        {
            output.Write(line);
            output.Flush();
        }
    }

    private string Place => $"{source}, line {Numbers.Whole(lines)}";

    private byte[]? ReadLine()
    {
        var (line, length, end) = (new List<byte>(), 0L, -1);
        while (end < 0 && (!unread.IsEmpty || !(unread = buffer.AsMemory(0, input.Read(buffer))).IsEmpty))
        {
            end = unread.Span.IndexOf((byte)'\n');
            var part = end < 0 ? unread.Span : unread.Span[..end];
            if ((length += part.Length) <= LongestLine)
                line.AddRange(part);
            unread = end < 0 ? default : unread[(end + 1)..];
        }

        lines++;
        return length > LongestLine
            ? throw new InputException(Place, $"the line is over {LongestLine >> 20} MiB long", "Send fewer points at a time.")
            : end < 0 && length == 0 ? null : [.. line];
    }
}
