using System.Reflection;
using System.Text.Json.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>The columns of a trace table, by their stored names and in their stored order.</summary>
internal static class TraceColumns<TRow>
{
    public static IReadOnlyList<PropertyInfo> Properties { get; } = [.. typeof(TRow).GetProperties().OrderBy(Place)];

    public static IReadOnlyList<(string Name, Func<TRow, object?> Read)> All { get; } = [.. Properties.Select(Describe)];

    public static string NameOf(PropertyInfo property) => property.GetCustomAttribute<JsonPropertyNameAttribute>()!.Name;

    private static (int, int) Place(PropertyInfo property) =>
        (property.GetCustomAttribute<JsonPropertyOrderAttribute>()!.Order, property.MetadataToken);

    private static (string, Func<TRow, object?>) Describe(PropertyInfo property) =>
        (NameOf(property), row => property.GetValue(row));
}
