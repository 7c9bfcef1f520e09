using System.Buffers;
using System.Buffers.Binary;
using System.Reflection;
using System.Text;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>A hash of rows that is the same whenever a run did the same thing, under whatever name and however fast.</summary>
internal static class Digest
{
    private static readonly string[] Incidental = ["problem", "variant", "error", "seconds", "digest"];

    /// <summary>Of each cell's name and value, as a <see cref="BinaryWriter"/> would write them.</summary>
    public static string Of<TRow>(IEnumerable<TRow> rows, params string[] omitted)
    {
        var columns = Array.FindAll(ColumnWriters<TRow>.All, column => !omitted.Contains(column.Name));
        var bytes = Buffer;
        bytes.ResetWrittenCount();
        foreach (var row in rows)
        {
            foreach (var column in columns)
                column.Write(bytes, row);
        }

        return Hash.Of(bytes.WrittenSpan);
    }

    [field: ThreadStatic]
    private static ArrayBufferWriter<byte> Buffer => field ??= new();

    private static void Write(ArrayBufferWriter<byte> bytes, double number)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.GetSpan(sizeof(double)), number);
        bytes.Advance(sizeof(double));
    }

    private static void Write(ArrayBufferWriter<byte> bytes, int whole)
    {
        BinaryPrimitives.WriteInt32LittleEndian(bytes.GetSpan(sizeof(int)), whole);
        bytes.Advance(sizeof(int));
    }

    private static void Write(ArrayBufferWriter<byte> bytes, bool flag) => bytes.Write([flag ? (byte)1 : (byte)0]);

    // The length comes first, seven bits to a byte.
    private static void Write(ArrayBufferWriter<byte> bytes, string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        var room = bytes.GetSpan(length + 5);
        var (used, rest) = (0, length);
        for (; rest >= 0x80; rest >>= 7)
            room[used++] = (byte)(rest | 0x80);
        room[used++] = (byte)rest;
        bytes.Advance(used + Encoding.UTF8.GetBytes(text, room[used..]));
    }

    private sealed record ColumnWriter<TRow>(string Name, Action<ArrayBufferWriter<byte>, TRow> Write);

    // Cells are read through typed delegates: boxing each by reflection took longer than decoding its file.
    private static class ColumnWriters<TRow>
    {
        public static ColumnWriter<TRow>[] All { get; } =
        [
            .. from property in TraceColumns<TRow>.Properties
               let name = TraceColumns<TRow>.NameOf(property)
               where !Incidental.Contains(name)
               select new ColumnWriter<TRow>(name, WriterOf(name, property)),
        ];

        // Empty cells leave no mark, so a column that a later release adds does not change old digests.
        private static Action<ArrayBufferWriter<byte>, TRow> WriterOf(string name, PropertyInfo property)
        {
            var encoded = new ArrayBufferWriter<byte>();
            Write(encoded, name);
            Action<ArrayBufferWriter<byte>, TRow> Cells<T>(Func<T, bool> isFilled, Action<ArrayBufferWriter<byte>, T> write)
            {
                var read = property.GetMethod!.CreateDelegate<Func<TRow, T>>();
                return (bytes, row) =>
                {
                    if (read(row) is var cell && isFilled(cell))
                    {
                        bytes.Write(encoded.WrittenSpan);
                        write(bytes, cell);
                    }
                };
            }

            Action<ArrayBufferWriter<byte>, TRow> Optional<T>(Action<ArrayBufferWriter<byte>, T> write)
                where T : struct => Cells<T?>(cell => cell.HasValue, (bytes, cell) => write(bytes, cell!.Value));

            Action<ArrayBufferWriter<byte>, TRow> Lists<T>(Action<ArrayBufferWriter<byte>, T> write) => Cells<T[]?>(
                cell => cell is [_, ..],
                (bytes, cell) =>
                {
                    foreach (var item in cell!)
                        write(bytes, item);
                });

            var type = property.PropertyType;
            return type == typeof(double) ? Cells<double>(_ => true, Write)
                : type == typeof(int) ? Cells<int>(_ => true, Write)
                : type == typeof(bool) ? Cells<bool>(_ => true, Write)
                : type == typeof(double?) ? Optional<double>(Write)
                : type == typeof(int?) ? Optional<int>(Write)
                : type == typeof(bool?) ? Optional<bool>(Write)
                : type == typeof(double[]) ? Lists<double>(Write)
                : type == typeof(string[]) ? Lists<string>(Write)
                : Cells<string>(cell => cell is not null, Write);
        }
    }
}
