namespace RobustBO.Harness.Analysis.Reports;

/// <summary>A report on disk: its page, and the files that the page links to.</summary>
internal static class ReportFolder
{
    /// <summary>Puts a report in place of an earlier one, and returns the page's path.</summary>
    /// <param name="files">By their paths from the folder.</param>
    public static string Replace(string folder, byte[] html, Dictionary<string, byte[]> files)
    {
        // A table or figure that an earlier report linked to, and this one lacks, would pass for current.
        var page = Path.Combine(folder, "index.html");
        var stale = File.Exists(page) ? ReportPage.LinkedFiles(File.ReadAllText(page)).Except(files.Keys) : [];
        foreach (var path in stale.Select(path => Path.Combine(folder, path)).Where(File.Exists))
            File.Delete(path);

        foreach (var part in files.Keys.Select(Path.GetDirectoryName).Distinct())
            Directory.CreateDirectory(Path.Combine(folder, part!));

        // The same command mends a file that was cut short, so a thousand small ones need no drafts. One that has not changed
        // keeps its date, for programs that rebuild a paper.
        foreach (var (name, content) in files)
        {
            var path = Path.Combine(folder, name);
            if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(content))
                File.WriteAllBytes(path, content);
        }

        AtomicFile.Write(page, html, durable: false);
        return page;
    }
}
