using System.Globalization;

namespace RobustBO.Harness.Files;

/// <summary>Users' names in messages.</summary>
internal static class Names
{
    private const int LongestQuoted = 80;
    private const int MostListed = 24;

    /// <summary>The text in quotes, shortened, and harmless to a terminal.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > LongestQuoted ? text[..LongestQuoted] + "…" : text)}'";

    /// <summary>Replaces the characters that a terminal would obey instead of showing.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));

    /// <summary>A sentence that offers the nearest known name, or else lists them.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        var names = known.Distinct().ToList();
        if (Nearest(name, names) is { } nearest)
        {
            // An accent typed as a character of its own looks the same on screen.
            var looksAlike = (name + nearest).Any(c => char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark);
            return $"Did you mean {Quote(nearest)}?" + (looksAlike ? " Copy it, since accents can be encoded in two ways." : "");
        }

        if (names.Count == 0)
            return "Remove it.";
        return $"Use one of: {Printable(string.Join(", ", names.Take(MostListed)))}{(names.Count > MostListed ? ", …" : ".")}";
    }

    /// <summary>The known name that is fewest slips of the keyboard away, if any is near enough to have been meant.</summary>
    public static string? Nearest(string name, IEnumerable<string> known) => name.Length > LongestQuoted
        ? null
        : known
            .Select(candidate => (Name: candidate, Slips: Distance(name.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(candidate => candidate.Slips <= (Math.Max(name.Length, candidate.Name.Length) + 1) / 3)
            .OrderBy(candidate => candidate.Slips)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();

    // Edit distance in which exchanging two neighbours is one edit.
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var replaced = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replaced, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
