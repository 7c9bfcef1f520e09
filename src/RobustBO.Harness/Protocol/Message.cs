using System.Text;
using System.Text.Json;

namespace RobustBO.Harness.Protocol;

/// <summary>A line of the protocol, or a value in one. Every complaint about it names its line and its key.</summary>
internal sealed class Message
{
    private static readonly JsonDocumentOptions Strict = new() { AllowDuplicateProperties = false };

    private readonly JsonElement json;

    private Message(string place, string key, JsonElement json) => (Place, Key, this.json) = (place, key, json);

    public string Place { get; }

    public string Key { get; }

    public string Type => Require("type").AsText();

    /// <summary>The values of an object, without those that are null.</summary>
    public IEnumerable<Message> Entries => AllEntries.Where(entry => entry.json.ValueKind != JsonValueKind.Null);

    public IEnumerable<Message> AllEntries =>
        Expect(JsonValueKind.Object, "an object").EnumerateObject().Select(entry => new Message(Place, entry.Name, entry.Value));

    /// <exception cref="InputException">The line is not a JSON object with a type.</exception>
    public static Message Parse(byte[] line, string place)
    {
        try
        {
            var message = new Message(place, "the line", JsonElement.Parse(line, Strict));
            Decode(message.json);
            _ = message.Type;
            return message;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var where = error is JsonException { BytePositionInLine: { } at } ? $" at byte {at + 1}" : "";
            throw new InputException(
                place, $"{Names.Quote(Encoding.UTF8.GetString(line).Trim())} is not valid JSON{where}",
                "Write one object a line in UTF-8, with no key twice and null for NaN, and print nothing else there.", error);
        }
    }

    public InputException Error(string cause, string remedy) => new(Place, cause, remedy);

    public InputException Unexpected(params string[] types) => InputException.Unknown(Place, "message type", Type, types);

    /// <summary>Null for a key that is absent or null.</summary>
    public Message? Find(string key) => Entries.FirstOrDefault(entry => entry.Key == key);

    public Message Require(string key) => Find(key) ?? throw Error($"{Names.Quote(key)} is missing", "Add it.");

    /// <summary>Refuses any other key, where a misspelt one would silently change the outcome.</summary>
    public Message Allow(string kind, params IReadOnlyList<string> keys) =>
        AllEntries.FirstOrDefault(entry => !keys.Contains(entry.Key)) is { } other
            ? throw InputException.Unknown(Place, kind, other.Key, keys)
            : this;

    public string AsText() => Expect(JsonValueKind.String, "text").GetString()!;

    public string AsPath() => AsText() is { Length: > 0 } path && !path.Contains('\0') ? path : throw Mismatch("a path");

    /// <summary>Text, a number or a flag, as a command line would give it.</summary>
    public string AsSetting() => json.ValueKind == JsonValueKind.String ? AsText() : json.GetRawText();

    public bool AsFlag() =>
        json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetBoolean() : throw Mismatch("true or false");

    public double AsNumber() => Expect(JsonValueKind.Number, "a number").TryGetDouble(out var value) && double.IsFinite(value)
        ? value
        : throw Mismatch("a finite number");

    /// <summary>A number, or NaN for null.</summary>
    public double AsValue() => json.ValueKind == JsonValueKind.Null ? double.NaN : AsNumber();

    /// <summary>A list of those, of any length. Null stands for that many nulls.</summary>
    public double[] AsValues(int size) => json.ValueKind == JsonValueKind.Null
        ? [.. Enumerable.Repeat(double.NaN, size)]
        : [.. AsList().Select(item => item.AsValue())];

    public int AsInteger(int min, int max) => new TomlValue(Key, Place, AsNumber()).AsInteger(min, max);

    public List<Message> AsList(int? count = null) =>
        Expect(JsonValueKind.Array, "a list").GetArrayLength() == (count ?? json.GetArrayLength())
            ? [.. json.EnumerateArray().Select(item => new Message(Place, Key, item))]
            : throw Mismatch($"a list of {count}");

    public double[] AsNumbers(int? count = null) => [.. AsList(count).Select(item => item.AsNumber())];

    /// <summary>A number or a text, or a list or an object of those, for the readers of problem files and flags.</summary>
    public TomlValue AsToml()
    {
        if (json.ValueKind == JsonValueKind.Array)
            return new(Key, Place, AsList().ConvertAll(item => item.AsToml()));
        if (json.ValueKind != JsonValueKind.Object)
            return new(Key, Place, json.ValueKind == JsonValueKind.String ? AsText() : AsNumber());
        var table = new TomlTable(Place);
        foreach (var entry in AllEntries)
            table.GetOrAdd(entry.AsToml());
        return new(Key, Place, table);
    }

    // The parser lets bad UTF-8 and half a surrogate pair through, until the text is read.
    private static void Decode(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.String)
            _ = json.GetString();
        foreach (var item in json.ValueKind == JsonValueKind.Array ? json.EnumerateArray() : Enumerable.Empty<JsonElement>())
            Decode(item);
        foreach (var entry in json.ValueKind == JsonValueKind.Object ? json.EnumerateObject() : Enumerable.Empty<JsonProperty>())
        {
            _ = entry.Name;
            Decode(entry.Value);
        }
    }

    private JsonElement Expect(JsonValueKind kind, string expected) => json.ValueKind == kind ? json : throw Mismatch(expected);

    private InputException Mismatch(string expected) =>
        Error($"{Names.Quote(Key)} must be {expected}, but is {Names.Quote(json.GetRawText())}", "See docs/protocol.md.");
}
