using System.Globalization;
using System.Text.Json.Nodes;

namespace RobustBO.Harness.Studies;

/// <summary>An outside algorithm's own settings. A default fixes its setting's type; any other is read from its text.</summary>
internal sealed class OutsideSettings
{
    private readonly SortedDictionary<string, TomlValue> values = new(StringComparer.Ordinal);

    public OutsideSettings(IEnumerable<TomlValue> defaults, IEnumerable<TomlValue> assigned)
    {
        var declared = defaults.ToDictionary(setting => setting.KeyAsName());
        foreach (var (key, setting) in declared)
            values[key] = setting with { Content = Typed(setting, setting.Content) };
        foreach (var setting in assigned)
        {
            var like = declared.GetValueOrDefault(setting.KeyAsName())?.Content;
            values[setting.Key] = setting with { Content = Typed(setting, like) };
        }
    }

    /// <summary>As a study keeps them, beside the keys that identify the code.</summary>
    public IEnumerable<KeyValuePair<string, string>> Stored =>
        values.Select(setting => KeyValuePair.Create($"settings.{setting.Key}", setting.Value.AsSetting()));

    public JsonObject ToJson() => new(values.Select(setting => KeyValuePair.Create(setting.Key, setting.Value.Content switch
    {
        string text => JsonValue.Create(text),

        // Without a decimal point, Python would read a whole real number as an int.
        double real when Math.Abs(real) < 1e15 && double.IsInteger(real) => JsonNode.Parse($"{Numbers.Exact(real)}.0"),
        _ => JsonNode.Parse(setting.Value.AsSetting()),
    })));

    private static object Typed(TomlValue setting, object? like)
    {
        var text = setting.AsSetting();
        var given = setting with
        {
            Content = like is string ? text
                : bool.TryParse(text, out var flag) ? flag
                : long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) ? whole
                : Numbers.TryParse(text, out var real) ? real
                : text,
        };
        return like switch
        {
            bool => given.AsFlag(),
            long when given.Content is long => given.Content,
            long or double => given.AsNumber(),
            _ => given.Content,
        };
    }
}
