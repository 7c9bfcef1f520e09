namespace RobustBO.Harness.Problems;

/// <summary>How a problem file asks for a law to be fitted, whatever the measurements.</summary>
/// <param name="Family">Null leaves the choice to the fit.</param>
/// <param name="IsExact">Whether the fitted law is taken as true. Otherwise the fit's error is part of the law.</param>
/// <param name="Shift">The least value of a positive law, which is given and not fitted.</param>
internal sealed record FitRequest(DistributionFamily? Family, double Min, double Max, bool IsExact, double Shift)
{
    public static FitRequest Of(TomlTable entry) => new(
        FamilyOf(entry.Find("distribution")),
        entry.Find("min")?.AsNumber() ?? double.NegativeInfinity,
        entry.Find("max")?.AsNumber() ?? double.PositiveInfinity,
        entry.Find("fit")?.AsChoice("predictive", "exact") == "exact",
        entry.Find("shift")?.AsNumber() ?? 0);

    private static DistributionFamily? FamilyOf(TomlValue? given)
    {
        if (given?.AsChoice([.. Law.All.Select(law => law.Name)]) is not { } name)
            return null;
        return Law.All.First(law => law.Name == name).Family ?? throw given.Error(
            $"a {name} law cannot be fitted to data",
            $"Choose one of {string.Join(", ", Law.All.Where(law => law.Family is not null).Select(law => law.Name))}.");
    }
}
