using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace RobustBO.Harness.Files.Printing;

internal static class JsonTables
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerOptions.Default)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    public static string Write(IReadOnlyList<Table> tables) => Write(new JsonObject { ["tables"] = Array(tables.Select(Node)) });

    public static string Write(JsonNode node) => node.ToJsonString(Options) + "\n";

    public static JsonArray Array(IEnumerable<JsonNode?> items) => [.. items];

    /// <summary>JSON has no infinity, so it becomes the string "Infinity". A missing number is null.</summary>
    public static JsonNode? Number(double number) =>
        double.IsFinite(number) ? number : double.IsNaN(number) ? null : number > 0 ? "Infinity" : "-Infinity";

    private static JsonObject Node(Table table) => new()
    {
        ["name"] = table.Name,
        ["problem"] = table.Problem,
        ["title"] = table.Title,
        ["rows"] = Array(table.Rows.Select(row => new JsonObject(table.Columns.Zip(row, Fields).SelectMany(fields => fields)))),
        ["notes"] = Array(table.Notes.Select(note => JsonValue.Create(note))),
    };

    private static IEnumerable<KeyValuePair<string, JsonNode?>> Fields(Column column, Cell cell) => column.Kind == ColumnKind.Text
        ? [new(column.Key, cell.Display)]
        : column.NumberKeys.Zip(cell.Numbers, (key, number) => KeyValuePair.Create(key, Number(number)));
}
