using System.Text;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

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
    public Template(byte[] content, IReadOnlyList<string> inputs, Func<int, string> placeOf)
    {
        // In Latin-1 a character is a byte.
        var (text, copied, counted, line) = (Encoding.Latin1.GetString(content), 0, 0, 1);
        foreach (Match match in Placeholder.Matches(text))
        {
            line += text.AsSpan(counted, match.Index - counted).Count('\n');
            counted = match.Index;
            var inside = Encoding.UTF8.GetString(content, match.Groups["inside"].Index, match.Groups["inside"].Length).Trim();
            if (match.Value == Braces)
                pieces.Add((content[copied..(match.Index + 2)], null));
            else if (match.Groups["end"].Success)
                pieces.Add((content[copied..match.Index], Read(inside, inputs, line, placeOf(line))));
            else if (inside.Split(':', ' ')[0] is var name && inputs.Contains(name))
                throw new InputException(placeOf(line), $"the placeholder {Names.Quote(name)} is not closed", "End it with }}.");
            else
                continue;
            copied = match.Index + match.Length;
        }

        pieces.Add((content[copied..], null));
    }

    /// <summary>The lines that have placeholders.</summary>
    public IEnumerable<int> Lines => pieces.Select(piece => piece.Slot).OfType<Slot>().Select(slot => slot.Line);

    // The innermost braces count, so SPICE's {2*{{w}}} and {{{w}}*2} both work.
    [GeneratedRegex(@"\{\{'\{\{'\}\}|\{\{(?!\{)(?<inside>[^{}\r\n]*)(?<end>\}\})?")]
    private static partial Regex Placeholder { get; }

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
            filled.Write(Encoding.ASCII.GetBytes(slot.Field.Write(value) ?? throw new EvaluationException(
                $"{slot.Place}: {Numbers.Exact(value)} does not fit the field {Names.Quote(slot.Text)}")));
        }

        return filled.ToArray();
    }

    private static Slot Read(string inside, IReadOnlyList<string> inputs, int line, string place)
    {
        var colon = inputs.Contains(inside) ? -1 : inside.LastIndexOf(':');
        var name = colon < 0 ? inside : inside[..colon].Trim();
        if (inputs.ToList().IndexOf(name) is not (>= 0 and var input))
        {
            throw new InputException(
                place,
                $"the placeholder {Names.Quote(name)} is not an input of the simulator",
                $"{Names.Suggest(name, inputs)} For the braces themselves, write {Braces}.");
        }

        var field = colon < 0 ? Field.Exact : Field.Parse(inside[(colon + 1)..].Trim());
        return new Slot(input, inside, line, place, field ?? throw new InputException(
            place, $"{Names.Quote(inside)} is not a field", "Give a width, digits and a kind, as in 10.3e, 8.2f, .12g or 5d."));
    }

    private sealed record Slot(int Input, string Text, int Line, string Place, Field Field);
}
