using System.Globalization;
using Parquet.Data;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>The typed cells of workbooks and Parquet files as text, so that one set of rules reads every table.</summary>
internal static class StoredValue
{
    public static string Text(object? value) => value switch
    {
        string text => SheetRow.Tidy(text),
        ReadOnlyMemory<char> text => SheetRow.Tidy(text.Span),
        BigDecimal wide => string.Create(CultureInfo.InvariantCulture, $"{wide.UnscaledValue}E{-wide.Scale}"),
        Half half => Text((double)half),
        double or float or decimal => Unambiguous(Plain(value)),
        _ => Plain(value),
    };

    private static string Plain(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    // An exponent keeps 1.234 from being taken for 1234, and adds no digit.
    private static string Unambiguous(string number) => number is [.., '.', _, _, _] ? number + "E0" : number;
}
