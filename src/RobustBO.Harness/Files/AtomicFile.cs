namespace RobustBO.Harness.Files;

/// <summary>Writes a file so that, whenever the process dies, it is either whole or as it was.</summary>
internal static class AtomicFile
{
    public const string DraftExtension = ".draft";

    // On Windows a virus scanner or an indexer holds a new file for a moment, and until then it cannot be renamed.
    private static readonly int[] PausesInMilliseconds = OperatingSystem.IsWindows() ? [10, 30, 100, 300, 1000, 3000] : [];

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

                // On macOS this is F_FULLFSYNC, which also empties the drive's own cache.
                file.Flush(flushToDisk: durable);
            }

            Persist(() => File.Move(draft, path, overwrite: true), PausesInMilliseconds);
        }
        catch (Exception error) when (IsRefusal(error) && File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }

    /// <summary>Tries again after each pause while the file system refuses.</summary>
    public static void Persist(Action action, IEnumerable<int> pausesInMilliseconds)
    {
        foreach (var pause in pausesInMilliseconds)
        {
            try
            {
                action();
                return;
            }
            catch (Exception error) when (IsRefusal(error))
            {
                Thread.Sleep(pause);
            }
        }

        action();
    }

    private static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException;
}
