using System.Text.RegularExpressions;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads the tables that design variables choose their rows from.</summary>
/// <param name="problem">The problem file's text, whose uses of columns tell a table's header from any title above it.</param>
/// <param name="folder">The folder that the file's paths start from.</param>
/// <param name="kept">The catalogues of stored work, to stand in place of today's tables.</param>
/// <param name="shipped">The text of a table that ships inside the tool, by its file's name.</param>
internal sealed partial class CatalogueReader(
    string problem, string folder, Action<string> warn, IReadOnlyDictionary<string, StoredCatalogue>? kept,
    Func<string, string>? shipped)
{
    private readonly Dictionary<string, StoredCatalogue> read = [];
    private readonly Dictionary<string, InputException> faults = [];

    /// <summary>What was read, by its variable's name; null if nothing was.</summary>
    public IReadOnlyDictionary<string, StoredCatalogue>? Stored => read.Count == 0 ? null : read;

    /// <summary>Why a column cannot be used, by its full name. That matters only if something uses it.</summary>
    public IReadOnlyDictionary<string, InputException> Faults => faults;

    /// <summary>A heading with a unit, as in "Iy [mm4]" or "mass (kg/m)".</summary>
    [GeneratedRegex(@"^(?<name>.*\S)\s*(\[(?<unit>[^\[\]]+)\]|\((?<unit>[^()]+)\))$")]
    private static partial Regex WithUnit { get; }

    /// <param name="entry">A design variable with a <c>table</c>.</param>
    public Catalogue Read(TomlValue entry)
    {
        var stored = read[entry.Key] = kept?.GetValueOrDefault(entry.Key) ?? Read(entry.Key, Open(entry));
        return InputException.At(entry.Place, stored.ToCatalogue, "Restore the stored folder or baseline from a copy.");
    }

    private static (string Name, string? Unit) Split(string heading) => WithUnit.Match(heading) is { Success: true } match
        ? (match.Groups["name"].Value, match.Groups["unit"].Value)
        : (heading, null);

    private static List<string> NamesOf(Sheet sheet, List<SheetRow> rows, int column)
    {
        var lines = new Dictionary<string, int>();
        foreach (var row in rows)
        {
            var name = row.Cells[column];
            if (name is "")
                throw sheet.Error(row, "this row has no name", "Name it in the first column, or remove it.");
            new TomlValue("name", Sheet.Place(sheet.Path, row.Line), name).AsName();
            if (!lines.TryAdd(name, row.Line))
            {
                throw sheet.Error(
                    row, $"two rows are named {Names.Quote(name)}, here and on line {Numbers.Whole(lines[name])}",
                    "The first column names the rows. Rename or remove one of them.");
            }
        }

        return rows.ConvertAll(row => row.Cells[column]);
    }

    private static double Number(Sheet sheet, SheetRow row, int column) =>
        sheet.Number(row, column) is not double.NaN and var value ? value : throw sheet.Error(
            row, $"this row has no number under {Names.Quote(sheet.Header[column])}", "Fill it in, or remove the row.");

    private Sheet Open(TomlValue entry)
    {
        var table = entry.AsTable();
        var file = table.Require("table", "\"sections.csv\"");
        bool IsHeading(string cell) => cell.Length is > 0 and <= InputLimits.NameLength
            && Regex.IsMatch(problem, Regex.Escape($"{entry.Key}.{Split(cell).Name}") + @"(?![\w.])");
        var path = Path.Combine(folder, file.AsName());
        var source = new TableSource(path, table.Find("sheet")?.AsSetting()) { MostBytes = InputLimits.CatalogueBytes };
        try
        {
            return shipped is null ? source.Read(IsHeading, warn) : CsvSheet.Read(path, shipped(file.AsName()), IsHeading, warn);
        }
        catch (InputException error) when (error.Place == path)
        {
            throw new InputException(file.Place, $"{Names.Quote(file.AsName())}: {error.Cause}", error.Remedy, error);
        }
    }

    private StoredCatalogue Read(string variable, Sheet sheet)
    {
        if (sheet.Rows.Count > Limits.Rows)
        {
            throw sheet.Error(
                sheet.Rows[Limits.Rows], $"the table has {sheet.Rows.Count} rows, and a catalogue takes at most {Limits.Rows}",
                "Leave out those that cannot be the answer.");
        }

        // A spreadsheet's table may start in any column.
        List<int> filled =
            [.. Enumerable.Range(0, sheet.Header.Count).Where(column => sheet.Rows.Any(row => row.Cells[column].Length > 0))];
        if (filled is [])
            throw sheet.HeaderError("the table has no rows", "List one choice a row below the header, with its name first.");

        // Only by its label: a real section may well be the largest or the middle one in every column.
        var isSummary = sheet.Rows.ToLookup(row => SummaryRows.IsSureLabel(row.Cells[filled[0]]) && filled.Count > 1);
        sheet.ReportLeftOut(isSummary[true].Select(row => row.Line), "that sum up others");
        List<SheetRow> rows = [.. isSummary[false]];
        var names = NamesOf(sheet, rows, filled[0]);

        List<StoredColumn> columns = [];
        var headed = Enumerable.Range(0, sheet.Header.Count).Where(column => sheet.Header[column].Length > 0);
        foreach (var alike in headed.GroupBy(column => Split(sheet.Header[column]).Name))
        {
            try
            {
                var column = alike.ToList() is [var only] ? only : throw sheet.HeaderError(
                    $"several columns are named {Names.Quote(alike.Key)}", "Rename or remove all but one.");
                double[] values = [.. rows.Select(row => Number(sheet, row, column))];
                columns.Add(new StoredColumn(alike.Key, Split(sheet.Header[column]).Unit, values));
            }
            catch (InputException fault)
            {
                faults[$"{variable}.{alike.Key}"] = fault;
            }
        }

        return new StoredCatalogue(names, columns);
    }
}
