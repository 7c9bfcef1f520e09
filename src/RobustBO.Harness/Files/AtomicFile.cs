namespace RobustBO.Harness.Files;

/// <summary>Writes a file so that, whenever the process dies, it is either whole or as it was.</summary>
internal static class AtomicFile
{
    public const string DraftExtension = ".draft";

    /// <param name="durable">Whether to wait until the content is on the disk.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, bool durable)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var draft = $"{path}.{Guid.NewGuid():N}{DraftExtension}";
        try
        {
            using (var file = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0))
            {
                file.Write(content);
                file.Flush(flushToDisk: durable);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (IOException)
        {
            File.Delete(draft);
            throw;
        }
    }
}
