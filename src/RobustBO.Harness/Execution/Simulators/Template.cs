using System.Text;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>Where and how an input is written. Optimisations store these, so the property names must not change.</summary>
/// <param name="Text">What stands between the braces.</param>
/// <param name="File">The template's name, or null in an argument of the command.</param>
/// <param name="Longest">The most characters that the solver reads of a number, where that is known.</param>
internal sealed record Placeholder(string Input, string Text, Field Field, string? File, int Line, int? Longest)
{
    public override string ToString() => $"{{{{{Text}}}}} in {(File is null ? "the command" : $"{File}:{Numbers.Whole(Line)}")}";
}

/// <summary>
/// Text with placeholders, such as <c>{{w}}</c> and <c>{{w:10.3e}}</c>. All else is copied byte for byte, whatever its code page
/// and line endings.
/// </summary>
internal sealed partial class Template
{
    private const string Braces = "{{'{{'}}";

    private readonly List<(byte[] Text, Slot? Slot)> pieces = [];

    /// <param name="inputs">The names that it may use, in the order of the values that will fill it.</param>
    /// <param name="placeOf">How to name one of its lines, counted from 1.</param>
    /// <param name="file">Its name, or null if it is an argument, which has no columns and no limit on its length.</param>
    /// <param name="reals">The inputs that are known to take other values than whole numbers.</param>
    /// <param name="catalogues">The inputs that are rows, whose names it writes.</param>
    public Template(
        byte[] content, IReadOnlyList<string> inputs, Func<int, string> placeOf, string? file = null,
        IReadOnlyCollection<string>? reals = null, IReadOnlyDictionary<string, Catalogue>? catalogues = null)
    {
        // In Latin-1 a character is a byte.
        var (text, copied, counted, line) = (Encoding.Latin1.GetString(content), 0, 0, 1);
        int? longest = file?.EndsWith(".inp", StringComparison.OrdinalIgnoreCase) == true && Keyword.IsMatch(text)
            ? Field.CalculixWidth
            : null;
        Slot SlotOf(string inside)
        {
            var (input, field) = Read(inside, inputs, placeOf(line));
            if (catalogues?.GetValueOrDefault(inputs[input]) is { } rows)
                return RowSlot(input, rows, placeOf(line), new(inputs[input], inside, field ?? Field.Exact, file, line, null));

            var isReal = field?.Kind is null ? reals?.Contains(inputs[input]) == true : field.Kind != 'd';
            field = field is null ? (file is null ? Field.Exact : Field.Standard)
                : field with { ForcesPoint = file is not null && field.Width > 0 && isReal };
            return new Slot(input, placeOf(line), new Placeholder(inputs[input], inside, field, file, line, longest));
        }

        foreach (Match match in Opening.Matches(text))
        {
            line += text.AsSpan(counted, match.Index - counted).Count('\n');
            counted = match.Index;
            var inside = Encoding.UTF8.GetString(content, match.Groups["inside"].Index, match.Groups["inside"].Length).Trim();
            if (match.Value == Braces)
                pieces.Add((content[copied..(match.Index + 2)], null));
            else if (match.Groups["end"].Success)
                pieces.Add((content[copied..match.Index], SlotOf(inside)));
            else if (inside.Split(':', ' ')[0] is var name && inputs.Contains(name))
                throw new InputException(placeOf(line), $"the placeholder {Names.Quote(name)} is not closed", "End it with }}.");
            else
                continue;
            copied = match.Index + match.Length;
        }

        pieces.Add((content[copied..], null));
    }

    public IEnumerable<Placeholder> Placeholders => pieces.Select(piece => piece.Slot?.Placeholder).OfType<Placeholder>();

    /// <summary>The lines that have placeholders.</summary>
    public IEnumerable<int> Lines => Placeholders.Select(placeholder => placeholder.Line);

    // The innermost braces count, so SPICE's {2*{{w}}} and {{{w}}*2} both work.
    [GeneratedRegex(@"\{\{'\{\{'\}\}|\{\{(?!\{)(?<inside>[^{}\r\n]*)(?<end>\}\})?")]
    private static partial Regex Opening { get; }

    /// <summary>A card of CalculiX or Abaqus, such as *ELASTIC.</summary>
    [GeneratedRegex(@"^\*[A-Za-z]", RegexOptions.Multiline)]
    private static partial Regex Keyword { get; }

    /// <exception cref="EvaluationException">A value does not fit its field.</exception>
    public byte[] Fill(IReadOnlyList<double> values)
    {
        using var filled = new MemoryStream();
        foreach (var (text, slot) in pieces)
        {
            filled.Write(text);
            if (slot is null)
                continue;
            var value = values[slot.Input];
            var field = slot.Placeholder.Field;
            var written = slot.Rows is null ? field.Write(value) : field.Write(slot.Rows.NameAt(value));
            filled.Write(Encoding.UTF8.GetBytes(written ?? throw new EvaluationException(
                $"{slot.Place}: {Numbers.Exact(value)} does not fit the field {Names.Quote(slot.Placeholder.Text)}")));
        }

        return filled.ToArray();
    }

    private static Slot RowSlot(int input, Catalogue rows, string place, Placeholder placeholder)
    {
        if (placeholder.Field.Kind is not null)
        {
            throw new InputException(
                place, $"{Names.Quote(placeholder.Input)} is a name, and {Names.Quote(placeholder.Text)} writes a number",
                "Give only a width, as in 12 or -12, or none.");
        }

        return rows.Names.FirstOrDefault(name => placeholder.Field.Write(name) is null) is { } misfit
            ? throw new InputException(
                place, $"{Names.Quote(misfit)} does not fit the field {Names.Quote(placeholder.Text)}", "Widen it.")
            : new Slot(input, place, placeholder, rows);
    }

    private static (int Input, Field? Field) Read(string inside, IReadOnlyList<string> inputs, string place)
    {
        var colon = inputs.Contains(inside) ? -1 : inside.LastIndexOf(':');
        var name = colon < 0 ? inside : inside[..colon].Trim();
        if (inputs.ToList().IndexOf(name) is not (>= 0 and var input))
        {
            throw new InputException(
                place,
                $"the placeholder {Names.Quote(name)} is not an input of the simulator",
                name.Any("+-*/^(".Contains)
                    ? "A placeholder holds no formula. Name it under [let], and list that name among the simulator's 'inputs'."
                    : inputs.Any(other => other.Split('.')[0] == name.Split('.')[0]) && name.Contains('.')
                    ? "If it is a column of numbers, add it to the simulator's 'inputs'."
                    : $"{Names.Suggest(name, inputs)} For the braces themselves, write {Braces}.");
        }

        return (input, colon < 0 ? null : Field.Parse(inside[(colon + 1)..].Trim()) ?? throw new InputException(
            place,
            $"{Names.Quote(inside)} is not a field",
            "Give a width, digits and a kind, as in 10.3e, 8.2f, .12g or 5d; or nastran8 or nastran16."));
    }

    private sealed record Slot(int Input, string Place, Placeholder Placeholder, Catalogue? Rows = null);
}
