namespace RobustBO.Harness.Files.Sheets;

/// <summary>A number as it was written.</summary>
/// <param name="Value">NaN where the cell holds none.</param>
/// <param name="LastDigit">What one unit of its last digit is worth, which bounds any rounding for display.</param>
internal readonly record struct Reading(double Value, double LastDigit)
{
    // Spreadsheets keep this many digits, and write zeros after them.
    private const int SpreadsheetDigits = 15;
    private const double SpreadsheetError = 1e-14;

    // Half a unit, and a little for the error of the subtraction.
    private const double RoundingError = 0.51;

    /// <summary>Whether this may be that number, rounded or cut.</summary>
    public bool MayShow(double exact) => Math.Abs(exact - Value) <= LastDigit + (SpreadsheetError * Math.Abs(exact));

    /// <summary>Whether this is that number rounded to the digits shown. One that differs in the last is not.</summary>
    public bool IsRoundingOf(double exact) =>
        Math.Abs(exact - Value) <= RoundingError * LastDigit
        || (FitsSpreadsheet(Value) && !FitsSpreadsheet(exact) && Math.Abs(exact - Value) <= SpreadsheetError * Math.Abs(exact));

    private static bool FitsSpreadsheet(double value) =>
        Numbers.TryParse(Numbers.Rounded(value, SpreadsheetDigits), out var kept) && kept == value;
}
