using RobustBO.Harness.Files.Sheets;
using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>The fit behind an uncertain input whose law comes from a column of measurements.</summary>
/// <param name="Place">Where the problem file asks for it.</param>
/// <param name="Origin">The column and its table, as written there.</param>
/// <param name="Digest">A hash of the measurements.</param>
internal sealed record MeasuredLaw(UncertainVariable Variable, DistributionFit Fit, string Place, string Origin, string Digest)
{
    /// <summary>
    /// A target is far beyond the data when fewer than this many measurements are expected in a tail of its size.
    /// </summary>
    private const double Supported = 0.1;

    public static IReadOnlyList<string> Keys { get; } = ["data", "column", "sheet"];

    /// <summary>The measurements, and each family's log-likelihood, the likeliest first.</summary>
    public string Evidence => $"{Fit.Count} values of {Origin}; log-likelihood " + string.Join(
        ", ", Fit.LogLikelihoods.OrderByDescending(each => each.Value)
            .Select(each => Invariant($"{NameOf(each.Key)} {each.Value:F2}")));

    /// <param name="entry">Holds <c>data</c> and <c>column</c>.</param>
    /// <param name="folder">The folder that the file's paths start from.</param>
    /// <param name="warn">Told what was passed over in the table.</param>
    public static MeasuredLaw Read(TomlValue entry, string folder, Action<string> warn)
    {
        var table = entry.AsTable();
        string[] allowed = [.. Keys, "distribution", "min", "max"];
        if (table.Entries.FirstOrDefault(key => !allowed.Contains(key.Key, StringComparer.OrdinalIgnoreCase)) is { } given)
            throw given.Error(
                $"{Names.Quote(given.Key)} cannot be given for a law that is fitted to data", "Remove one or the other.");

        var (data, heading) = (table.Require("data", "\"coupons.csv\""), table.Require("column", "\"yield\"").AsName());
        var values = Measurements(new(Path.Combine(folder, data.AsName()), table.Find("sheet")?.AsSetting()), heading, warn);
        var min = table.Find("min")?.AsNumber() ?? double.NegativeInfinity;
        var max = table.Find("max")?.AsNumber() ?? double.PositiveInfinity;
        if (values.FindIndex(value => value < min || value > max) is >= 0 and var outside)
            throw entry.Error(
                Invariant($"the measurement {values[outside]} lies outside min and max"), "Widen them, or remove it.");

        var origin = $"{Names.Quote(heading)} in {data.AsName()}";
        return InputException.At(
            entry.Place,
            () =>
            {
                var fit = Distribution.Fit(values, Family(table.Find("distribution")));
                var variable = new UncertainVariable(entry.KeyAsName(), fit.Distribution.Truncated(min, max));
                return new MeasuredLaw(variable, fit, entry.Place, origin, Hash.OfLines(values.Order().Select(Numbers.Exact)));
            },
            $"Check the column {origin}, or give the law of {Names.Quote(entry.Key)} by its parameters.");
    }

    /// <summary>What limits the trust that this fit deserves in that problem.</summary>
    public IEnumerable<string> Warnings(Problem problem)
    {
        var name = Names.Quote(Variable.Name);
        if (!Fit.IsPlausible)
        {
            yield return $"{Place}: the measurements of {name} are unlikely under the {NameOf(Fit.Family)} law that was fitted "
                + "to them. Look for outliers, coarse rounding or mixed batches.";
        }

        var rarest = Tails(problem).DefaultIfEmpty(1).Min();
        if (Fit.Count * rarest < Supported)
        {
            yield return Invariant($"{Place}: a probability of {Numbers.Rounded(rarest, 2)} is far beyond what {Fit.Count} ")
                + $"measurements of {name} can support, so the answer rests on the tail of the {NameOf(Fit.Family)} law. "
                + "Try the other families with 'distribution', and keep the safest answer.";
        }
    }

    /// <summary>
    /// The probabilities that the problem asks about, in the targets and the objective that the variable reaches.
    /// </summary>
    private IEnumerable<double> Tails(Problem problem)
    {
        var (structure, column) = (problem.Structure, problem.Design.Count + problem.Uncertain.ToList().IndexOf(Variable));
        var reached = problem.Functions.Where((_, function) => structure.SimulatorsOf(function)
            .SelectMany(simulator => structure.Inputs[simulator]).Append(structure.Functions[function])
            .Any(formula => formula.Columns.Contains(column))).ToList();
        return problem.Targets.Where(target => reached.Exists(function => target.Constraints.Contains(function.Name)))
            .Select(target => target.Alpha)
            .Concat(reached.Select(function => function.Quantile).OfType<double>().Select(level => Math.Min(level, 1 - level)));
    }

    private static List<double> Measurements(TableSource source, string heading, Action<string> warn)
    {
        var sheet = source.Read(cell => cell.Equals(heading, StringComparison.OrdinalIgnoreCase), warn);
        var column = sheet.Column(heading);

        // Columns of measurements differ in length, so a blank cell is nothing to report.
        var rows = sheet.Rows.Where(row => row.Cells[column].Length > 0).ToLookup(row => double.IsNaN(sheet.Number(row, column)));
        sheet.ReportLeftOut(rows[true].Select(row => row.Line), $"with no number under {Names.Quote(heading)}");
        return [.. rows[false].Select(row => sheet.Number(row, column))];
    }

    private static DistributionFamily? Family(TomlValue? given)
    {
        if (given?.AsChoice([.. Law.All.Select(law => law.Name)]) is not { } name)
            return null;
        return Enum.TryParse<DistributionFamily>(name, ignoreCase: true, out var family)
            ? family
            : throw given.Error($"a {name} law cannot be fitted to data", "Choose normal, lognormal, gumbel or weibull.");
    }

    private static string NameOf(DistributionFamily family) => family.ToString().ToLowerInvariant();
}
