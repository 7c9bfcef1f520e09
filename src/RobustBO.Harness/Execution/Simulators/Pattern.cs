using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>A match of a pattern.</summary>
/// <param name="Group">What its first group took.</param>
/// <param name="Line">The number of the line that this is on, from 1.</param>
/// <param name="Text">That line, or the part of it around the group.</param>
internal sealed record PatternHit(string Group, long Line, string Text)
{
    /// <summary>The whole number, if the group took only a part of it.</summary>
    public string? Whole { get; init; }

    /// <summary>A later value in the group's place, which the pattern passed over.</summary>
    public PatternHit? Skipped { get; init; }
}

/// <summary>A user's regular expression. It searches a file of any length in linear time and a fixed amount of memory.</summary>
internal sealed class Pattern
{
    /// <summary>A file is searched in windows that overlap by this many characters, so a longer match may be missed.</summary>
    public const int LongestMatch = 1 << 16;

    public const int Window = 16 * LongestMatch;

    private const int Context = 200;

    // Each match takes linear time, but a pattern such as a.*b|a can look far ahead for each of a great many.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Regex regex;

    public Pattern(TomlValue value)
    {
        const RegexOptions Options = RegexOptions.NonBacktracking | RegexOptions.Multiline | RegexOptions.CultureInvariant;
        try
        {
            // Given a time-out of its own, this engine misses matches that lie far into a text (.NET 10).
            regex = new Regex(value.AsText(), Options, Regex.InfiniteMatchTimeout);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw value.Error(
                $"the pattern cannot be used ({Names.Printable(error.Message).TrimEnd('.')})",
                @"Write a regular expression with no look-around or back-reference, in single quotes: 'gain\s*=\s*(\S+)'.");
        }
    }

    public bool HasGroup => regex.GetGroupNumbers().Length > 1;

    public override string ToString() => regex.ToString();

    /// <summary>The last match in a file, or null if there is none.</summary>
    /// <exception cref="EvaluationException">The search was given up.</exception>
    public PatternHit? Last(string path) => Find(path, isValue: false);

    /// <summary>
    /// For a number, the last match, with any sign that its group is not the last value that the solver printed there. For a
    /// vector, the matches up to its size, and the count of all.
    /// </summary>
    public (IReadOnlyList<PatternHit> Hits, int Count) Values(string path, int? size)
    {
        if (size is null)
            return Find(path, isValue: true) is { } last ? ([last], 1) : ([], 0);
        var (hits, count) = (new List<PatternHit>(), 0);
        Find(path, isValue: false, (text, at, linesBefore) =>
        {
            if (++count > size)
                return;
            var match = regex.Match(text, at);
            var hit = Describe(text, GroupOf(match).Index..(GroupOf(match).Index + GroupOf(match).Length), linesBefore);
            hits.Add(hit.Group.Any(char.IsAsciiDigit) ? Examine(hit, text, match).Hit : hit);
        });
        return (hits, count);
    }

    private static Group GroupOf(Match match) => match.Groups.Values.Skip(1).FirstOrDefault(group => group.Success) ?? match;

    private static (int Start, int End) LineAround(string text, int start, int end)
    {
        var (first, last) = (Math.Max(0, start - Context), Math.Min(text.Length, end + Context));
        return (first + text.AsSpan(first..start).LastIndexOf('\n') + 1,
            text.AsSpan(end..last).IndexOf('\n') is >= 0 and var length ? end + length : last);
    }

    private static PatternHit Describe(string text, Range taken, long linesBefore)
    {
        var at = taken.End.Value - text.AsSpan(taken).TrimStart().Length;
        var (start, end) = LineAround(text, at, at);
        return new PatternHit(text[taken].Trim(), linesBefore + text.AsSpan(0, at).Count('\n') + 1, text[start..end].Trim());
    }

    /// <param name="each">Is told of every match: the window, the match's place in it, and the lines before the window.</param>
    private PatternHit? Find(string path, bool isValue, Action<string, int, long>? each = null) =>
        TextFile.LogEncodings(path, ToString())
            .Select(encoding => Find(path, encoding, isValue, each)).FirstOrDefault(found => found is not null);

    private PatternHit? Find(string path, Encoding encoding, bool isValue, Action<string, int, long>? each)
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), encoding);
        var buffer = new char[Math.Clamp(reader.BaseStream.Length, 1, Window)];
        var (text, start, linesBefore) = ("", 0, 0L);
        SkippedValues? later = null;
        for (PatternHit? last = null; ;)
        {
            var count = reader.ReadBlock(buffer);
            if (count > 0 && buffer[count - 1] == '\r' && reader.Peek() == '\n')
                reader.Read();

            // Zeros are padding, or come from a program that adds UTF-16 to another's log.
            text += new string(buffer, 0, count).Replace("\0", "").Replace("\r\n", "\n").Replace('\r', '\n');

            var isEnd = reader.EndOfStream;
            var (cut, taken) = (isEnd ? text.Length : Math.Max(start, text.Length - LongestMatch), start);
            if (Search(text, start, cut, isEnd, at => each?.Invoke(text, at, linesBefore)) is { } match)
            {
                var group = GroupOf(match);
                (start, taken, cut) = (match.Index, group.Index + group.Length, Math.Max(cut, match.Index + match.Length));
                (last, later) = (Describe(text, group.Index..taken, linesBefore), null);
                if (isValue && last.Group.Any(char.IsAsciiDigit))
                    (last, later) = Examine(last, text, match);
            }

            var end = isEnd ? text.Length : text.LastIndexOf('\n');
            if (later?.First(text, start, taken, end, Groups) is { } skipped)
                (last, later) = (last! with { Skipped = Describe(text, skipped, linesBefore) }, null);
            if (isEnd)
                return last;

            // What lies just before the next start tells ^ and \b where they are.
            var dropped = Math.Max(0, cut - Context);
            linesBefore += text.AsSpan(0, dropped).Count('\n');
            (text, start) = (text[dropped..], cut - dropped);
        }
    }

    private IEnumerable<Group> Groups(string text, int start) => regex.Matches(text, start).Select(GroupOf);

    private (PatternHit Hit, SkippedValues Later) Examine(PatternHit found, string text, Match match)
    {
        var at = text.IndexOf(found.Group, GroupOf(match).Index, StringComparison.Ordinal);
        var (start, end) = LineAround(text, at, at + found.Group.Length);
        bool TakesSame(int place, string other) =>
            regex.Match(text[..(start + place)] + other + text[(start + place + 1)..], Math.Min(match.Index, start + place))
                is { Success: true } again
            && GroupOf(again) is var group && group.Value.Trim() == found.Group && group.Index <= at;

        var whole = PrintedNumber.Cut(
            text[start..end], at - start, at - start + found.Group.Length, match.Index + match.Length - start, TakesSame);

        // A pattern that begins with its group has no label of its own, so the line gives one.
        var label = text[(match.Index < at ? Math.Max(start, match.Index) : start)..at];
        return (found with { Whole = whole }, new SkippedValues(label, found.Group));
    }

    /// <summary>The last match that begins from the start to the cut, and that the window's end has not cut short.</summary>
    private Match? Search(string text, int start, int cut, bool isEnd, Action<int> each)
    {
        var (clock, found) = (Stopwatch.StartNew(), -1);
        foreach (var match in regex.EnumerateMatches(text, start))
        {
            if (!isEnd && (match.Index >= cut || match.Index + match.Length == text.Length))
                break;
            if (clock.Elapsed > Patience)
                throw new EvaluationException($"the search for {Names.Quote(ToString())} took too long, and was given up");
            each(found = match.Index);
        }

        return found < 0 ? null : regex.Match(text, found);
    }
}
