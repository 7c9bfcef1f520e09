namespace RobustBO.Harness.Files;

/// <summary>
/// Keeps other writers out of a folder. The system holds the lock for an open file and drops it with the process, so a dead
/// process leaves nothing to clear.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private readonly FileStream file;

    private FolderLock(FileStream file) => this.file = file;

    /// <summary>Locks the folder, which is created if need be.</summary>
    /// <param name="name">The lock's file in it.</param>
    /// <param name="writer">What a refusal calls the one who holds it.</param>
    /// <param name="warn">Told if the file system has no locks.</param>
    public static FolderLock Take(string folder, string name, string writer, Action<string>? warn)
    {
        var path = Path.Combine(folder, name);
        try
        {
            Directory.CreateDirectory(folder);
            var held = new FolderLock(TryOpen(path) ?? throw new InputException(
                folder, $"another {writer} is writing to this folder", "Wait for it to end, stop it, or choose another folder."));

            // .NET passes over a lock that the file system refuses, so the only test is to take it twice.
            using var second = TryOpen(path);
            if (second is not null)
                warn?.Invoke($"{folder} is on a file system with no locks. Let only one robustbo write to it at a time.");
            return held;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(folder, $"the folder cannot be written ({error.Message})", "Choose another.", error);
        }
    }

    public void Dispose() => file.Dispose();

    private static FileStream? TryOpen(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
