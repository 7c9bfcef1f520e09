using System.IO.Compression;
using Parquet;
using Parquet.Serialization;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>One run's rows of one table, with a checksum and a stamp that says which study they belong to.</summary>
internal static class ParquetFile
{
    private const string FormatKey = "robustbo.format";
    private const string StampKey = "robustbo.stamp";
    private const string ChecksumKey = "robustbo.checksum";
    private const string Remedy = "Delete the file and run the study again, which redoes only this run.";

    public static byte[] Encode<TRow>(IReadOnlyList<TRow> rows, string stamp)
    {
        var metadata = new Dictionary<string, string>
        {
            [FormatKey] = Numbers.Whole(StudyManifest.CurrentFormat),
            [StampKey] = stamp,
            [ChecksumKey] = Digest.Of(rows),
        };
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Snappy,
            CompressionLevel = CompressionLevel.Optimal,
        };
        using var bytes = new MemoryStream();
        ParquetSerializer.SerializeAsync(rows, bytes, options, metadata).GetAwaiter().GetResult();
        return bytes.ToArray();
    }

    /// <exception cref="InputException">The file is missing, damaged, edited, newer, or from another study.</exception>
    public static IReadOnlyList<TRow> Read<TRow>(string path, string stamp)
        where TRow : class, new()
    {
        var (rows, metadata, checksum) = Decode<TRow>(path);
        if (Numbers.TryParse(metadata.GetValueOrDefault(FormatKey), out var format) && format > StudyManifest.CurrentFormat)
            throw InputException.NewerFormat(path, format, StudyManifest.CurrentFormat);
        if (metadata.GetValueOrDefault(ChecksumKey) != checksum)
            throw new InputException(path, "the trace has been edited: it does not match its checksum", Remedy);
        if (metadata.GetValueOrDefault(StampKey) != stamp)
            throw new InputException(path, "the trace is of another run, definition or build than study.json describes", Remedy);
        return rows;
    }

    private static (TRow[] Rows, IReadOnlyDictionary<string, string> Metadata, string Checksum) Decode<TRow>(string path)
        where TRow : class, new()
    {
        try
        {
            using var bytes = new MemoryStream(File.ReadAllBytes(path));
            var result = ParquetSerializer.DeserializeAsync<TRow>(bytes).GetAwaiter().GetResult();
            return ([.. result.Data], result.CustomMetadata, Digest.Of(result.Data));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, "the trace is missing", "Run the study again, which redoes only this run.", error);
        }
        catch (Exception error) when (error is not UnauthorizedAccessException)
        {
            // Damaged bytes surface as almost any type of exception.
            throw new InputException(path, "the trace is truncated or damaged", Remedy, error);
        }
    }
}
