using System.Text;
using System.Text.Json;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// Every evaluation so far, in a file that only grows. A line is a checksum and a JSON list of observations, which are recorded
/// together or not at all. Any thread may use it.
/// </summary>
internal sealed class Journal : IDisposable
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Observation> observations = [];
    private readonly Stream file;
    private long end;

    /// <param name="file">Unbuffered. The journal owns it.</param>
    /// <param name="path">What messages call it.</param>
    public Journal(Stream file, string path)
    {
        this.file = file;
        using var content = new MemoryStream();
        file.CopyTo(content);

        // A crash can leave the last line short, or a power cut leave zeros in it. No decision has used it, so it is overwritten.
        var rest = content.ToArray().AsSpan();
        for (var line = 1; rest.IndexOf((byte)'\n') is >= 0 and var length; line++)
        {
            var batch = Decode(rest[..length].TrimEnd((byte)'\r'));
            if (batch is null && length + 1 == rest.Length && rest.Contains((byte)0))
                break;
            if (batch is null)
            {
                file.Dispose();
                throw new InputException(
                    $"{path}:{line}", "this record has been changed or damaged", "Restore the file from a copy.");
            }

            Remember(batch);
            end += length + 1;
            rest = rest[(length + 1)..];
        }
    }

    public static Journal Open(string path, FileAccess access) => new(
        access == FileAccess.Read
            ? new FileStream(path, FileMode.Open, access, FileShare.ReadWrite)
            : new FileStream(path, FileMode.OpenOrCreate, access, FileShare.Read, bufferSize: 0),
        path);

    /// <summary>The observations from that index on, in the order of their recording.</summary>
    public IReadOnlyList<Observation> From(int index)
    {
        lock (gate)
            return [.. observations.Values.Skip(index)];
    }

    /// <summary>
    /// Records those that are new, and returns them once they are on the disk. If it throws, nothing was recorded.
    /// </summary>
    public IReadOnlyList<Observation> Append(IEnumerable<Observation> batch)
    {
        lock (gate)
        {
            Observation[] fresh =
                [.. batch.Where(observation => !observations.ContainsKey(observation.Key)).DistinctBy(o => o.Key)];
            if (fresh.Length == 0)
                return fresh;

            var json = JsonSerializer.SerializeToUtf8Bytes(fresh, StoredJson.Options);
            byte[] line = [.. Checksum(json), (byte)' ', .. json, (byte)'\n'];
            if (file.Length > end)
                file.SetLength(end);
            file.Position = end;
            file.Write(line);

            // On macOS this is F_FULLFSYNC, without which the record may be no further than the drive's cache.
            (file as FileStream)?.Flush(flushToDisk: true);
            end += line.Length;
            Remember(fresh);
            return fresh;
        }
    }

    public void Dispose() => file.Dispose();

    private void Remember(Observation[] batch) =>
        Array.ForEach(batch, observation => observations.TryAdd(observation.Key, observation));

    private static Observation[]? Decode(ReadOnlySpan<byte> line) =>
        line.IndexOf((byte)' ') is > 0 and var space && line[..space].SequenceEqual(Checksum(line[(space + 1)..]))
            ? JsonSerializer.Deserialize<Observation[]>(line[(space + 1)..], StoredJson.Options)
            : null;

    private static byte[] Checksum(ReadOnlySpan<byte> json) => Encoding.ASCII.GetBytes(Hash.Of(json));
}
