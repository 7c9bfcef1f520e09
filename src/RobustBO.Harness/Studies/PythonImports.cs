using System.Text.RegularExpressions;

namespace RobustBO.Harness.Studies;

/// <summary>
/// Finds the user's own modules that Python scripts import, directly or through each other. It reads the source, so an import
/// inside a function counts before it has run, and a study is identified before any program starts.
/// </summary>
internal sealed partial class PythonImports
{
    private const string Client = "robustbo";

    private readonly List<string> roots = [];
    private readonly Dictionary<string, string> moduleOf = [];

    /// <param name="searchPath">Folders that Python looks in. Those of installed packages are passed over.</param>
    public PythonImports(IEnumerable<string> searchPath) => Search(searchPath);

    /// <summary>The full paths of the files found.</summary>
    public IEnumerable<string> Files => moduleOf.Keys;

    /// <summary>A hash of each top-level module's files, but for those that are counted elsewhere.</summary>
    public IEnumerable<(string Module, string Hash)> Hashes(IEnumerable<string> counted) => Files.Except(counted)
        .GroupBy(path => moduleOf[path], path => $"{Path.GetFileName(path)} {Hash.Of(File.ReadAllBytes(path))}")
        .OrderBy(module => module.Key, StringComparer.Ordinal)
        .Select(module => (module.Key, Hash.OfLines(module.Order(StringComparer.Ordinal))));

    public static bool IsScript(string path) => path.EndsWith(".py", StringComparison.OrdinalIgnoreCase)
        || (!Path.HasExtension(path) && File.ReadLines(path).FirstOrDefault() is ['#', '!', .. var interpreter]
            && interpreter.Contains("python", StringComparison.Ordinal));

    /// <summary>Follows a script that is run by its path, which puts its folder on the search path.</summary>
    public void AddScript(string path)
    {
        Search([Path.GetDirectoryName(path)!]);
        Visit(path, Path.GetFileNameWithoutExtension(path));
    }

    /// <summary>Follows the imports of some code that stands in a folder.</summary>
    public void AddCode(string code, string folder, string module = "")
    {
        code = code.ReplaceLineEndings("\n").Replace("\\\n", " ", StringComparison.Ordinal);

        // As in sys.path.insert(0, str(Path(__file__).parents[1] / "lib")): the quoted parts, from here or from further up.
        foreach (var line in PathChange().Matches(code).Select(match => match.Value))
        {
            var relative = Path.Combine([.. Quoted().Matches(line).Select(part => part.Groups[2].Value)]);
            var climbs = line.Contains("parent", StringComparison.Ordinal) || line.Contains("dirname", StringComparison.Ordinal);
            string[] starts = climbs ? [".", "..", "../.."] : ["."];
            Search(starts.Select(start => Path.Combine(folder, start, relative)));
        }

        foreach (Match import in Import().Matches(code))
        {
            var (dots, from) = (import.Groups["dots"].Length, import.Groups["from"].Value);
            var names = Comment().Replace(import.Groups["names"].Value, "").Split(',').Select(item => Name().Match(item).Value);
            string[] places = dots == 0 ? [.. roots] : [Path.Combine([folder, .. Enumerable.Repeat("..", dots - 1)])];
            foreach (var parts in names.Select(name => $"{from}.{name}".Split('.', StringSplitOptions.RemoveEmptyEntries)))
            {
                if (parts is [var top, ..] && (dots > 0 || top != Client))
                    Array.ForEach(places, place => Resolve(place, parts, dots == 0 ? top : module));
            }
        }
    }

    private void Search(IEnumerable<string> folders) => roots.AddRange([.. folders
        .Where(folder => Directory.Exists(folder) && !folder.Contains("-packages", StringComparison.Ordinal))
        .Select(Path.GetFullPath).Except(roots)]);

    // Importing a.b.c runs a and a.b too. Each is a file, a package or a compiled extension.
    private void Resolve(string folder, string[] parts, string module)
    {
        foreach (var part in parts.TakeWhile(_ => Directory.Exists(folder)))
        {
            var compiled = Directory.EnumerateFiles(folder, $"{part}.*")
                .Where(path => Path.GetExtension(path) is ".so" or ".pyd");
            string[] files = [Path.Combine(folder, $"{part}.py"), Path.Combine(folder, part, "__init__.py"), .. compiled];
            foreach (var file in files.Where(File.Exists))
                Visit(Path.GetFullPath(file), module);
            folder = Path.Combine(folder, part);
        }
    }

    private void Visit(string path, string module)
    {
        if (moduleOf.TryAdd(path, module) && IsScript(path))
            AddCode(File.ReadAllText(path), Path.GetDirectoryName(path)!, module);
    }

    [GeneratedRegex("""
        (^|[;:]) [ \t]* (from [ \t]+ (?<dots>\.*) (?<from>[\w.]*) [ \t]+)? import\b [ \t]* (?<names>\([^)]*\) | [^\n;\#]*)
        | \b(import_module|__import__) \( \s* ["'] (?<names>[\w.]+)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex(@"\bsys\.path\b[^\n#]*")]
    private static partial Regex PathChange();

    [GeneratedRegex("""(["'])([^"'\0]*)\1""")]
    private static partial Regex Quoted();

    [GeneratedRegex("#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"[\w.]+")]
    private static partial Regex Name();
}
