using System.Globalization;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>
/// Reads numbers with a decimal point or comma. Only 1.234 and 1,234 can mean two things; their neighbours decide.
/// </summary>
internal sealed partial class DecimalMarks(IReadOnlyList<SheetRow> rows, int columns, char? separator)
{
    private const string Exponent = "([eEdD](?<exponent>[+-]?[0-9]{1,4}))?$";

    private static readonly HashSet<string> NoNumber = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "crashed", "crash", "failed", "fail", "nan", "-nan", "na", "n/a", "null", "none",
        "inf", "-inf", "+inf", "infinity", "-infinity",
    };

    private readonly Marks usual = separator switch { ',' => Marks.Point, ';' => Marks.Comma, _ => Marks.None };
    private readonly Evidence?[] byColumn = new Evidence?[columns];
    private Evidence? inFile;

    [Flags]
    private enum Marks
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    /// <summary>Whether the cell is a number with either mark.</summary>
    public static bool IsNumber(string cell) => Readings(cell).Any();

    /// <summary>Whether the cell is blank, or is a word for no number.</summary>
    public static bool SaysNone(string cell) => NoNumber.Contains(cell);

    /// <summary>Every number that the cell may mean.</summary>
    public static IEnumerable<Reading> Readings(string cell) =>
        new[] { Parse(Tidy(cell), Marks.Point), Parse(Tidy(cell), Marks.Comma) }.OfType<Reading>();

    /// <returns>Null if the text is no number, or may be either of two.</returns>
    public Reading? Read(string cell, int column, out MarkDoubt doubt)
    {
        doubt = MarkDoubt.None;
        if (NoNumber.Contains(cell))
            return new Reading(double.NaN, 0);

        var text = Tidy(cell);
        var (point, comma) = (Parse(text, Marks.Point), Parse(text, Marks.Comma));
        if (point is null || comma is null || point == comma)
            return point ?? comma;

        (var decimalMark, doubt) = Decide(MarksIn(text), column);
        return decimalMark switch { Marks.Point => point, Marks.Comma => comma, _ => null };
    }

    /// <summary>The decimal mark of a cell such as 1.234, which has the <paramref name="written"/> mark.</summary>
    private (Marks Decimal, MarkDoubt Doubt) Decide(Marks written, int column)
    {
        var own = Of(column);

        // Thousands are believed only in a column that shows them beyond doubt, as 12.345,6 does.
        if (own.Decimals is Marks.Point or Marks.Comma && (own.Decimals == written || own.Thousands == written))
            return (own.Decimals, MarkDoubt.None);
        if (own.Written != written || own.Decimals != Marks.None)
            return (Marks.None, MarkDoubt.Ambiguous);

        var file = inFile ??= Enumerable.Range(0, columns).Select(Of).Aggregate(default(Evidence), Evidence.Join);
        if (written == usual && !file.Thousands.HasFlag(written))
            return (written, file.Decimals == Marks.None || file.Decimals.HasFlag(written) ? MarkDoubt.None : MarkDoubt.Assumed);

        // Against the separator's custom, one version number such as 2.1 proves nothing: no cell may have the other mark.
        var isShown = file.Decimals == written || (file.Decimals == Marks.None && usual == Marks.None && written == Marks.Point);
        return isShown && file.Written == written ? (written, MarkDoubt.None) : (Marks.None, MarkDoubt.Ambiguous);
    }

    private Evidence Of(int column) =>
        byColumn[column] ??= rows.Select(row => EvidenceIn(Tidy(row.Cells[column]))).Aggregate(default(Evidence), Evidence.Join);

    private static Evidence EvidenceIn(string text) => (WithPoint().IsMatch(text), WithComma().IsMatch(text)) switch
    {
        (true, false) => new(Marks.Point, MarksIn(text) & Marks.Comma, MarksIn(text)),
        (false, true) => new(Marks.Comma, MarksIn(text) & Marks.Point, MarksIn(text)),
        (true, true) => new(Marks.None, Marks.None, MarksIn(text)),
        _ => default,
    };

    private static Marks MarksIn(string text) =>
        (text.Contains('.') ? Marks.Point : Marks.None) | (text.Contains(',') ? Marks.Comma : Marks.None);

    private static string Tidy(string cell) => SpacedThousands().Replace(cell.Replace('\u2212', '-').TrimStart('\''), "");

    private static Reading? Parse(string text, Marks decimalMark)
    {
        if ((decimalMark == Marks.Point ? WithPoint() : WithComma()).Match(text) is not { Success: true } match)
            return null;
        var plain = decimalMark == Marks.Point ? text.Replace(",", "") : text.Replace(".", "").Replace(',', '.');
        var exponent = match.Groups["exponent"] is { Success: true } power
            ? int.Parse(power.Value, CultureInfo.InvariantCulture)
            : 0;
        var value = double.Parse(Numbers.WithExponentE(plain), NumberStyles.Float, CultureInfo.InvariantCulture);
        return new Reading(double.IsFinite(value) ? value : double.NaN, Math.Pow(10, exponent - match.Groups["decimals"].Length));
    }

    [GeneratedRegex(@"^[+-]?(?=\.?[0-9])([1-9][0-9]{0,2}(,[0-9]{3})+(?![eEdD])|[0-9]*)(\.(?<decimals>[0-9]*))?" + Exponent)]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[+-]?(?=,?[0-9])([1-9][0-9]{0,2}(\.[0-9]{3})+(?![eEdD])|[0-9]*)(,(?<decimals>[0-9]*))?" + Exponent)]
    private static partial Regex WithComma();

    [GeneratedRegex(@"(?<=[0-9])[ '\u2019\u00a0\u202f](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex SpacedThousands();

    /// <summary>The marks that some numbers prove to be decimal, prove to set off thousands, and hold at all.</summary>
    private readonly record struct Evidence(Marks Decimals, Marks Thousands, Marks Written)
    {
        public static Evidence Join(Evidence a, Evidence b) =>
            new(a.Decimals | b.Decimals, a.Thousands | b.Thousands, a.Written | b.Written);
    }
}

/// <summary>How sure the meaning of a number's mark is.</summary>
internal enum MarkDoubt
{
    None,

    /// <summary>It follows the separator's custom, although other columns have the other decimal mark.</summary>
    Assumed,
    Ambiguous,
}
