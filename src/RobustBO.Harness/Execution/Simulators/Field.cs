using System.Globalization;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>How a placeholder writes its value: the 10.3e of <c>{{w:10.3e}}</c>, as in C's printf.</summary>
/// <param name="Flags">Any of - (align left), + (always a sign) and 0 (pad with zeros).</param>
/// <param name="Width">0 for as many characters as it takes.</param>
/// <param name="Kind">One of e, E, f, g, G, d (a whole number) and D (Fortran's exponent), or null for the exact value.</param>
internal sealed partial record Field(string Flags, int Width, int Digits, char? Kind)
{
    private const int UsualDigits = 6;

    public static Field Exact { get; } = new("", 0, 0, null);

    [GeneratedRegex(@"\A(?<flags>[-+0]*)(?<width>[1-9][0-9]?)?((\.(?<digits>[0-9]{1,2}))?(?<kind>[eEfgGD])|(?<kind>d))?\z")]
    private static partial Regex Syntax { get; }

    /// <summary>Null if the text is not a field.</summary>
    public static Field? Parse(string text)
    {
        if (text is "" || Syntax.Match(text) is not { Success: true, Groups: var parts })
            return null;

        int Whole(string part, int otherwise) =>
            parts[part].Success ? int.Parse(parts[part].Value, CultureInfo.InvariantCulture) : otherwise;
        char? kind = parts["kind"].Success ? parts["kind"].Value[0] : null;
        return new Field(parts["flags"].Value, Whole("width", 0), Whole("digits", UsualDigits), kind);
    }

    /// <summary>The value in exactly the field's width, or null if it does not fit.</summary>
    public string? Write(double value)
    {
        var (sign, digits) = (value < 0 ? "-" : Flags.Contains('+') ? "+" : "", Unsigned(Math.Abs(value)));
        if ((Kind == 'd' && !double.IsInteger(value)) || (Width > 0 && sign.Length + digits.Length > Width))
            return null;
        if (Flags.Contains('-'))
            return (sign + digits).PadRight(Width);
        return (sign + digits.PadLeft(Flags.Contains('0') ? Math.Max(0, Width - sign.Length) : 0, '0')).PadLeft(Width);
    }

    private string Unsigned(double size)
    {
        string Standard(char format, int digits) => size.ToString(format + Numbers.Whole(digits), CultureInfo.InvariantCulture);

        return Kind switch
        {
            null => Numbers.Exact(size),
            'd' => Standard('F', 0),
            'f' => Standard('F', Digits),
            'g' or 'G' => Standard(Kind.Value, Math.Max(1, Digits)),

            // .NET writes three digits of the exponent, where decks leave room for two.
            _ => Standard('e', Digits).Replace("+0", "+").Replace("-0", "-").Replace('e', Kind.Value),
        };
    }
}
