using System.Globalization;

namespace RobustBO.Harness.Files.Printing;

internal static class CsvTables
{
    /// <summary>One table, row for row.</summary>
    public static string Wide(Table table)
    {
        string[] problem = table.Problem is null ? [] : [Text(table.Problem)];
        var keys = table.Columns.SelectMany(column => column.Kind == ColumnKind.Text ? [column.Key] : column.NumberKeys);
        return Join(
        [
            [.. problem.Select(_ => "problem"), .. keys.Select(Text)],
            .. table.Rows.Select(row =>
                problem.Concat(
                    row.SelectMany(cell => cell.Numbers.Count == 0 ? [Text(cell.Display)] : cell.Numbers.Select(Number)))),
        ]);
    }

    /// <summary>Tables of different shapes under one header: a row for each number, after the labels that place it.</summary>
    public static string Long(IReadOnlyList<Table> tables)
    {
        string[] labels =
        [
            .. tables.SelectMany(table => table.Columns).Where(column => column.Kind == ColumnKind.Text)
                .Select(column => column.Key).Prepend("problem").Distinct(),
        ];
        var rows =
            from table in tables
            from row in table.Rows
            let cells = table.Columns.Zip(row, (column, cell) => (column, cell)).ToList()
            let place = labels.Select(label =>
                cells.Find(pair => pair.column.Key == label).cell?.Display ?? (label == "problem" ? table.Problem : null) ?? "")
            from number in cells.SelectMany(pair => pair.column.NumberKeys.Zip(pair.cell.Numbers))
            select place.Prepend(table.Name).Append(number.First).Select(Text).Append(Number(number.Second));
        return Join([["table", .. labels, "statistic", "value"], .. rows]);
    }

    private static string Join(IEnumerable<IEnumerable<string>> rows) =>
        TableWriter.Lines(rows.Select(row => string.Join(',', row)));

    private static string Number(double number) => double.IsNaN(number) ? "" : number.ToString("R", CultureInfo.InvariantCulture);

    // A spreadsheet would run a cell that starts like a formula. The apostrophe is its mark for text.
    public static string Text(string text)
    {
        var inert = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return inert.AsSpan().ContainsAny(",;\"\r\n") ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
    }
}
