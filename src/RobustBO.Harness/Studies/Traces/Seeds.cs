using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>Sets of seeds as text, such as <c>1-10,21-30</c>.</summary>
internal static class Seeds
{
    /// <summary>Reads what a user wrote, where a single number N means 1 to N.</summary>
    public static IReadOnlyList<int> Parse(string text, string place) =>
        TryParseRanges(text.AsSpan().ContainsAny('-', ',') ? text : $"1-{text}") ?? throw new InputException(
            place,
            $"{Names.Quote(text)} is not a set of 1 to {InputLimits.Seeds} seeds",
            "Give a count such as 10, or a range such as 11-20.");

    public static string Format(IReadOnlyList<int> seeds) => string.Join(',', seeds
        .Select((seed, index) => (Seed: seed, Offset: seed - index))
        .GroupBy(item => item.Offset, item => item.Seed)
        .Select(range => $"{Numbers.Whole(range.First())}-{Numbers.Whole(range.Last())}"));

    /// <summary>The seeds in rising order, or null if the text is not a list of ranges.</summary>
    public static IReadOnlyList<int>? TryParseRanges(string text)
    {
        var seeds = new List<int>();
        foreach (var ends in text.Split(',').Select(range => range.Split('-', 2, StringSplitOptions.TrimEntries)))
        {
            if (!int.TryParse(ends[0], NumberStyles.None, CultureInfo.InvariantCulture, out var first)
                || !int.TryParse(ends[^1], NumberStyles.None, CultureInfo.InvariantCulture, out var last)
                || last < first
                || last - first >= InputLimits.Seeds - seeds.Count)
            {
                return null;
            }

            seeds.AddRange(Enumerable.Range(first, last - first + 1));
        }

        return [.. seeds.Distinct().Order()];
    }
}

internal sealed class SeedsJsonConverter : JsonConverter<IReadOnlyList<int>>
{
    public override IReadOnlyList<int> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Seeds.TryParseRanges(reader.GetString() ?? "") ?? throw new JsonException("The seeds are not a list of ranges.");

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<int> value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Seeds.Format(value));
}
