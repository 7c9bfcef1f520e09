using System.Text;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>The files that a command depends on, and their copies in a call's folder.</summary>
internal sealed class Deck
{
    private const int TemplateBytes = 256 << 20;
    private const int LinesShown = 200;

    /// <summary>The date of a copy that outputs are read from, by which it is known not to have been written since.</summary>
    private static readonly DateTime Unwritten = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly OrderedDictionary<string, Entry> entries = new(StringComparer.Ordinal);
    private readonly HashSet<string> litter = [];
    private readonly string folder;

    /// <param name="table">May hold <c>templates</c> and <c>files</c>.</param>
    /// <param name="inputs">The names that templates may use.</param>
    /// <param name="folder">The folder that the paths start from.</param>
    /// <param name="reals">The inputs that are known to take other values than whole numbers.</param>
    /// <param name="catalogues">The inputs that are rows.</param>
    public Deck(
        TomlTable table, IReadOnlyList<string> inputs, string folder, IReadOnlyCollection<string> reals,
        IReadOnlyDictionary<string, Catalogue> catalogues)
    {
        this.folder = folder;
        foreach (var item in table.Find("templates")?.AsList() ?? [])
        {
            var (path, name) = Locate(item);
            var content = TextFile.ReadBytes(path, TemplateBytes);
            if (content.Contains((byte)0))
                throw item.Error($"{Names.Quote(name)} is binary or UTF-16", "Save it as UTF-8, or list it under 'files'.");
            var shown = Path.GetRelativePath(".", path);
            var template = new Template(content, inputs, line => $"{shown}:{Numbers.Whole(line)}", name, reals, catalogues);
            Add(item, name, new Entry(path, template));
        }

        foreach (var item in table.Find("files")?.AsList() ?? [])
        {
            var (path, name) = Locate(item);
            var paths = Directory.Exists(path) ? Directory.GetFiles(path, "*", SearchOption.AllDirectories) : [path];
            litter.UnionWith(paths.Where(file => file != path && Simulators.Litter.Is(path, file)));
            foreach (var file in paths.Order(StringComparer.Ordinal))
                Add(item, NameInside(Path.Join(name, file[path.Length..]))!, new Entry(file, null));
        }
    }

    /// <summary>What the templates are called in a call's folder.</summary>
    public IEnumerable<string> Templates => entries.Where(entry => entry.Value.Template is not null).Select(entry => entry.Key);

    /// <summary>The same for the other files.</summary>
    public IEnumerable<string> Copies => entries.Keys.Except(Templates);

    public IEnumerable<Placeholder> Placeholders => entries.Values.SelectMany(entry => entry.Template?.Placeholders ?? []);

    /// <summary>The full paths of all the originals.</summary>
    public IEnumerable<string> Sources => entries.Values.Select(entry => entry.Source);

    /// <summary>Those of them that a listed folder holds by the way, such as caches. They may change or go at any time.</summary>
    public IReadOnlySet<string> Litter => litter;

    /// <summary>A relative path in its plainest form, or null if it leads out of the folder that it starts from.</summary>
    public static string? NameInside(string path)
    {
        var steps = path.Split('/', Path.DirectorySeparatorChar).Where(step => step is not ("" or ".")).ToList();
        var isOutside = Path.IsPathRooted(path) || steps is [] || steps.Contains("..") || path.Contains('\0');
        return isOutside ? null : string.Join('/', steps);
    }

    public string SourceOf(string name) => entries[name].Source;

    public bool Holds(string path) => NameInside(path) is { } name && entries.ContainsKey(name);

    /// <summary>Adds a file of the problem's folder, unless one of its name is there already.</summary>
    public void Include(string name) => entries.TryAdd(name, new Entry(Path.Combine(folder, name), null));

    /// <summary>What one of the files holds in a call at these inputs.</summary>
    public byte[] Content(string name, IReadOnlyList<double> values) =>
        entries[name].Template?.Fill(values) ?? File.ReadAllBytes(entries[name].Unchanged());

    /// <summary>All of a short template, filled, or the first lines with placeholders of a long one.</summary>
    public IEnumerable<(int Number, string Text)> Excerpt(string name, IReadOnlyList<double> values)
    {
        var lines = Encoding.UTF8.GetString(Content(name, values)).TrimEnd().Split('\n');
        var shown = lines.Length <= LinesShown ? Enumerable.Range(1, lines.Length) : entries[name].Template!.Lines.Distinct();
        return shown.Take(LinesShown).Select(number => (number, lines[number - 1]));
    }

    /// <param name="results">The files that outputs will be read from.</param>
    public void Write(string destination, IReadOnlyList<double> values, IReadOnlyList<string> results)
    {
        foreach (var (name, entry) in entries)
        {
            if (litter.Contains(entry.Source) && !File.Exists(entry.Source))
                continue;
            var copy = Path.Combine(destination, name);
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            if (entry.Template is null)
                File.Copy(litter.Contains(entry.Source) ? entry.Source : entry.Unchanged(), copy);
            else
                File.WriteAllBytes(copy, entry.Template.Fill(values));
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(copy, entry.Mode | UnixFileMode.UserWrite);
            if (results.Contains(name))
                File.SetLastWriteTimeUtc(copy, Unwritten);
        }
    }

    /// <summary>Whether a line of a call's file is as it was copied there: the call left the file, or added to it.</summary>
    public bool WasGiven(string destination, string name, long line)
    {
        var copy = new FileInfo(Path.Combine(destination, name));
        if (!entries.TryGetValue(name, out var entry))
            return false;
        if (copy.LastWriteTimeUtc == Unwritten)
            return true;
        if (entry.Template is not null || copy.Length <= new FileInfo(entry.Source).Length)
            return false;

        return line <= File.ReadLines(entry.Source).LongCount()
            && File.ReadLines(entry.Source).Zip(File.ReadLines(copy.FullName)).All(pair => pair.First == pair.Second);
    }

    // A file from outside the problem's folder keeps only its own name.
    private (string Path, string Name) Locate(TomlValue item)
    {
        var given = item.AsText();
        var path = given.Contains('\0') ? "" : Path.TrimEndingDirectorySeparator(Path.GetFullPath(given, folder));
        if (!Path.Exists(path))
            throw item.Error($"there is no file {Names.Quote(given)}", "Give its path from the problem file's folder.");
        return Path.GetRelativePath(path, folder) is var way && (way == "." || NameInside(way) is not null)
            ? throw item.Error($"{Names.Quote(given)} holds the problem file itself", "List the files that the command reads.")
            : (path, NameInside(given) ?? Path.GetFileName(path));
    }

    private void Add(TomlValue item, string name, Entry entry)
    {
        // A listed folder may hold a template.
        if (!entries.TryAdd(name, entry) && entries[name].Source != entry.Source)
            throw item.Error($"two files would be {Names.Quote(name)} in a call's folder", "Rename one of them.");
    }

    private sealed class Entry(string source, Template? template)
    {
        private readonly DateTime written = File.GetLastWriteTimeUtc(source);

        public string Source => source;

        public Template? Template => template;

        public UnixFileMode Mode { get; } = OperatingSystem.IsWindows() ? default : File.GetUnixFileMode(source);

        // The fingerprint was taken at the start, so later calls must not see another content.
        public string Unchanged() => File.GetLastWriteTimeUtc(source) == written ? source : throw FileWatch.Changed(source);
    }
}
