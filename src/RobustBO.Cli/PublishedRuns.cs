using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;

namespace RobustBO.Cli;

/// <summary>The baselines under results, which the build puts inside the program.</summary>
internal static class PublishedRuns
{
    public const string Label = "published";

    /// <summary>Reads only those that name one of the problems.</summary>
    public static RunSource Of(IEnumerable<string> problems)
    {
        var program = typeof(PublishedRuns).Assembly;
        var parts =
            from resource in program.GetManifestResourceNames().Order(StringComparer.Ordinal)
            where resource.StartsWith(Label + "/", StringComparison.Ordinal)
            let text = ReadText(program.GetManifestResourceStream(resource)!)
            where problems.Any(name => text.Contains($"\"{name}\"", StringComparison.Ordinal))
            select BaselineFile.Parse(text, resource.TrimEnd('/', '\\'));
        return new RunSource(Label, [.. parts]);
    }

    private static string ReadText(Stream stream)
    {
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
