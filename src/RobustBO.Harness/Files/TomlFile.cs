using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace RobustBO.Harness.Files;

/// <summary>Turns Tomlyn's syntax tree into tables whose values remember their lines.</summary>
internal sealed partial class TomlFile
{
    // Text copied from a web page has these in place of spaces.
    private const char NoBreakSpace = '\u00A0';

    private readonly string source;

    private TomlFile(string source) => this.source = source;

    /// <summary>Parses the text; <paramref name="source"/> names it in messages.</summary>
    public static TomlTable Parse(string text, string source) => new TomlFile(source).Read(text);

    // TOML wants quotes round keys that are not ASCII, which few people know.
    [GeneratedRegex(@"^([ \t]*)(?=[\w-]*[^\x00-\x7F])([\w-]+)(?=[ \t]*=)", RegexOptions.Multiline)]
    private static partial Regex BareKeyInAnotherScript { get; }

    private TomlTable Read(string text)
    {
        var document = ParseSyntax(text);
        if (document.HasErrors)
            document = ParseSyntax(BareKeyInAnotherScript.Replace(text.Replace(NoBreakSpace, ' '), "$1\"$2\""));
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
            throw SyntaxError(text, error.Span.Start.Line, error.Message);

        var root = new TomlTable(source);
        AddAll(root, document.KeyValues);
        foreach (var section in document.Tables)
        {
            var (parent, key, place) = Locate(root, section.Name!);
            var value = new TomlValue(key, place, new TomlTable(place));
            if (section is TableArraySyntax)
                ListUnder(parent, value).Add(value);
            else
                value = parent.GetOrAdd(value);
            AddAll(value.AsTable(), section.Items);
        }

        return root;
    }

    private DocumentSyntax ParseSyntax(string text)
    {
        try
        {
            return SyntaxParser.Parse(text, source, validate: false);
        }
        catch (TomlException error)
        {
            throw SyntaxError(text, error.Span?.Start.Line ?? 0, error.Message);
        }
    }

    private InputException SyntaxError(string text, int lineIndex, string reason)
    {
        var line = text.Split('\n').ElementAtOrDefault(lineIndex)?.Trim() ?? "";
        var remedy = line.AsSpan().ContainsAny("“”„‘’") ? "Replace the curly quotes by straight ones."
            : line.Contains('\\', StringComparison.Ordinal) ? "Write paths with / or put them in single quotes."
            : "Write key = value, with text in double quotes and a point in decimals.";
        var detail = Names.Printable(reason.Length > 200 ? reason[..200] : reason).ReplaceLineEndings(" ").TrimEnd('.', ' ');
        return new InputException(PlaceOf(lineIndex), $"{Names.Quote(line)} is not valid TOML ({detail})", remedy);
    }

    private static List<TomlValue> ListUnder(TomlTable parent, TomlValue item) =>
        parent.GetOrAdd(item with { Content = new List<TomlValue>() }).Content as List<TomlValue> ?? throw GivenTwice(item);

    private void AddAll(TomlTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (parent, key, place) = Locate(table, pair.Key!);
            var value = Convert(key, place, pair.Value!);
            if (!ReferenceEquals(parent.GetOrAdd(value), value))
                throw GivenTwice(value);
        }
    }

    // Follows a dotted key to the table that holds its last part.
    private (TomlTable Parent, string Key, string Place) Locate(TomlTable table, KeySyntax path)
    {
        var place = PlaceOf(path.Key!.Span.Start.Line);
        var key = TextOf(path.Key);
        foreach (var part in path.DotKeys)
        {
            var items = table.GetOrAdd(new TomlValue(key, place, new TomlTable(place))).AsList();
            table = items.Count > 0 ? items[^1].AsTable() : throw GivenTwice(new TomlValue(key, place, items));
            key = TextOf(part.Key!);
        }

        return (table, key, place);
    }

    private TomlValue Convert(string key, string place, ValueSyntax syntax) => new(key, place, syntax switch
    {
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax whole => whole.Value,
        FloatValueSyntax number => number.Value,
        BooleanValueSyntax flag => flag.Value,
        ArraySyntax list => list.Items.Select(item => Convert(key, PlaceOf(item.Value!.Span.Start.Line), item.Value)).ToList(),
        InlineTableSyntax inline => ConvertTable(place, inline),
        _ => syntax.ToString().Trim(),
    });

    private TomlTable ConvertTable(string place, InlineTableSyntax inline)
    {
        var table = new TomlTable(place);
        AddAll(table, inline.Items.Select(item => item.KeyValue!));
        return table;
    }

    private static string TextOf(BareKeyOrStringValueSyntax key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)key).Value) ?? "";

    private static InputException GivenTwice(TomlValue value) =>
        value.Error($"{Names.Quote(value.Key)} is given twice", "Keep one of them.");

    private string PlaceOf(int lineIndex) => $"{source}:{lineIndex + 1}";
}
