namespace RobustBO.Harness.Files.Sheets;

/// <summary>One row of a table. Those of a <see cref="Sheet"/> have a cell for every column.</summary>
/// <param name="Line">Where it starts in the file; in a workbook or a Parquet table, its number.</param>
/// <param name="IsLiteral">Whether its first cell is known to be a cell, as in quotation marks or in a workbook.</param>
internal sealed record SheetRow(int Line, IReadOnlyList<string> Cells, bool IsLiteral = false)
{
    /// <summary>How many cells there are, up to the last that is filled.</summary>
    public int Width
    {
        get
        {
            var width = Cells.Count;
            while (width > 0 && Cells[width - 1].Length == 0)
                width--;
            return width;
        }
    }

    /// <summary>A cell without its padding, and without the apostrophe that stops a spreadsheet from running it.</summary>
    public static string Tidy(ReadOnlySpan<char> cell)
    {
        var bare = cell.Trim().Trim("\u200b\ufeff");
        return (bare is ['\'', '=' or '+' or '-' or '@', ..] ? bare[1..] : bare).ToString();
    }
}
