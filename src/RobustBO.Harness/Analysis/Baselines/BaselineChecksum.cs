using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace RobustBO.Harness.Analysis.Baselines;

/// <summary>A hash of a baseline's values, whatever the layout, the spelling of numbers or the keys' order.</summary>
internal static class BaselineChecksum
{
    public const string Key = "checksum";

    private const int LongestNumber = 32;

    /// <summary>Of all but the checksum itself.</summary>
    public static string Of(JsonElement root)
    {
        var lines = new ArrayBufferWriter<byte>();
        WriteObject(lines, root, omitted: Key);
        return Hash.Of(lines.WrittenSpan[..^1]);
    }

    private static void Write(ArrayBufferWriter<byte> lines, JsonElement node)
    {
        switch (node.ValueKind)
        {
            case JsonValueKind.Object:
                WriteObject(lines, node, omitted: null);
                break;
            case JsonValueKind.Array:
                Write(lines, "[");
                foreach (var item in node.EnumerateArray())
                    Write(lines, item);
                Write(lines, "]");
                break;
            case JsonValueKind.Number:
                node.GetDouble().TryFormat(lines.GetSpan(LongestNumber), out var length, "R", CultureInfo.InvariantCulture);
                lines.Advance(length);
                Write(lines, "");
                break;
            case JsonValueKind.String: Write(lines, "String " + node.GetString()); break;
            case JsonValueKind.True: Write(lines, "True true"); break;
            case JsonValueKind.False: Write(lines, "False false"); break;
            default: Write(lines, "null"); break;
        }
    }

    private static void WriteObject(ArrayBufferWriter<byte> lines, JsonElement members, string? omitted)
    {
        var (keys, index) = (new string[members.GetPropertyCount()], 0);
        foreach (var member in members.EnumerateObject())
            keys[index++] = member.Name;
        Array.Sort(keys, StringComparer.Ordinal);

        Write(lines, "{");
        foreach (var key in keys.Where(key => key != omitted))
        {
            Write(lines, key);
            Write(lines, members.GetProperty(key));
        }
        Write(lines, "}");
    }

    private static void Write(ArrayBufferWriter<byte> lines, string line)
    {
        var room = lines.GetSpan(Encoding.UTF8.GetMaxByteCount(line.Length) + 1);
        var length = Encoding.UTF8.GetBytes(line, room);
        room[length] = (byte)'\n';
        lines.Advance(length + 1);
    }
}
