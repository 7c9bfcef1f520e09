namespace RobustBO;

/// <summary>Finds the settings that do not do what whoever chose them would expect.</summary>
internal static class VariantWarnings
{
    /// <summary>A setting counts as chosen if it differs from the built-in variant's, or its key is among those given.</summary>
    public static IReadOnlyList<string> Of(Problem problem, Variant variant, IEnumerable<string>? given = null)
    {
        static string Value(Variant of, string key) => VariantKeys.Find(key)!.Read(of);
        Variant[] usual = Variant.BuiltIn.Append(Variant.Assess).FirstOrDefault(known => known.Name == variant.Name) is { } same
            ? [same]
            : [Variant.Ref, Variant.Auto];
        var named = (given ?? []).ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool IsChosen(string key) => named.Contains(key) || usual.All(known => Value(known, key) != Value(variant, key));
        string Listed(IEnumerable<string> keys) => string.Join(" and ", keys.Select(key => $"{key} = {Value(variant, key)}"));

        string[] obstacles = variant.Assesses ? []
            : variant.Structure ? variant.AgainstStructure
            : variant.Name == Variant.Auto.Name && named.Contains("structure") ? ["structure"]
            : [];
        var swap = $"with {Listed(obstacles)}, {variant.Name} runs the paper's method in place of the structured one. "
            + "That models each function whole, and makes no call to confirm that a design is feasible.";
        return
        [
            .. obstacles is [] ? [] : new[] { swap },
            .. Unused(problem, variant).Where(unused => IsChosen(unused.Key))
                .Select(unused => $"{Listed([unused.Key])} has no effect on {variant.Name}: {unused.Reason}."),
            .. OfTolerance(problem, variant),
        ];
    }

    /// <summary>Of a tolerance that the variant's method ignores.</summary>
    public static string[] OfTolerance(Problem problem, Variant variant) =>
        problem.Tolerance is { } share && (variant.Assesses || !variant.UsesStructure)
            ? [FormattableString.Invariant($"tolerance = {share} has no effect on {variant.Name}: ") + (variant.Assesses
                ? "an assessment stops at its precision."
                : "only the structured method of auto uses it. The paper's has the setting stop_tolerance.")]
            : [];

    /// <summary>The keys whose values cannot change a run of that variant on that problem.</summary>
    public static IEnumerable<(string Key, string Reason)> Unused(Problem problem, Variant variant)
    {
        var isPaper = !variant.UsesStructure && !variant.Assesses;
        var byCandidates = PaperSettings.SearchOf(problem, variant).IsCandidates;
        (bool Holds, string[] Keys, string Reason)[] rules =
        [
            (!isPaper, ["coupling", "samples", "trajectories", "length_prior", "nugget", "global_points"],
                "only the paper's method uses it"),
            (!variant.Assesses, ["precision"], "only an assessment uses it"),
            (isPaper, ["confirmation", "without"], "only the structured method of auto uses it"),
            (!isPaper && variant.Without != AutoPart.None && AutoPlan.PartOf(variant.Without) == default, ["without"],
                "the method no longer has that part"),
            (isPaper && variant.Confidence is null, ["audit_samples"], "it needs a confidence"),
            (isPaper && variant.Sampling != Sampling.Value, ["weigh_cost"], "only sampling = value uses it"),
            (isPaper && variant.Search is (Search.Boundary or Search.Random), ["trajectories"], "its search uses none"),
            (!(isPaper && byCandidates), ["candidates"], "it has no fixed candidates here"),
            (isPaper && byCandidates, ["global_points", "starts"], "it searches among fixed candidates here"),
            (isPaper && byCandidates && variant.Confidence is null, ["local_evaluations"], "it makes no local search here"),
        ];
        return rules.Where(rule => rule.Holds).SelectMany(rule => rule.Keys.Select(key => (key, rule.Reason)));
    }
}
