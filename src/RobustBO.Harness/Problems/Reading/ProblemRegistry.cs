using System.Reflection;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>
/// Finds problems by name: the files of the nearest bench-problems folder, and then those inside this assembly. Each of its
/// subfolders is a suite.
/// </summary>
internal sealed class ProblemRegistry(string? folder, Action<string>? warn = null)
{
    private const string FolderName = "bench-problems";
    private const string Extension = ".toml";

    // These lie in the folder itself, where stored studies and baselines look for them.
    private static readonly (string Suite, string[] Problems)[] FirstSuites =
    [
        ("paper", ["analytic-2d", "analytic-4d", "single-4d", "rotor-meanline"]),
        ("smooth", ["cantilever", "short-column", "side-impact", "youn-choi"]),
    ];

    private static Assembly Host => typeof(ProblemRegistry).Assembly;

    /// <summary>The names of the files, without their extension.</summary>
    public IReadOnlyList<string> Names => [.. Entries.Select(file => file.Name)];

    /// <summary>The names of the suites.</summary>
    public IReadOnlyList<string> Suites => [.. Names.Select(SuiteOf).OfType<string>().Distinct().Order(StringComparer.Ordinal)];

    private List<RegisteredFile> Entries =>
        field ??= [.. OnDisk().Concat(Embedded()).DistinctBy(file => file.Name)
            .OrderBy(file => file.Name, StringComparer.Ordinal)];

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
        if (Entries.Find(file => file.Name.Equals(reference, StringComparison.OrdinalIgnoreCase)) is { } registered)
            return Load(registered);

        var path = Path.Combine(relativeTo, reference);
        if (File.Exists(path) || reference.EndsWith(Extension, StringComparison.OrdinalIgnoreCase)
            || reference.AsSpan().ContainsAny('/', '\\'))
            return ProblemFile.Load(path, warn);

        return Entries.Where(file => file.Resource is null).Select(TryLoad).FirstOrDefault(found => found?.Name == reference)
            ?? throw InputException.Unknown(
                place, "problem", reference, File.Exists(path + Extension) ? [reference + Extension] : Names);
    }

    /// <summary>The names of a suite's problems.</summary>
    /// <param name="suite">Its name.</param>
    /// <param name="place">Where the user wrote it.</param>
    public IReadOnlyList<string> Suite(string suite, string place) =>
        Names.Where(name => suite.Equals(SuiteOf(name), StringComparison.OrdinalIgnoreCase)).ToList() is { Count: > 0 } names
            ? names
            : throw InputException.Unknown(place, "suite", suite, Suites);

    /// <summary>The suite of a registered problem, if it is in one.</summary>
    public string? SuiteOf(string name) => Entries.Find(file => file.Name == name) is { Subfolder: not "" and var subfolder }
        ? subfolder
        : Array.Find(FirstSuites, suite => suite.Problems.Contains(name)).Suite;

    /// <summary>Where a registered problem's file is or would be, which is where its own paths start from.</summary>
    public string PathOf(string name) =>
        Path.Combine(folder ?? FolderName, Entries.Find(file => file.Name == name)?.Subfolder ?? "", name + Extension);

    /// <summary>Every registered problem that loads; each of the others causes a warning.</summary>
    public IEnumerable<ProblemDefinition> LoadAll() => Entries.Select(TryLoad).OfType<ProblemDefinition>();

    private ProblemDefinition? TryLoad(RegisteredFile file)
    {
        try
        {
            return Load(file);
        }
        catch (InputException error)
        {
            warn?.Invoke(error.Message);
            return null;
        }
    }

    private ProblemDefinition Load(RegisteredFile file)
    {
        var definition = file.Resource is { } resource
            ? ProblemFile.Parse(
                EmbeddedText(resource), resource, shipped: table => EmbeddedText(resource.Replace(file.Name + Extension, table)))
            : ProblemFile.Load(PathOf(file.Name), warn);
        return definition with { Origin = definition.Origin! with { Reference = file.Name, Registered = true } };
    }

    // The folder's own files come first, so that one of them takes the place of a suite's with the same name.
    private IEnumerable<RegisteredFile> OnDisk() => folder is null
        ? []
        : Directory.EnumerateFiles(
            folder, "*" + Extension, new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 })
            .Select(path => RegisteredFile.At(Path.GetRelativePath(folder, path)))
            .OrderBy(file => file.Subfolder, StringComparer.Ordinal);

    private static IEnumerable<RegisteredFile> Embedded() => Host.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(FolderName, StringComparison.Ordinal))
        .Where(resource => resource.EndsWith(Extension, StringComparison.Ordinal))
        .Select(name => RegisteredFile.At(name[(FolderName.Length + 1)..].Replace('\\', '/')) with { Resource = name });

    private static string EmbeddedText(string resource)
    {
        using var reader = new StreamReader(Host.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }

    private static IEnumerable<string> Ancestors(string? path)
    {
        for (; path is not null; path = Path.GetDirectoryName(path))
            yield return path;
    }

    /// <param name="Resource">Its name inside the assembly; null for a file on disk.</param>
    private sealed record RegisteredFile(string Name, string Subfolder, string? Resource = null)
    {
        public static RegisteredFile At(string path) =>
            new(Path.GetFileNameWithoutExtension(path), Path.GetDirectoryName(path) ?? "");
    }
}
