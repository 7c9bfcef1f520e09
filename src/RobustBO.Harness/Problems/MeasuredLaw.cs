using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>An uncertain input whose law comes from a column of measurements.</summary>
/// <param name="Place">Where the problem file asks for it.</param>
/// <param name="Fitted">The law in use, which may have been kept from an earlier fit.</param>
/// <param name="Column">The measurements as they are today. Null if the law was kept, and they cannot be read.</param>
internal sealed record MeasuredLaw(
    UncertainVariable Variable, string Place, FitRequest Request, FittedLaw Fitted, MeasuredColumn? Column)
{
    /// <summary>
    /// A target is far beyond the data when fewer than this many measurements are expected in a tail of its size.
    /// </summary>
    private const double Supported = 0.1;

    public static IReadOnlyList<string> Keys { get; } = ["data", "column", "sheet", "fit"];

    public string? Evidence => Fitted.Evidence;

    public string Digest => Fitted.Digest ?? "";

    /// <summary>Says that the law is an earlier fit, where today's would differ.</summary>
    public string? Kept => Today is null || Today == Fitted.Text
        ? null
        : $"{Names.Quote(Variable.Name)} keeps the law that was fitted when this work began, {Fitted.Text}. Today's fit would "
            + $"be {Today}. To use that, start a new folder; an optimisation can --import the old one.";

    private string? Today => Column?.Law.ToString()
        ?? (!Request.IsExact && Fitted.Quantiles is null ? "a predictive law, which includes the fit's own error" : null);

    /// <param name="entry">Holds <c>data</c> and <c>column</c>.</param>
    /// <param name="folder">The folder that the file's paths start from.</param>
    /// <param name="warn">Told what was passed over in the table.</param>
    /// <param name="earlier">The measured inputs before this one.</param>
    /// <param name="kept">The law that a stored folder or baseline began with.</param>
    public static MeasuredLaw Read(
        TomlValue entry, string folder, Action<string> warn, IEnumerable<MeasuredLaw> earlier, FittedLaw? kept)
    {
        var table = entry.AsTable();
        if (table.Find("fit") is { } fit && table.Find("data") is null)
            throw fit.Error("'fit' applies only to a law that is fitted to data", "Add 'data' and 'column', or remove it.");
        string[] allowed = [.. Keys, "distribution", "min", "max", "shift", "unit"];
        if (table.Entries.FirstOrDefault(key => !allowed.Contains(key.Key, StringComparer.OrdinalIgnoreCase)) is { } given)
            throw given.Error(
                $"{Names.Quote(given.Key)} cannot be given for a law that is fitted to data", "Remove one or the other.");

        var request = FitRequest.Of(table);
        if (table.Find("shift") is { } shift && !Law.All.Any(law => law.CanShift && law.Family == request.Family))
            throw shift.Error("a shift needs a law with a least value", "Name a lognormal, weibull, gamma or exponential one.");

        MeasuredColumn? column = null;
        try
        {
            column = new MeasuredColumn(entry, request, folder, warn);
        }
        catch (InputException) when (kept is not null)
        {
            // The folder has moved away from its table, or the table has changed.
        }

        var today = column?.Describe(earlier.Select(law => law.Column).OfType<MeasuredColumn>());
        var fitted = kept is null ? today! : kept.Digest is null && today is not null ? Completed(kept, today) : kept;
        var law = InputException.At(entry.Place, fitted.ToDistribution, "Restore the stored folder or baseline from a copy.");
        var variable = new UncertainVariable(entry.KeyAsName(), law) { Unit = table.Find("unit")?.AsName() };
        return new MeasuredLaw(variable, entry.Place, request, fitted, column);
    }

    /// <summary>What limits the trust that this fit deserves in that problem.</summary>
    public IEnumerable<string> Warnings(Problem problem) =>
        Fitted.Doubts.Concat(Doubts(problem)).Select(doubt => $"{Place}: {doubt}");

    /// <summary>A law of which only the text was stored, with what today's reading of its table adds.</summary>
    private static FittedLaw Completed(FittedLaw kept, FittedLaw today) => kept with
    {
        Digest = today.Digest,
        Count = today.Count,
        Links = today.Links,
        Doubts = kept.Text == today.Text ? today.Doubts : [.. today.Doubts.Select(doubt => $"for today's fit, {doubt}")],
    };

    private IEnumerable<string> Doubts(Problem problem)
    {
        var name = Names.Quote(Variable.Name);
        if (Kept is not null)
            yield return Kept;

        foreach (var (other, rho) in Fitted.Links.Where(link => !IsCorrelated(problem, link.Key)))
        {
            yield return Invariant($"the measurements of {Names.Quote(other)} and {name} are correlated row by row, but the ")
                + "inputs are taken as independent. If a row is one event, add [[correlations]] with "
                + Invariant($"between = [\"{other}\", \"{Variable.Name}\"] and rho = {rho:0.00}; if not, with rho = 0.");
        }

        var rarest = Tails(problem).DefaultIfEmpty(1).Min();
        if (Fitted.Count * rarest < Supported)
        {
            yield return Invariant($"a probability of {Numbers.Rounded(rarest, 2)} is far beyond what {Fitted.Count} ")
                + $"measurements of {name} can support, so the answer rests on the tail of the fitted family. "
                + "Try each family with 'distribution', and keep the safest answer.";
        }
    }

    private bool IsCorrelated(Problem problem, string other) => problem.Correlations.Any(link =>
        (link.First, link.Second) == (other, Variable.Name) || (link.Second, link.First) == (other, Variable.Name));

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
}
