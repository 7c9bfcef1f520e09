using System.Globalization;
using Parquet.Serialization;

namespace RobustBO.Harness.Files.Sheets;

internal static class ParquetSheet
{
    public static bool IsParquet(string path) => Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PQ";

    public static Sheet Read(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var table = ParquetSerializer.DeserializeUntypedAsync(file).GetAwaiter().GetResult();
            List<string> header = [.. table.Schema.Fields.Select(field => field.Name)];
            List<SheetRow> rows =
            [
                .. table.Data.Select((row, index) => new SheetRow(
                    index + 1,
                    [.. header.Select(
                        name => Convert.ToString(row.GetValueOrDefault(name), CultureInfo.InvariantCulture) ?? "")])),
            ];
            return new Sheet(path, 0, header, rows, ',');
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A damaged file can make the reader throw nearly anything.
            var cause = File.Exists(path) ? $"the file cannot be read as Parquet ({error.Message})" : "there is no such file";
            throw new InputException(path, cause, "Check the path, or export the table again.", error);
        }
    }
}
