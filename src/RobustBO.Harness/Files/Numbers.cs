using System.Globalization;

namespace RobustBO.Harness.Files;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static class Numbers
{
    /// <summary>The shortest text that reads back as the same value.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>The value to a number of significant digits, for people to read.</summary>
    public static string Rounded(double value, int digits = 6) => value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Turns the exponent of Fortran's 1.5D+03 into the usual one.</summary>
    public static string WithExponentE(string number) => number.Replace('D', 'E').Replace('d', 'e');

    /// <summary>Reads a finite number with a decimal point.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
