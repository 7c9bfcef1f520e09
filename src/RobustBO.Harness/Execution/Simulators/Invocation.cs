using System.Text;
using System.Text.Json.Nodes;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>What a command is given for a call: its arguments, environment, standard input and deck.</summary>
internal sealed class Invocation
{
    private const string RequestFile = "robustbo.request";
    private const double LongestTimeout = 30 * 24 * 3600;

    private readonly string function;
    private readonly IReadOnlyList<string> inputs;
    private readonly IReadOnlyDictionary<string, Catalogue> catalogues;
    private readonly string folder;
    private readonly string place;
    private readonly string[] command;
    private readonly Template?[] arguments;
    private readonly IReadOnlyList<string> results;
    private readonly string? stdin;
    private readonly bool hasTemplates;
    private readonly Lazy<Deck> deck;
    private readonly Lazy<string[]> named;
    private readonly Lazy<FileWatch> watch;
    private readonly SortedDictionary<string, string> environment = new(StringComparer.Ordinal);

    /// <param name="function">What the program is told that it is computing.</param>
    /// <param name="table">Holds <c>command</c>, and the keys that go with it.</param>
    /// <param name="folder">The problem file's folder.</param>
    /// <param name="results">The files that outputs are read from.</param>
    /// <param name="fillsCommand">Whether the command's items take placeholders. In format 1, braces are only braces.</param>
    /// <param name="catalogues">The inputs that are rows, which the program gets by their names.</param>
    public Invocation(
        string function, IReadOnlyList<string> inputs, TomlTable table, string folder, IReadOnlyList<string> results,
        bool fillsCommand, IReadOnlyDictionary<string, Catalogue>? catalogues = null)
    {
        this.catalogues = catalogues ?? new Dictionary<string, Catalogue>();
        var words = table.Require("command", "[\"python3\", \"model.py\"]");
        (this.function, this.inputs, this.folder, this.results, place) = (function, inputs, folder, results, words.Place);
        command = [.. words.AsList().Select(word => word.AsSetting())];
        if (command is [] or ["", ..] || command.Any(word => word.Contains('\0')))
            throw words.Error(
                "the command names no program", "List the program and its arguments, as in [\"python3\", \"model.py\"].");
        arguments = Array.ConvertAll(command, word =>
            fillsCommand ? new Template(Encoding.UTF8.GetBytes(word), inputs, _ => place, catalogues: catalogues) : null);

        var limit = table.Find("timeout");
        Timeout = limit?.AsPositive();
        if (Timeout > LongestTimeout)
            throw limit!.Error("the time-out is over 30 days", "Give it in seconds, or leave it out to wait for ever.");

        StartsInOwnFolder = table.Find("templates") is not null || results.Count > 0;
        hasTemplates = table.Find("templates")?.AsList().Count > 0;
        stdin = table.Find("stdin") is { } fed ? Deck.NameInside(fed.AsText()) : null;
        deck = new Lazy<Deck>(() => ReadDeck(table));
        named = new(() => [.. NamedFiles(command).Where(word => !Deck.Holds(word)).Select(word => Path.Combine(folder, word))]);
        watch = new(() => new FileWatch(named.Value.Union(StartsInOwnFolder ? [] : Deck.Sources.Except(Deck.Litter))));
        foreach (var variable in table.Section("environment"))
        {
            environment[variable.Key] = variable.KeyAsName().Contains('=') || variable.AsSetting().Contains('\0')
                ? throw variable.Error($"{Names.Quote(variable.Key)} cannot be set", "Write it as in OMP_NUM_THREADS = 1.")
                : variable.AsSetting();
        }
    }

    /// <summary>Read when first needed, so that an optimisation can be looked at where its deck is not.</summary>
    public Deck Deck => deck.Value;

    /// <summary>The inputs that take other values than whole numbers. It is set before the deck is read.</summary>
    public IReadOnlyCollection<string> Reals { get; set; } = [];

    /// <summary>
    /// Those of the arguments and the templates, each kind once. An optimisation's folder gives the ones that it stored. Null if
    /// it stored none, and the deck is not at hand.
    /// </summary>
    public IReadOnlyList<Placeholder>? Placeholders { get => field ??= FindPlaceholders(); set; }

    public double? Timeout { get; }

    /// <summary>Whether the command starts in the call's folder, as opposed to the problem's.</summary>
    public bool StartsInOwnFolder { get; }

    /// <summary>Whether its values are meant to reach it through placeholders, and not as JSON.</summary>
    public bool TakesPlaceholders => hasTemplates || FillsCommand;

    public bool FillsCommand => arguments.Any(word => word?.Lines.Any() == true);

    /// <summary>The command, and what differs from the defaults, in words.</summary>
    public IEnumerable<string> Settings =>
    [
        $"command {Listed(command)}",
        .. StartsInOwnFolder ? [$"templates {Listed(Deck.Templates)}"] : Array.Empty<string>(),
        .. CountedCopies.Any() ? [$"files {Listed(CountedCopies)}"] : Array.Empty<string>(),
        .. stdin is null ? [] : new[] { $"stdin {stdin}" },
        .. environment.Select(variable => $"{variable.Key}=\"{variable.Value}\""),
    ];

    /// <summary>The files that determine its outputs. They are watched from when a fingerprint asks for them.</summary>
    public IEnumerable<string> Files
    {
        get
        {
            _ = watch.Value;
            return named.Value.Concat(Deck.Sources).Where(path => !Uncounted.Contains(path));
        }
    }

    /// <summary>The files that are no part of the fingerprint.</summary>
    public IReadOnlySet<string> Uncounted { get => field ?? Deck.Litter; set; }

    public FileWatch Watch => watch.Value;

    private IEnumerable<string> CountedCopies => Deck.Copies.Where(name => !Uncounted.Contains(Deck.SourceOf(name)));

    /// <summary>Whether a simulator's table gives it a deck or placeholders. No file is read.</summary>
    public static bool HasPlaceholders(TomlTable table) => table.Find("templates") is not null
        || table.Find("command")?.AsList().Any(word => word.AsSetting().Contains("{{", StringComparison.Ordinal)) == true;

    /// <summary>A file's path from the problem's folder.</summary>
    public string NameOf(string path) => Path.GetRelativePath(folder is "" ? "." : folder, path).Replace('\\', '/');

    public FieldGrid GridOf(string input) => new(Placeholders?.Where(each => each.Input == input) ?? []);

    /// <summary>The values that the program gets when it is called at these.</summary>
    public double[] Given(IEnumerable<double> values) => [.. inputs.Zip(values, (input, value) => GridOf(input).Round(value))];

    /// <summary>The command with its placeholders filled.</summary>
    public IEnumerable<string> Words(IReadOnlyList<double> values) =>
        command.Zip(arguments, (word, form) => form is null ? word : Encoding.UTF8.GetString(form.Fill(values)));

    /// <param name="own">The call's folder, which is new and empty; or null if it needs none.</param>
    /// <exception cref="EvaluationException">A value does not fit its field.</exception>
    public Launch Prepare(IReadOnlyList<double> values, string? own)
    {
        values = Given(values);
        JsonNode? Value(string name, double value) => (JsonNode?)catalogues.GetValueOrDefault(name)?.NameAt(value) ?? value;
        var request = Encoding.UTF8.GetBytes(new JsonObject
        {
            ["function"] = function,
            ["inputs"] = new JsonObject(inputs.Zip(values, (name, value) => KeyValuePair.Create(name, Value(name, value)))),
        }.ToJsonString() + "\n");
        if (own is not null)
            File.WriteAllBytes(Path.Combine(own, RequestFile), request);

        var words = Words(values);
        if (StartsInOwnFolder)
        {
            Deck.Write(own!, values, results);
            words = words.Select(FromOwnFolder);
        }

        var input = stdin is null ? request : Deck.Content(stdin, values);
        return new Launch([.. words], StartsInOwnFolder ? own! : folder, own, environment, input, Timeout);
    }

    /// <summary>This would happen at every point, so it stops the run instead of using up its budget.</summary>
    public InputException NoProgram(string cause) => new(
        place,
        $"{Names.Quote(command[0])} cannot be started: {cause}",
        command[0].Contains(' ')
            ? "No shell splits it: list the program and each argument, as in [\"python3\", \"model.py\"]."
            : "Put it on the PATH or give its path from the problem file's folder, and make it executable.");

    private static string Listed(IEnumerable<string> words) => $"[{string.Join(", ", words.Select(word => $"\"{word}\""))}]";

    private List<Placeholder>? FindPlaceholders()
    {
        try
        {
            return [.. arguments.SelectMany(word => word?.Placeholders ?? []).Concat(hasTemplates ? Deck.Placeholders : [])
                .DistinctBy(placeholder => (placeholder.Input, placeholder.Field, placeholder.Longest))];
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Deck ReadDeck(TomlTable table)
    {
        var read = new Deck(table, inputs, folder, Reals, catalogues);
        foreach (var name in NamedFiles(command.Skip(1)).Select(Deck.NameInside).OfType<string>().Where(_ => StartsInOwnFolder))
            read.Include(name);
        return table.Find("stdin") is { } fed && !read.Holds(fed.AsText())
            ? throw fed.Error($"{Names.Quote(fed.AsText())} is not among the templates and files", "List it under one of them.")
            : read;
    }

    /// <summary>
    /// The words that name files by a relative path: the user's own program or script, but no system interpreter, and no result
    /// of a run by hand, whose copy would pass for the call's own.
    /// </summary>
    private IEnumerable<string> NamedFiles(IEnumerable<string> words) => words.Where(word =>
        !Path.IsPathRooted(word) && File.Exists(Path.Combine(folder, word)) && !results.Contains(Deck.NameInside(word)));

    // What was not copied is found where it is.
    private string FromOwnFolder(string word, int index) => Deck.Holds(word) || !NamedFiles([word]).Any()
        ? word
        : (index == 0 ? ProcessTree.Find(word, folder) : null) ?? Path.GetFullPath(word, folder);
}
