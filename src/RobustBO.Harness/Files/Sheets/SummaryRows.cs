using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace RobustBO.Harness.Files.Sheets;

/// <summary>Finds the rows that sum up others, such as a mean or a total, by their labels and by their numbers.</summary>
internal sealed partial class SummaryRows
{
    // The numbers are compared only in a table that is short enough to have been summed up by hand.
    private const int MostRows = 10_000;
    private const int LongestFooter = 12;
    private const int LongestLabel = 60;
    private const int Kinds = 12;

    private const string Sure = "totals?|subtotals?|sum|mean|average|avg|median|std|stdev|stddev|stdeva?[ps]|std dev|st dev|"
        + "standard deviation|std deviation|standard error|variance|coefficient of variation|"
        + "summe|gesamt|mittelwert|standardabweichung|moyenne|somme|[ée]cart type|promedio|suma|totale";

    // These may as well name a load case, a place or a person.
    private const string Possible = "min|max|minimum|maximum|range|count|^n$|sd|sigma|var|cv|cov|media|mittel";

    private readonly Sheet sheet;
    private readonly IReadOnlyList<SheetRow> rows;
    private readonly IReadOnlyList<int> used;
    private readonly Dictionary<int, double[]> numbers = [];

    private SummaryRows(Sheet sheet, IReadOnlyList<SheetRow> rows, IReadOnlyList<int> used) =>
        (this.sheet, this.rows, this.used) = (sheet, rows, used);

    /// <returns>Whether each row is one.</returns>
    /// <param name="used">The columns whose numbers are read.</param>
    /// <param name="names">A column that holds names from the problem, and so no label.</param>
    public static bool[] Among(Sheet sheet, IReadOnlyList<SheetRow> rows, IReadOnlyList<int> used, int? names = null) =>
        new SummaryRows(sheet, rows, used).Find(names);

    /// <summary>Whether a cell is a word, such as Total, that labels nothing but a summary.</summary>
    public static bool IsSureLabel(string cell) => !cell.Any(char.IsDigit) && IsSure().IsMatch(WordsOf(cell));

    private bool[] Find(int? names)
    {
        var (isMarked, isSummary) = (new bool[rows.Count], new bool[rows.Count]);
        foreach (var column in Enumerable.Range(0, sheet.IsColumnar ? 1 : sheet.Header.Count).Where(column => column != names))
        {
            // A word that many rows have is a category. One to the right of the numbers may be a note beside them.
            var labels = rows.Select((row, index) => (Index: index, Words: WordsOf(row.Cells[column])))
                .Where(label => HasWord().IsMatch(label.Words)).GroupBy(label => label.Words)
                .Where(same => same.Count() < 3 || 3 * same.Count() <= rows.Count);
            foreach (var (index, words) in labels.SelectMany(same => same))
            {
                isMarked[index] = true;
                isSummary[index] |= column <= used.Min() && IsSure().IsMatch(words)
                    && used.Any(other => other != column && rows[index].Cells[other].Length > 0);
            }
        }

        if (rows.Count > MostRows)
            return isSummary;

        List<int> plain = [.. Enumerable.Range(0, rows.Count).Where(index => !isMarked[index] && Filled(index).Count > 0)];
        var usual = plain.CountBy(index => FormOf(rows[index])).OrderByDescending(form => form.Value).FirstOrDefault().Key;
        bool StandsApart(int index) => FormOf(rows[index]) != usual;
        foreach (var index in Footer(plain, StandsApart))
            (isMarked[index], isSummary[index]) = (true, true);

        // A labelled row sums up the whole table, or the group above it.
        plain.RemoveAll(index => isMarked[index]);
        var (whole, group) = (StatisticsOf(plain), new List<int>());
        var ofGroup = whole;
        for (var index = 0; index < rows.Count; index++)
        {
            if (!isMarked[index])
            {
                group.Add(index);
                continue;
            }

            (ofGroup, group) = (group is [] ? ofGroup : StatisticsOf(group), []);
            isSummary[index] |= LabelOf(index) is { } label && (Shows(index, whole, label) || Shows(index, ofGroup, label));
        }

        // What stands apart below a summary, to the end of the table, belongs to it, as "5% fractile" does below "Mean".
        var lastUsual = plain.LastOrDefault(index => !StandsApart(index), rows.Count);
        for (var index = 1; index < rows.Count; index++)
            isSummary[index] |= isSummary[index - 1] && (index > lastUsual || (isMarked[index] && LabelOf(index) is not null));
        return isSummary;
    }

    private static string WordsOf(string cell) => cell.Length is > 0 and <= LongestLabel
        && (char.IsLetter(cell[0]) || !char.IsDigit(cell[^1]))
        ? string.Join(' ', Word().Matches(Brackets().Replace(cell, "")).Select(word => word.Value))
        : "";

    /// <summary>What kind of thing a row's first cell is.</summary>
    private static int FormOf(SheetRow row) => row.Cells[0] switch
    {
        "" => 0,
        var cell when DecimalMarks.IsNumber(cell) => 1,
        var cell => char.IsDigit(cell[0]) ? 2 : cell.Any(char.IsDigit) ? 3 : 4,
    };

    // Only to the left of a number: the largest of some rounded readings often repeats, and its note may well say "max".
    private string? LabelOf(int index) => rows[index].Cells.Take(used.Max())
        .Select(cell => HasWord().Match(WordsOf(cell))).FirstOrDefault(match => match.Success)?.Value.ToLowerInvariant();

    /// <summary>
    /// The last rows, if each is a statistic of those above, whatever its label. A reading may be one by chance, so they must
    /// also stand apart, or hold a number beyond the readings: after a blank line, or far beyond and along with their mean.
    /// </summary>
    private List<int> Footer(List<int> plain, Predicate<int> standsApart)
    {
        for (var start = Math.Max(3, plain.Count - LongestFooter); start < plain.Count; start++)
        {
            var (body, footer) = (plain[..start], plain[start..]);
            var statistics = StatisticsOf(body);
            bool GoesBeyond(int ranges) => used.Any(column => statistics[column] is [var min, var max, ..]
                && footer.Select(index => Numbers(column)[index]).Any(at => Math.Max(min - at, at - max) > ranges * (max - min)));
            var isSetOff = footer.TrueForAll(standsApart)
                || (rows[footer[0]].Line > rows[footer[0] - 1].Line + 1 && GoesBeyond(ranges: 0))
                || (start > 5 && GoesBeyond(ranges: 1) && footer.Exists(index => Shows(index, statistics, "mean")));
            if (isSetOff && footer.TrueForAll(index => Shows(index, statistics, label: "")))
                return footer;
        }

        return [];
    }

    /// <summary>Whether the row has, in each used column that it fills, the same one of these statistics.</summary>
    private bool Shows(int index, Dictionary<int, double[]> statistics, string label)
    {
        var filled = Filled(index);
        var kinds = label switch { "min" => [0], "max" => [1], "mean" => [2], _ => Enumerable.Range(0, Kinds) };
        return filled is not [] && kinds.Any(kind => filled.TrueForAll(column =>
            kind < statistics[column].Length && sheet.Peek(rows[index], column).IsRoundingOf(statistics[column][kind])));
    }

    private Dictionary<int, double[]> StatisticsOf(List<int> some) => used.ToDictionary(
        column => column,
        column => some.Select(index => Numbers(column)[index]).Where(double.IsFinite).ToArray() is { Length: > 1 } all
            ? [all.Min(), all.Max(), all.Mean(), all.Median(), all.Sum(), all.Length, all.Max() - all.Min(), all.Variance(),
                all.StandardDeviation(), all.PopulationStandardDeviation(), all.StandardDeviation() / all.Mean(),
                100 * all.StandardDeviation() / all.Mean()]
            : Array.Empty<double>());

    private List<int> Filled(int index) => [.. used.Where(column => double.IsFinite(Numbers(column)[index]))];

    private double[] Numbers(int column) => numbers.TryGetValue(column, out var known)
        ? known
        : numbers[column] = [.. rows.Select(row => sheet.Peek(row, column).Value)];

    // Letters that touch a digit are part of a specimen's name, as in SD12.
    [GeneratedRegex(@"(?<![\p{L}\d])\p{L}+(?![\p{L}\d])")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[].*[)\]]")]
    private static partial Regex Brackets();

    [GeneratedRegex($"^((grand|overall|sample|arithmetic) )?({Sure})( values?| of( all)?)?$", RegexOptions.IgnoreCase, "")]
    private static partial Regex IsSure();

    [GeneratedRegex($@"\b({Sure}|{Possible})\b", RegexOptions.IgnoreCase, "")]
    private static partial Regex HasWord();
}
