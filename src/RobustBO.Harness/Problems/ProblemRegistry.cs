using System.Reflection;

namespace RobustBO.Harness.Problems;

/// <summary>
/// Finds problems by name: the files of the nearest bench-problems folder, and then those inside this assembly.
/// </summary>
internal sealed class ProblemRegistry(string? folder, Action<string>? warn = null)
{
    private const string FolderName = "bench-problems";
    private const string Extension = ".toml";

    private static Assembly Host => typeof(ProblemRegistry).Assembly;

    /// <summary>The names of the files, without their extension.</summary>
    public IReadOnlyList<string> Names => [.. OnDisk().Concat(Embedded()).Distinct().Order(StringComparer.Ordinal)];

    /// <summary>Looks for bench-problems in and above the working folder, and then above the program, as in a checkout.</summary>
    public static ProblemRegistry Nearest(Action<string>? warn = null) => new(
        Ancestors(Environment.CurrentDirectory).Concat(Ancestors(AppContext.BaseDirectory))
            .Select(ancestor => Path.Combine(ancestor, FolderName))
            .FirstOrDefault(Directory.Exists),
        warn);

    /// <summary>Loads a registered problem, or a file.</summary>
    /// <param name="reference">A name or a path.</param>
    /// <param name="place">Where the user wrote it.</param>
    /// <param name="relativeTo">The folder that a relative path starts from.</param>
    public ProblemDefinition Resolve(string reference, string place, string relativeTo = "")
    {
        if (Names.FirstOrDefault(name => name.Equals(reference, StringComparison.OrdinalIgnoreCase)) is { } registered)
            return Load(registered);

        var path = Path.Combine(relativeTo, reference);
        if (File.Exists(path) || reference.EndsWith(Extension, StringComparison.OrdinalIgnoreCase)
            || reference.AsSpan().ContainsAny('/', '\\'))
            return ProblemFile.Load(path, warn);

        return OnDisk().Select(TryLoad).FirstOrDefault(definition => definition?.Name == reference)
            ?? throw InputException.Unknown(
                place, "problem", reference, File.Exists(path + Extension) ? [reference + Extension] : Names);
    }

    /// <summary>Where a registered problem's file is or would be, which is where its own paths start from.</summary>
    public string PathOf(string name) => Path.Combine(folder ?? FolderName, name + Extension);

    /// <summary>Every registered problem that loads; each of the others causes a warning.</summary>
    public IEnumerable<ProblemDefinition> LoadAll() => Names.Select(TryLoad).OfType<ProblemDefinition>();

    private ProblemDefinition? TryLoad(string name)
    {
        try
        {
            return Load(name);
        }
        catch (InputException error)
        {
            warn?.Invoke(error.Message);
            return null;
        }
    }

    private ProblemDefinition Load(string name)
    {
        var definition = OnDisk().Contains(name)
            ? ProblemFile.Load(Path.Combine(folder!, name + Extension), warn)
            : ProblemFile.Parse(EmbeddedText(name), $"{FolderName}/{name}{Extension}");
        return definition with { Origin = definition.Origin! with { Reference = name, Registered = true } };
    }

    private IEnumerable<string> OnDisk() => folder is null
        ? []
        : Directory.EnumerateFiles(folder, "*" + Extension)
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order(StringComparer.Ordinal);

    private static IEnumerable<string> Embedded() => Host.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(FolderName, StringComparison.Ordinal))
        .Select(resource => Path.GetFileNameWithoutExtension(resource));

    private static string EmbeddedText(string name)
    {
        using var reader = new StreamReader(Host.GetManifestResourceStream($"{FolderName}/{name}{Extension}")!);
        return reader.ReadToEnd();
    }

    private static IEnumerable<string> Ancestors(string? path)
    {
        for (; path is not null; path = Path.GetDirectoryName(path))
            yield return path;
    }
}
