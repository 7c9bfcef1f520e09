using System.Globalization;
using static System.FormattableString;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads design variables, and designs.</summary>
internal static class DesignReader
{
    /// <summary>The share of a step within which two values are the same one.</summary>
    private const double Dust = 1e-9;

    public static DesignVariable Variable(TomlValue entry, ProblemFormat format, CatalogueReader tables)
    {
        var table = format.Allow(entry.AsTable(), ["min", "max"], ["step", "values", "scale", "start", "unit", "table", "sheet"]);
        if (table.Find("sheet") is { } sheet && table.Find("table") is null)
            throw sheet.Error("only a table has a sheet", "Name the workbook, as in table = \"sections.xlsx\".");
        if (table.OneOf("table", "values") is var (key, listed) && (key == "table" || listed?.AsList().Any(IsName) == true))
            return Named(entry, key!, () => key == "table" ? tables.Read(entry) : Categories(listed!));

        var (name, start, unit) = (entry.KeyAsName(), table.Find("start")?.AsNumber(), table.Find("unit")?.AsName());
        var log = table.Find("scale")?.AsChoice("linear", "log") == "log";
        DesignVariable Among(IEnumerable<double> values) => new(name, values) { LogScale = log, Start = start, Unit = unit };

        DesignVariable Create()
        {
            if (table.Find("values") is { } values)
                return Among(Listed(table, values));
            var (min, max) = (table.Require("min", "0").AsNumber(), table.Require("max", "1").AsNumber());
            return min == max && !format.IsFirst ? Among([min])
                : table.Find("step") is { } step ? Among(Steps(min, max, step))
                : new DesignVariable(name, min, max) { LogScale = log, Start = start, Unit = unit };
        }

        return InputException.At(
            entry.Place, Create, $"Correct the {(format.IsFirst ? "bounds" : "entry")} of {Names.Quote(entry.Key)}.");
    }

    /// <summary>A list with an allowed value or a row's name for each design variable, or such a list as typed.</summary>
    public static double[] Design(TomlValue list, IReadOnlyList<DesignVariable> design)
    {
        var x = list.Content is string typed
            ? [.. Split(typed, design).Select(item => list with { Content = item })]
            : list.AsList();
        if (x.Count != design.Count)
        {
            throw list.Error(
                $"x needs {design.Count} value(s), but has {x.Count}",
                design.Count == 0
                    ? "The problem has no design variable, so leave it out."
                    : $"Give {string.Join(", ", design.Select(variable => variable.Name))}, with commas between them.");
        }

        double Allowed(DesignVariable variable, TomlValue given)
        {
            if (variable.Catalogue is { } catalogue)
                return Row(given, variable.Name, catalogue);

            var value = given.AsNumber();
            if (value < variable.Min || value > variable.Max)
            {
                throw list.Error(
                    Invariant($"{variable.Name} = {value} is outside its bounds"),
                    Invariant($"Give a value from {variable.Min} to {variable.Max}."));
            }

            // Half a unit in the sixth digit, so that a design can be copied from a printed answer.
            var nearest = variable.Nearest(value);
            return Math.Abs(nearest - value) <= 5e-6 * Math.Abs(value)
                ? nearest
                : throw list.Error(
                    Invariant($"{variable.Name} = {value} is not one of its allowed values"),
                    Invariant($"The nearest is {nearest}."));
        }

        return [.. design.Zip(x, Allowed)];
    }

    /// <summary>The design that is given, as a list or by name. A variable that is not given takes its start.</summary>
    /// <param name="place">Where it would have been given.</param>
    public static double[] DesignOrStart(TomlValue? given, IReadOnlyList<DesignVariable> design, string place)
    {
        if (given is { Content: not TomlTable })
            return Design(given, design);

        var named = given?.AsTable().Entries.ToDictionary(entry => entry.Key) ?? [];
        var names = design.Select(variable => variable.Name).ToList();
        if (named.Keys.Except(names).FirstOrDefault() is { } unknown)
            throw InputException.Unknown(place, "design variable", unknown, names);

        double Value(DesignVariable variable) => named.TryGetValue(variable.Name, out var value) ? Design(value, [variable])[0]
            : variable.Start is not null || variable.Min == variable.Max ? variable.Present
            : throw new InputException(
                place, $"{Names.Quote(variable.Name)} has no value",
                $"Give the design's {string.Join(", ", names)} here, or give each a start in the problem file.");
        return [.. design.Select(Value)];
    }

    private static bool IsName(TomlValue item) => item.Content is string text && !Numbers.TryParse(text, out _);

    private static DesignVariable Named(TomlValue entry, string key, Func<Catalogue> read)
    {
        var table = entry.AsTable();
        string[] ofNumbers = ["min", "max", "step", "scale", "unit"];
        if (ofNumbers.Select(table.Find).FirstOrDefault(value => value is not null) is { } other)
        {
            throw other.Error(
                $"a choice among names has no {Names.Quote(other.Key)}",
                key == "table" ? "Remove it. A column's unit goes in its heading, as in mass [kg]." : "Remove it.");
        }

        var (name, catalogue, start) = (entry.KeyAsName(), read(), table.Find("start"));
        return new DesignVariable(name, catalogue) { Start = start is null ? null : Row(start, name, catalogue) };
    }

    private static Catalogue Categories(TomlValue values)
    {
        if (values.AsList().FirstOrDefault(item => item.Content is not string) is { } number)
            throw number.Error("the list of values mixes numbers and names", "Put every name in quotes, or give only numbers.");
        return InputException.At(values.Place, () => new Catalogue(values.AsList().Select(item => item.AsName())));
    }

    private static int Row(TomlValue given, string variable, Catalogue catalogue) => catalogue.Find(given.AsSetting().Trim())
        ?? throw given.Error(
            $"{Names.Quote(variable)} has no choice {Names.Quote(given.AsSetting())}",
            Names.Suggest(given.AsSetting(), catalogue.Names));

    /// <summary>Splits at commas and spaces, but keeps the longest row's name that fits whole, as in HE 300 B.</summary>
    private static List<string> Split(string typed, IReadOnlyList<DesignVariable> design)
    {
        char[] marks = [',', ' '];
        List<string> items = [];
        for (var rest = typed.TrimStart(marks); rest.Length > 0; rest = rest[items[^1].Length..].TrimStart(marks))
        {
            var catalogue = design.ElementAtOrDefault(items.Count)?.Catalogue;
            var heads = Enumerable.Range(1, Math.Min(rest.Length, InputLimits.NameLength))
                .Where(end => end == rest.Length || marks.Contains(rest[end])).Select(end => rest[..end]);
            items.Add(heads.LastOrDefault(head => catalogue?.Find(head) is not null)
                ?? (catalogue is null ? rest.Split(marks, 2) : rest.Split(',', 2))[0]);
        }

        return items;
    }

    private static IEnumerable<double> Listed(TomlTable table, TomlValue values)
    {
        if ((table.Find("min") ?? table.Find("max") ?? table.Find("step")) is { } other)
            throw other.Error($"'values' and {Names.Quote(other.Key)} exclude each other", "Keep one of them.");
        return values.AsList() is { Count: > 0 } items
            ? items.Select(item => item.AsNumber())
            : throw values.Error("the list of values is empty", "List the allowed ones, as in values = [8, 10, 12].");
    }

    // In decimal arithmetic, so that three steps of 0.1 are 0.3. The step's power of ten is set aside to fit its range.
    private static IEnumerable<double> Steps(double min, double max, TomlValue given)
    {
        Require.Range(min, max);
        var step = given.AsPositive();
        var count = Math.Floor(((max - min) / step) + Dust) + 1;
        if (count < 2)
            throw given.Error("the step is larger than the range from min to max", "Give a smaller one, or set max to min.");
        if (count > Limits.Levels)
            throw given.Error($"the step gives more than {Limits.Levels} values", "Give a larger one, or leave it out.");

        var power = (int)Math.Floor(Math.Log10(step));
        decimal Scaled(double value)
        {
            var parts = Numbers.Exact(value).Split('E');
            var exponent = parts is [_, var digits] ? int.Parse(digits, CultureInfo.InvariantCulture) : 0;
            return decimal.Parse(Invariant($"{parts[0]}E{exponent - power}"), NumberStyles.Float, CultureInfo.InvariantCulture);
        }

        var (first, stride) = (Scaled(min), Scaled(step));
        return Enumerable.Range(0, (int)count)
            .Select(k => k == 0 ? min : double.Parse(Invariant($"{first + (k * stride)}E{power}"), CultureInfo.InvariantCulture))
            .Select(value => max - value <= 2 * Dust * step ? max : value);
    }
}
