namespace RobustBO.Harness.Files.Sheets;

/// <summary>Where a user's table is.</summary>
/// <param name="Path">A text table, a workbook, a Parquet file or a folder of Parquet parts.</param>
/// <param name="SheetName">The sheet of a workbook. Null takes the only visible one that has such a table.</param>
internal sealed record TableSource(string Path, string? SheetName = null)
{
    public int MostBytes { get; init; } = 200 << 20;

    /// <summary>Reads the table. Every row of it is in the result, or is named in a warning or a refusal.</summary>
    /// <param name="isHeading">Recognises some cell of the header, which tells it from any title above it.</param>
    /// <param name="warn">Told what had to be assumed or passed over.</param>
    public Sheet Read(Func<string, bool> isHeading, Action<string> warn)
    {
        // The content says what a file is, and is read once because it may come from a pipe.
        var bytes = ParquetSheet.IsNamed(Path) ? null : TextFile.ReadBytes(Path, MostBytes);
        if (bytes is not null && WorkbookSheet.IsWorkbook(bytes))
            return WorkbookSheet.Read(this, bytes, isHeading, warn);

        if (SheetName is not null)
            warn($"{Path} is no workbook, so the sheet's name does not apply to it.");
        return bytes is null || ParquetSheet.IsParquet(bytes)
            ? ParquetSheet.Read(Path, warn)
            : CsvSheet.Read(Path, TextFile.Decode(bytes, Path, warn), isHeading, warn);
    }
}
