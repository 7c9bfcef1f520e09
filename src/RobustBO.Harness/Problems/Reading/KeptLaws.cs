namespace RobustBO.Harness.Problems.Reading;

/// <summary>Stored work keeps the laws that were fitted when it began, so that its results stay alike.</summary>
internal static class KeptLaws
{
    /// <summary>Today's problem, with an earlier law wherever it asks for the same fit to the same measurements.</summary>
    public static ProblemDefinition Apply(ProblemDefinition today, ProblemOrigin earlier, ProblemRegistry registry)
    {
        if (today.Measured is [] || earlier.Laws is not { } laws)
            return today;

        // Whoever adds fit = "exact" to a problem whose stored law is exact asks for what it has.
        var requests = RequestsIn(earlier);
        var kept = (
            from law in today.Measured
            let name = law.Variable.Name
            where laws.ContainsKey(name) && requests.ContainsKey(name) && HasSameMeasurements(law, earlier)
            where law.Request == requests[name] || law.Request == requests[name] with { IsExact = laws[name].Quantiles is null }
            where laws[name].Text != law.Fitted.Text || !(laws[name].Quantiles ?? []).SequenceEqual(law.Fitted.Quantiles ?? [])
            select (name, laws[name])).ToDictionary();
        if (kept.Count == 0)
            return today;

        var origin = today.Origin!;
        var path = origin.Registered ? registry.PathOf(origin.Reference) : origin.Reference;
        var again = ProblemFile.Parse(origin.Text, path, kept: kept, catalogues: origin.Catalogues);
        return again with { Origin = origin with { Laws = again.Origin!.Laws } };
    }

    /// <summary>False only if the stored law is known to be of others. Otherwise the problem's fingerprint decides.</summary>
    public static bool HasSameMeasurements(MeasuredLaw law, ProblemOrigin earlier) =>
        earlier.Laws?.GetValueOrDefault(law.Variable.Name)?.Digest is not { } digest || digest == law.Digest;

    /// <summary>What a stored problem asks for each input that has measurements. No table is read.</summary>
    public static Dictionary<string, FitRequest> RequestsIn(ProblemOrigin origin) =>
        TomlFile.Parse(origin.Text, origin.Reference).Section("uncertain")
            .Where(entry => entry.Content is TomlTable table && table.Find("data") is not null)
            .ToDictionary(entry => entry.Key, entry => FitRequest.Of(entry.AsTable()));
}
