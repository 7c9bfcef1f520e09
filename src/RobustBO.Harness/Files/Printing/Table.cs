using System.Globalization;

namespace RobustBO.Harness.Files.Printing;

/// <summary>A table that every format can write. All of its strings are plain text: each writer escapes them.</summary>
/// <param name="Name">Identifies the kind of table in CSV, JSON and file names.</param>
internal sealed record Table(string Name, string Title, IReadOnlyList<Column> Columns, IReadOnlyList<IReadOnlyList<Cell>> Rows)
{
    /// <summary>The problem that all the rows are about, if there is one.</summary>
    public string? Problem { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What a paper refers to it by, if it is made for one.</summary>
    public string? Label { get; init; }

    public string Caption => Problem is null ? Title : $"{Problem}: {Title}";
}

internal enum ColumnKind
{
    Text,
    Number,

    /// <summary>A median and its quartiles, which programs read as KEY, KEY_q1 and KEY_q3.</summary>
    Quartiles,

    /// <summary>A value and its confidence interval, which programs read as KEY, KEY_low and KEY_high.</summary>
    Interval,

    /// <summary>As <see cref="Quartiles"/>, and then KEY_p: the p-value of its test against the best of its row.</summary>
    Tested,
}

/// <summary>How a cell stands against the best of its row.</summary>
internal enum CellMark
{
    None,
    Best,
    Tied,
    Untested,
}

/// <param name="Key">The name that programs see.</param>
/// <param name="Heading">The name that people see.</param>
internal sealed record Column(string Key, string Heading, ColumnKind Kind = ColumnKind.Number)
{
    public static Column Text(string key, string? heading = null) => new(key, heading ?? key, ColumnKind.Text);

    public IReadOnlyList<string> NumberKeys => Kind switch
    {
        ColumnKind.Text => [],
        ColumnKind.Number => [Key],
        ColumnKind.Quartiles => [Key, Key + "_q1", Key + "_q3"],
        ColumnKind.Tested => [Key, Key + "_q1", Key + "_q3", Key + "_p"],
        _ => [Key, Key + "_low", Key + "_high"],
    };
}

/// <summary>What people read, and the unrounded numbers behind it. NaN is a missing number.</summary>
internal sealed record Cell(string Display, params IReadOnlyList<double> Numbers)
{
    /// <summary>Longer text is prose, which pages may break into lines.</summary>
    public const int LongestUnwrapped = 32;

    private const int Digits = 3;

    public CellMark Mark { get; init; }

    public static implicit operator Cell(string text) => new(text);

    public static implicit operator Cell(int count) => new(count.ToString(CultureInfo.InvariantCulture), count);

    public static implicit operator Cell(double number) => Of(number, Digits);

    public static implicit operator Cell(Band estimate) => Of(estimate, Digits);

    /// <summary>The text with its mark. The best is in bold, and the other marks are signs that the notes explain.</summary>
    public string Marked(string text, string bold, string endOfBold) => Mark switch
    {
        CellMark.Best => bold + text + endOfBold,
        CellMark.Tied => text + "†",
        CellMark.Untested => text + "‡",
        _ => text,
    };

    public static Cell Of(double number, int digits) => new(Round(number, digits), number);

    public static Cell Of(Band estimate, int digits) =>
        new(Round(estimate, digits), estimate.Value, estimate.Low, estimate.High);

    public static Cell Percent(double share) =>
        new(double.IsNaN(share) ? Round(share) : (100 * share).ToString("0", CultureInfo.InvariantCulture) + "%", share);

    public static string Round(Band estimate, int digits = Digits) =>
        Round(estimate.Value, digits)
        + (double.IsNaN(estimate.Low) ? "" : $" [{Round(estimate.Low, digits)}, {Round(estimate.High, digits)}]");

    /// <summary>So many significant digits, but every digit of a whole part below ten million.</summary>
    public static string Round(double number, int digits = Digits) => Math.Abs(number) switch
    {
        double.NaN => "n/a",
        double.PositiveInfinity => number > 0 ? "inf" : "-inf",
        0 => "0",
        < 1e-4 or >= 1e7 => number.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture),
        var size => number.ToString(
            "0." + new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)))), CultureInfo.InvariantCulture),
    };
}
