using System.Reflection;
using System.Text.Json.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>Marks a column that traces of format 1 lack. The digest of a run on a format 1 problem leaves it out.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SinceFormat2Attribute : Attribute;

/// <summary>The columns of a trace table, by their stored names and in their stored order.</summary>
internal static class Columns<TRow>
{
    public static IReadOnlyList<(string Name, Func<TRow, object?> Read, bool IsOriginal)> All { get; } =
        [.. typeof(TRow).GetProperties().OrderBy(property => property.MetadataToken).Select(Describe)];

    private static (string, Func<TRow, object?>, bool) Describe(PropertyInfo property) => (
        property.GetCustomAttribute<JsonPropertyNameAttribute>()!.Name,
        row => property.GetValue(row),
        !property.IsDefined(typeof(SinceFormat2Attribute)));
}
