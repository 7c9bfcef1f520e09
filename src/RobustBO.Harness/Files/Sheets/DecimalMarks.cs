using System.Globalization;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>A number as it was written.</summary>
/// <param name="Value">NaN where the cell holds none.</param>
/// <param name="LastDigit">What one unit of its last digit is worth, which bounds any rounding for display.</param>
internal readonly record struct Reading(double Value, double LastDigit)
{
    /// <summary>
    /// Whether this may be that number, rounded or cut. Spreadsheets keep 15 digits and write zeros after them.
    /// </summary>
    public bool MayShow(double exact) => Math.Abs(exact - Value) <= LastDigit + (1e-14 * Math.Abs(exact));
}

/// <summary>
/// Reads numbers with a decimal point or comma. Only 1.234 and 1,234 can mean two things; their neighbours decide.
/// </summary>
internal sealed partial class DecimalMarks
{
    private const string Exponent = "([eE](?<exponent>[+-]?[0-9]{1,4}))?$";

    private static readonly HashSet<string> NoNumber = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "failed", "fail", "nan", "-nan", "na", "n/a", "null", "none", "inf", "-inf", "+inf", "infinity", "-infinity",
    };

    private readonly Marks[] decimalsByColumn;
    private readonly bool[] grouped;
    private readonly Marks decimalsInFile;
    private readonly Marks usual;

    public DecimalMarks(IReadOnlyList<SheetRow> rows, int columns, char separator)
    {
        (decimalsByColumn, grouped) = (new Marks[columns], new bool[columns]);
        foreach (var row in rows)
        {
            for (var column = 0; column < columns; column++)
            {
                var text = Tidy(row.Cells[column]);
                var proven = ProvenDecimal(text);
                decimalsByColumn[column] |= proven;
                grouped[column] |= proven != Marks.None && text.Contains(proven == Marks.Point ? ',' : '.');
            }
        }

        decimalsInFile = decimalsByColumn.Aggregate(Marks.None, (all, marks) => all | marks);
        usual = separator switch { ',' => Marks.Point, ';' => Marks.Comma, _ => Marks.None };
    }

    [Flags]
    private enum Marks
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    /// <summary>Every number that the cell may mean.</summary>
    public static IEnumerable<Reading> Readings(string cell) =>
        new[] { Parse(Tidy(cell), Marks.Point), Parse(Tidy(cell), Marks.Comma) }.OfType<Reading>();

    /// <returns>Null if the text is no number, or may be either of two.</returns>
    public Reading? Read(string cell, int column, out bool ambiguous)
    {
        ambiguous = false;
        if (NoNumber.Contains(cell))
            return new Reading(double.NaN, 0);

        var text = Tidy(cell);
        var (point, comma) = (Parse(text, Marks.Point), Parse(text, Marks.Comma));
        if (point is null || comma is null || point == comma)
            return point ?? comma;

        var written = text.Contains('.') ? Marks.Point : Marks.Comma;
        var decimalMark = (decimalsByColumn[column], decimalsInFile) switch
        {
            // Thousands are believed only in a column that shows them beyond doubt, as 12.345,6 does.
            (Marks.Point or Marks.Comma, _) when decimalsByColumn[column] == written || grouped[column] =>
                decimalsByColumn[column],
            (not Marks.None, _) => Marks.None,
            _ when written == usual || written == decimalsInFile => written,
            (_, Marks.None) when usual == Marks.None && written == Marks.Point => written,
            _ => Marks.None,
        };
        ambiguous = decimalMark == Marks.None;
        return ambiguous ? null : decimalMark == Marks.Point ? point : comma;
    }

    private static string Tidy(string cell) => SpacedThousands().Replace(cell.Replace('\u2212', '-').TrimStart('\''), "");

    private static Marks ProvenDecimal(string text) => (WithPoint().IsMatch(text), WithComma().IsMatch(text)) switch
    {
        (true, false) => Marks.Point,
        (false, true) => Marks.Comma,
        _ => Marks.None,
    };

    private static Reading? Parse(string text, Marks decimalMark)
    {
        if ((decimalMark == Marks.Point ? WithPoint() : WithComma()).Match(text) is not { Success: true } match)
            return null;
        var plain = decimalMark == Marks.Point ? text.Replace(",", "") : text.Replace(".", "").Replace(',', '.');
        var exponent = match.Groups["exponent"] is { Success: true } power
            ? int.Parse(power.Value, CultureInfo.InvariantCulture)
            : 0;
        var value = double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
        return new Reading(double.IsFinite(value) ? value : double.NaN, Math.Pow(10, exponent - match.Groups["decimals"].Length));
    }

    [GeneratedRegex(@"^[+-]?(?=\.?[0-9])([1-9][0-9]{0,2}(,[0-9]{3})+(?![eE])|[0-9]*)(\.(?<decimals>[0-9]*))?" + Exponent)]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[+-]?(?=,?[0-9])([1-9][0-9]{0,2}(\.[0-9]{3})+(?![eE])|[0-9]*)(,(?<decimals>[0-9]*))?" + Exponent)]
    private static partial Regex WithComma();

    [GeneratedRegex(@"(?<=[0-9])[ '\u2019\u00a0\u202f](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex SpacedThousands();
}
