using System.Globalization;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>How a placeholder writes its value: the 10.3e of <c>{{w:10.3e}}</c>, as in C's printf.</summary>
/// <param name="Flags">Any of - (align left), + (always a sign) and 0 (pad with zeros).</param>
/// <param name="Width">0 for as many characters as it takes.</param>
/// <param name="Kind">
/// One of e, E, f, g, G, d (a whole number), D (Fortran's exponent), n (Nastran's) and s (the standard one of a template), or
/// null for the exact value.
/// </param>
internal sealed partial record Field(string Flags, int Width, int Digits, char? Kind)
{
    /// <summary>CalculiX reads a real number as the first 20 characters of its item, and drops the rest in silence.</summary>
    public const int CalculixWidth = 20;

    private const int UsualDigits = 6;

    public static Field Exact { get; } = new("", 0, 0, null);

    public static Field Standard { get; } = new("", 0, 0, 's');

    /// <summary>Fortran's F10.3 reads 5 as 0.005, and Nastran takes it for an integer.</summary>
    public bool ForcesPoint { get; init; }

    [GeneratedRegex(@"\A(?<flags>[-+0]*)(?<width>[1-9][0-9]?)?((\.(?<digits>[0-9]{1,2}))?(?<kind>[eEfgGD])|(?<kind>d))?\z"
        + @"|\A(?<flags>-?)(?i:nastran)(?<nastran>8|16)\z")]
    private static partial Regex Syntax { get; }

    /// <summary>Null if the text is not a field.</summary>
    public static Field? Parse(string text)
    {
        if (text is "" || Syntax.Match(text) is not { Success: true, Groups: var parts })
            return null;

        int Whole(string part, int otherwise) =>
            parts[part].Success ? int.Parse(parts[part].Value, CultureInfo.InvariantCulture) : otherwise;
        char? kind = parts["nastran"].Success ? 'n' : parts["kind"].Success ? parts["kind"].Value[0] : null;
        return new Field(parts["flags"].Value, Whole("width", Whole("nastran", 0)), Whole("digits", UsualDigits), kind);
    }

    /// <summary>The value in exactly the field's width, or null if it does not fit.</summary>
    public string? Write(double value)
    {
        var (sign, digits) = (value < 0 ? "-" : Flags.Contains('+') ? "+" : "", Unsigned(value));
        if (ForcesPoint && !digits.Contains('.'))
            digits = digits.Insert(digits.TakeWhile(char.IsAsciiDigit).Count(), ".");
        if ((Kind == 'd' && !double.IsInteger(value)) || (Width > 0 && sign.Length + digits.Length > Width))
            return null;
        if (Flags.Contains('-'))
            return (sign + digits).PadRight(Width);
        return (sign + digits.PadLeft(Flags.Contains('0') ? Math.Max(0, Width - sign.Length) : 0, '0')).PadLeft(Width);
    }

    /// <summary>The same for a row's name.</summary>
    public string? Write(string name) => Width > 0 && name.Length > Width ? null
        : Flags.Contains('-') ? name.PadRight(Width)
        : name.PadLeft(Width);

    /// <summary>The value that a solver reads from the field.</summary>
    public double Round(double value) => Kind switch
    {
        null or 'd' => value,
        'n' or 's' => Math.CopySign(Fitted(value).Value, value),
        _ => Math.CopySign(Reply.Number(Unsigned(value))!.Value, value),
    } + 0.0;

    /// <summary>The gap between the values that it can write near this one; 0 if it rounds nothing.</summary>
    public double Step(double value)
    {
        var exponent = Math.Floor(Math.Log10(Math.Abs(value)));
        return Kind switch
        {
            null or 'd' => 0,
            'f' => Math.Pow(10, -Digits),
            'g' or 'G' => Math.Pow(10, exponent + 1 - Math.Max(1, Digits)),

            // π has no zero among its digits, so it shows how many the field holds at this size.
            'n' or 's' => Math.Pow(10, exponent + 1 - Fitted(Math.CopySign(Math.PI * Math.Pow(10, exponent), value)).Digits),
            _ => Math.Pow(10, exponent - Digits),
        };
    }

    // The standard field always leaves room for a sign, since a deck may put its own before it.
    private ShortNumber Fitted(double value) => Kind == 'n'
        ? ShortNumber.ForNastran(Math.Abs(value), value < 0 ? Width - 1 : Width)
        : ShortNumber.Usual(Math.Abs(value), CalculixWidth - 1);

    private string Unsigned(double value)
    {
        string Printed(char format, int digits) =>
            Math.Abs(value).ToString(format + Numbers.Whole(digits), CultureInfo.InvariantCulture);

        return Kind switch
        {
            null => Numbers.Exact(Math.Abs(value)),
            'n' or 's' => Fitted(value).Text,
            'd' => Printed('F', 0),
            'f' => Printed('F', Digits),
            'g' or 'G' => Printed(Kind.Value, Math.Max(1, Digits)),

            // .NET writes three digits of the exponent, where decks leave room for two.
            _ => Printed('e', Digits).Replace("+0", "+").Replace("-0", "-").Replace('e', Kind.Value),
        };
    }
}
