namespace RobustBO.Harness.Problems.Reading;

/// <summary>Variants and their settings as users name them, with errors that have a place and a suggestion.</summary>
internal static class VariantSettings
{
    /// <summary>The built-in variant of that name, in any case.</summary>
    public static Variant Find(string name, string place) =>
        Variant.BuiltIn.FirstOrDefault(variant => variant.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw InputException.Unknown(place, "variant", name, Variant.BuiltIn.Select(variant => variant.Name));

    public static Variant Apply(Variant variant, string key, string value, string place)
    {
        if (key.ToLowerInvariant() is ("tolerance" or "cost") and var rule)
            throw new InputException(place, $"'{rule}' is a key of the problem, not of a variant", $"Use --{rule}.");

        // Whether a run assesses is the command's to say.
        var choices = VariantKeys.Find(key) is { Property.Name: not nameof(Variant.Assesses) } known
            ? known.Choices
            : throw InputException.Unknown(place, "variant key", key, VariantKeys.Names);
        if (choices.Length > 0 && !choices.Contains(value.Trim(), StringComparer.OrdinalIgnoreCase))
            throw InputException.Unknown(place, key.ToLowerInvariant(), value, choices);
        return InputException.At(place, () => variant.With(key, value));
    }

    /// <summary>Applies the KEY=VALUE pairs of <c>--set</c>.</summary>
    public static Variant Apply(Variant variant, IEnumerable<string> assignments) => assignments.Aggregate(variant, Assign);

    public static IEnumerable<string> KeysOf(IEnumerable<string> assignments) =>
        assignments.Select(text => text.Split('=')[0].Trim());

    private static Variant Assign(Variant variant, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value]
            ? Apply(variant, key, value, "--set")
            : throw new InputException("--set", $"{Names.Quote(text)} has no '='", "Write KEY=VALUE, as in search=continuous.");
}
