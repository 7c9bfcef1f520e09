using System.Buffers.Binary;
using System.Collections;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>One Parquet file, whose columns are decoded one at a time.</summary>
internal sealed class ParquetPart
{
    private const string MissingPartition = "__HIVE_DEFAULT_PARTITION__";

    private static readonly MethodInfo DecodeOfType =
        typeof(ParquetPart).GetMethod(nameof(Decode), BindingFlags.NonPublic | BindingFlags.Static)!;

    private readonly string path;
    private readonly Dictionary<string, string> partitions = [];
    private readonly HashSet<string> halves = [];

    /// <param name="folders">Those between the table's folder and the file. One named <c>mesh=2</c> stands for a column.</param>
    public ParquetPart(string path, string[] folders)
    {
        this.path = path;
        foreach (var pair in folders.Select(folder => folder.Split('=', 2)).Where(pair => pair.Length == 2))
            partitions[Uri.UnescapeDataString(pair[0])] = pair[1] == MissingPartition ? "" : Uri.UnescapeDataString(pair[1]);
        (Header, Rows) = Open(
            "the file cannot be read as Parquet", "Check the path, or export the table again.",
            reader => (
                reader.Schema.Fields.Select(field => field.Name).Union(partitions.Keys).ToList(),
                reader.RowGroups.Sum(group => group.RowCount)));
    }

    public IReadOnlyList<string> Header { get; }

    public long Rows { get; }

    /// <summary>The value in each row of a column: null where there is none.</summary>
    public Func<int, object?> Column(string name) => Open(
        $"the column {Names.Quote(name)} cannot be read", "Export it again, as 64-bit floating point.",
        reader => reader.Schema.Fields.FirstOrDefault(field => field.Name == name) switch
        {
            null => _ => partitions.GetValueOrDefault(name),
            DataField { IsArray: false } field => Values(reader, field),
            var nested => _ => $"a {nested.SchemaType}",
        });

    private Func<int, object?> Values(ParquetReader reader, DataField field)
    {
        var values = (Func<int, object?>)DecodeOfType.MakeGenericMethod(field.ClrType)
            .Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [reader, field, (int)Rows], culture: null)!;
        return halves.Contains(field.Name)
            ? row => values(row) is ReadOnlyMemory<byte> bytes ? BinaryPrimitives.ReadHalfLittleEndian(bytes.Span) : null
            : values;
    }

    private static Func<int, object?> Decode<T>(ParquetReader reader, DataField field, int rows)
        where T : struct
    {
        var (values, present, row) = (new T[rows], new BitArray(rows), 0);
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var (packed, levels) = (new T[group.RowCount], new int[group.RowCount]);
            var definitions = field.IsNullable ? levels : (Memory<int>?)null;
            if (packed.Length > 0)
                group.ReadRawAsync<T>(field, packed, definitions, null).AsTask().GetAwaiter().GetResult();

            // Only the values that are present are stored, and the definition levels say in which rows.
            var next = 0;
            foreach (var level in levels)
            {
                if (level == field.MaxDefinitionLevel)
                    (values[row], present[row]) = (packed[next++], true);
                row++;
            }
        }

        return index => present[index] ? values[index] : null;
    }

    private T Open<T>(string cause, string remedy, Func<ParquetReader, T> read)
    {
        try
        {
            using var file = File.OpenRead(path);
            var reader = ParquetReader.CreateAsync(file, new ParquetOptions { UseBigDecimal = true }).GetAwaiter().GetResult();

            // Parquet.Net refuses a whole schema that has a float16, but reads one that is declared as two plain bytes.
            foreach (var element in reader.Metadata!.Schema.Where(element => element.LogicalType?.FLOAT16 is not null))
            {
                element.LogicalType = null;
                halves.Add(element.Name);
            }

            return read(reader);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A damaged file can make the reader throw nearly anything.
            throw File.Exists(path)
                ? new InputException(path, $"{cause} ({Names.Printable(error.Message).TrimEnd('.')})", remedy, error)
                : new InputException(path, "there is no such file", "Check the path.", error);
        }
    }
}
