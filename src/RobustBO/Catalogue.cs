using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;

namespace RobustBO;

/// <summary>
/// Named rows of which a design variable chooses one, such as steel sections. In x, a row is its place from 0. Formulas and
/// simulators read the chosen row's numbers as VARIABLE.COLUMN.
/// </summary>
public sealed class Catalogue
{
    private readonly Dictionary<string, int> places;

    /// <summary>Describes a catalogue.</summary>
    /// <param name="names">The rows' names, at most 10,000.</param>
    /// <param name="columns">A finite number for each row, by column. With none, the rows are choices with no order.</param>
    public Catalogue(IEnumerable<string> names, IEnumerable<KeyValuePair<string, double[]>>? columns = null)
    {
        Names = [.. names.Take(Limits.Rows + 1).Select(Require.Name)];
        Require.That(Names.Count is > 0 and <= Limits.Rows, $"A catalogue needs from 1 to {Limits.Rows} rows.");
        Require.Distinct(Names, "rows");
        places = Names.Index().ToDictionary(row => row.Item, row => row.Index);

        var numbers = new OrderedDictionary<string, IReadOnlyList<double>>();
        foreach (var (column, values) in columns ?? [])
        {
            Require.That(
                values?.Length == Names.Count && values.All(double.IsFinite),
                $"The column '{column}' needs a finite number for each row.");
            Require.That(numbers.TryAdd(Require.Name(column), [.. values]), $"Two columns are named '{column}'; rename one.");
        }

        Columns = numbers;
    }

    /// <summary>The rows' names, by their places.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Each column's numbers, by the rows' places.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Columns { get; }

    /// <summary>Labels for the columns' numbers. Nothing is converted.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    /// <summary>A hash of its names and numbers.</summary>
    internal string Digest => field ??= Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(
        new { Names, Columns })))[..16];

    /// <summary>The place of the row of that name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public int PlaceOf(string name) =>
        places.TryGetValue(name, out var place) ? place : throw new ArgumentException($"There is no row '{name}'.");

    /// <summary>The name of the row at a place, as x or a simulator's inputs give it.</summary>
    public string NameAt(double place) => Names[Nearest(place)];

    internal int Nearest(double place) => Math.Clamp((int)(place + 0.5), 0, Names.Count - 1);

    /// <summary>
    /// The row that a user means, or null. If no other row comes near, case, a no-break space and the spelling of a number do
    /// not matter, since a spreadsheet turns 010 into 10.
    /// </summary>
    internal int? Find(string text)
    {
        static double NumberOf(string name) =>
            double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
        if (places.TryGetValue(text, out var place))
            return place;
        static string Plain(string name) => name.Replace('\u00a0', ' ').ToUpperInvariant();
        var (number, plain) = (NumberOf(text), Plain(text));
        var alike = Names.Where(name => Plain(name) == plain || NumberOf(name) == number);
        return alike.Take(2).ToList() is [var only] ? places[only] : null;
    }
}
