using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>Reads the last line that a simulator prints.</summary>
internal static partial class Reply
{
    /// <summary>
    /// The outputs, from their numbers in order or from a JSON object with them by name; null if the line is neither.
    /// </summary>
    public static double[]? Parse(string line, IReadOnlyList<DeclaredOutput> outputs) =>
        Parts(line, outputs) is { } parts && Misfit(parts, outputs) is null ? [.. parts.SelectMany(part => part)] : null;

    /// <summary>What is wrong with a line that has a wrong count of numbers for vectors; otherwise null.</summary>
    public static string? WrongLength(string line, IReadOnlyList<DeclaredOutput> outputs) =>
        outputs.Any(output => output.Vector is not null) && Parts(line, outputs) is { } parts ? Misfit(parts, outputs) : null;

    /// <summary>Why that many numbers cannot be that output.</summary>
    public static string WrongLength(int count, DeclaredOutput output) =>
        $"it gave {Numbers.Whole(count)} number(s) for {Names.Quote(output.Name)}, whose size is {Numbers.Whole(output.Size)}";

    private static string? Misfit(List<double[]> parts, IReadOnlyList<DeclaredOutput> outputs)
    {
        if (parts.Count == outputs.Count)
        {
            return parts.Zip(outputs).Where(pair => pair.First.Length != pair.Second.Size)
                .Select(pair => WrongLength(pair.First.Length, pair.Second)).FirstOrDefault();
        }

        var (given, needed) = (parts.Sum(part => part.Length), outputs.Sum(output => output.Size));
        return given == needed && (parts.Count == 1 || parts.Count == given) ? null
            : $"it gave {Numbers.Whole(given)} number(s) for the {Numbers.Whole(needed)} of "
                + string.Join(", ", outputs.Select(output => output.Label));
    }

    /// <summary>The numbers of each output, or all of them in one part where the line does not tell them apart.</summary>
    private static List<double[]>? Parts(string line, IReadOnlyList<DeclaredOutput> outputs)
    {
        if (line.StartsWith('{'))
            return FromJson(line, root => [.. outputs.Select(output => Values(root.GetProperty(output.Name), output))]);
        var values = Separator().Split(line.Trim('[', ']', ' ')).Select(Number).ToList();
        return !values.Contains(null) ? [[.. values.OfType<double>()]]
            : outputs.Any(output => output.Vector is not null) ? FromJson(line, InOrder)
            : null;
    }

    /// <summary>A number as C or Fortran writes it, or null.</summary>
    public static double? Number(string word) =>
        double.TryParse(WithUsualExponent(word), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : word.TrimStart('+', '-').Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.NaN : null;

    private static string WithUsualExponent(string word) =>
        BareExponent().Replace(Numbers.WithExponentE(word.Replace('\u2212', '-').Replace('\u2013', '-')), "E$0");

    private static List<double[]>? FromJson(string line, Func<JsonElement, List<double[]>> read)
    {
        try
        {
            using var document = JsonDocument.Parse(NonFinite().Replace(line, "null"));
            return read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    private static List<double[]> InOrder(JsonElement list) =>
        list.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Array)
            ? [.. list.EnumerateArray().Select(Values)]
            : [Values(list)];

    private static double[] Values(JsonElement json, DeclaredOutput output) =>
        output.Vector is null || json.ValueKind == JsonValueKind.Null
            ? [.. Enumerable.Repeat(Value(json), output.Size)]
            : Values(json);

    private static double[] Values(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray().Select(Value)] : [Value(json)];

    private static double Value(JsonElement json) => json.ValueKind == JsonValueKind.Null ? double.NaN : json.GetDouble();

    // Fortran drops the letter to make room for a third digit, as in 1.5-103.
    [GeneratedRegex(@"(?<=\.[0-9]+)[+-][1-3][0-9]{2}\z")]
    private static partial Regex BareExponent();

    // A comma alone separates nothing, since 1,5 may be one number.
    [GeneratedRegex(@",?\s+")]
    private static partial Regex Separator();

    // Python writes these into JSON, which has no such words. They must not cost the other outputs.
    [GeneratedRegex(@"(?<=[:,\[]\s*)-?(NaN|Infinity)\b")]
    private static partial Regex NonFinite();
}
