using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RobustBO.Harness.Files;

/// <summary>JSON files that start with a <c>format</c> version, and are replaced whole or not at all.</summary>
internal static class StoredJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowOutOfOrderMetadataProperties = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write<T>(string path, int format, T content, bool indented = false)
    {
        var json = JsonSerializer.SerializeToNode(content, Options)!.AsObject();
        json.Insert(0, "format", format);
        var text = json.ToJsonString(indented ? new(Options) { WriteIndented = true, NewLine = "\n" } : Options);
        AtomicFile.Write(path, Encoding.UTF8.GetBytes(text + "\n"), durable: true);
    }

    /// <param name="path">The file.</param>
    /// <param name="newest">The newest format that this release reads.</param>
    /// <param name="remedy">What to do if it is damaged.</param>
    /// <param name="isSound">Checks what the types cannot.</param>
    public static T Read<T>(string path, int newest, string remedy, Func<T, bool>? isSound = null)
    {
        try
        {
            var json = JsonNode.Parse(TextFile.Read(path, 1 << 30));
            var format = json?["format"]?.GetValue<int>() ?? throw new JsonException();
            if (format > newest)
                throw InputException.NewerFormat(path, format, newest);
            return json.Deserialize<T>(Options) is { } content && isSound?.Invoke(content) != false
                ? content
                : throw new JsonException();
        }
        catch (Exception error) when (
            error is JsonException or InvalidOperationException or FormatException or NotSupportedException or ArgumentException)
        {
            throw new InputException(path, "the file is truncated or damaged", remedy, error);
        }
    }
}
