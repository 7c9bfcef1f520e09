namespace RobustBO.Harness.Files;

internal static class Folders
{
    /// <summary>Removes a working folder if it can. A program that still writes there must not cost anything else.</summary>
    public static void Discard(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It stays.
        }
    }
}
