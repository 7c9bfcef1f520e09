using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Problems;

/// <summary>A problem's values as users see them: a number with its unit, and a catalogue's row by its name.</summary>
internal static class Labels
{
    /// <summary>The catalogue that a design variable of that name chooses from, if there is one.</summary>
    public static Catalogue? CatalogueOf(this Problem problem, string name) =>
        problem.Design.FirstOrDefault(variable => variable.Name == name)?.Catalogue;

    /// <summary>The unit of a variable, a catalogue's column, an output or the objective, if it has one.</summary>
    public static string? UnitOf(this Problem problem, string name) =>
        problem.Design.FirstOrDefault(variable => variable.Name == name)?.Unit
        ?? problem.Uncertain.FirstOrDefault(variable => variable.Name == name)?.Unit
        ?? (problem.Structure.CatalogueColumns.GetValueOrDefault(name) is { } column
            ? column.Catalogue.Units.GetValueOrDefault(column.Heading)
            : null)
        ?? problem.Simulators.Select(simulator => simulator.Units.GetValueOrDefault(name.Split('[')[0]))
            .FirstOrDefault(unit => unit is not null)
        ?? (name == ProblemFunction.ObjectiveName ? problem.ObjectiveUnit() : null);

    /// <summary>Its own, or that of the one quantity which it is.</summary>
    public static string? ObjectiveUnit(this Problem problem) => problem.Objective.Unit
        ?? (problem.Objective.Formula is { Uses: [var name], Text: var text } && name == text
            && name != ProblemFunction.ObjectiveName ? problem.UnitOf(name) : null);

    /// <summary>Every unit that there is, by its quantity's name.</summary>
    public static IEnumerable<(string Name, string Unit)> Units(this Problem problem) =>
        from name in problem.Design.Select(variable => variable.Name).Concat(problem.Structure.CatalogueColumns.Keys)
            .Concat(problem.Uncertain.Select(variable => variable.Name))
            .Concat(problem.Simulators.SelectMany(simulator => simulator.Units.Keys))
            .Append(ProblemFunction.ObjectiveName).Distinct()
        let unit = problem.UnitOf(name)
        where unit is not null
        select (name, unit);

    public static JsonObject UnitsJson(this Problem problem) =>
        new(problem.Units().Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Unit)));

    /// <summary>A number's text, and then the unit if there is one.</summary>
    public static string In(this string number, string? unit) => unit is null ? number : $"{number} {unit}";

    /// <summary>The heading of a column or an axis, with the unit of its numbers.</summary>
    public static string Titled(this string heading, string? unit) => unit is null ? heading : $"{heading} ({unit})";

    /// <summary>As in "load = 12.5 kN" or "section = IPE400".</summary>
    /// <param name="digits">Writes a number.</param>
    public static string Stated(this Problem problem, string name, double value, Func<double, string> digits) =>
        $"{name} = {problem.CatalogueOf(name)?.NameAt(value) ?? digits(value).In(problem.UnitOf(name))}";

    /// <summary>The same for several, with commas between them.</summary>
    public static string Stated(
        this Problem problem, IEnumerable<string> names, IEnumerable<double> values, Func<double, string> digits) =>
        string.Join(", ", names.Zip(values, (name, value) => problem.Stated(name, value, digits)));

    public static string StatedDesign(this Problem problem, IEnumerable<double> x, Func<double, string> digits) =>
        problem.Stated(problem.Design.Select(variable => variable.Name), x, digits);

    /// <summary>A value in full, as <c>--x</c> takes it.</summary>
    public static string Exact(this DesignVariable variable, double value) =>
        variable.Catalogue?.NameAt(value) ?? Numbers.Exact(value);

    public static string CsvCell(this Problem problem, string name, double value) =>
        problem.CatalogueOf(name) is { } catalogue ? CsvTables.Text(catalogue.NameAt(value)) : Numbers.Exact(value);

    public static Cell TableCell(this DesignVariable variable, double value, int digits) =>
        variable.Catalogue is { } catalogue ? catalogue.NameAt(value) : Cell.Of(value, digits);

    /// <summary>A number, or a row's name.</summary>
    public static JsonNode? Json(this Problem problem, string name, double value) =>
        problem.CatalogueOf(name)?.NameAt(value) ?? JsonTables.Number(value);

    public static JsonObject DesignJson(this Problem problem, IEnumerable<double> x) =>
        new(problem.Design.Zip(x, (variable, value) => KeyValuePair.Create(variable.Name, problem.Json(variable.Name, value))));
}
