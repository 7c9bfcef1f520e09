namespace RobustBO.Harness.Execution.Simulators;

/// <summary>One output of a call.</summary>
/// <param name="Source">The line that gave it, after its place.</param>
internal sealed record OutputValue(Outcome Outcome, string? Source = null);

/// <summary>Decides whether a call succeeded, and finds its outputs: by their patterns, or else in its last line.</summary>
internal sealed class OutputReader
{
    private const string StandardOutput = "standard output";
    private const string TakesPart = "of which the pattern takes only";

    private readonly IReadOnlyList<DeclaredOutput> outputs;
    private readonly List<(string Name, Pattern Pattern, string? File)> patterns;
    private readonly Pattern? failure;

    // Null stands for any.
    private readonly string[]? codes;

    /// <param name="table">May hold <c>outputs</c>, <c>exit_codes</c> and <c>failure_pattern</c>.</param>
    public OutputReader(TomlTable table, IReadOnlyList<DeclaredOutput> outputs)
    {
        this.outputs = outputs;
        patterns = FirstPattern(table) is null ? [] : [.. table.Section("outputs").Select(ReadPattern)];
        failure = table.Find("failure_pattern") is { } pattern ? new Pattern(pattern) : null;
        codes = table.Find("exit_codes") switch
        {
            null => ["0"],
            { Content: string } word when word.AsChoice("any") is "any" => null,
            var list when list.AsList() is [] => throw list.Error("no exit code counts as success", "List one, as in [0]."),
            var list => [.. list.AsList().Select(code => Numbers.Whole(code.AsInteger(int.MinValue, int.MaxValue)))],
        };
    }

    /// <summary>The files that outputs are read from, by their names in a call's folder.</summary>
    public IEnumerable<string> Files => patterns.Select(output => output.File).OfType<string>();

    public bool HasPatterns => patterns.Count > 0;

    /// <summary>Whether it needs all that the program prints, and not only the end.</summary>
    public bool Searches => HasPatterns || failure is not null;

    /// <summary>What differs from the defaults, in words.</summary>
    public IEnumerable<string> Settings => patterns
        .Select(output => $"{output.Name} from '{output.Pattern}'" + (output.File is null ? "" : $" in {output.File}"))
        .Append(codes is ["0"] ? null : $"exit codes {(codes is null ? "any" : string.Join(' ', codes))}")
        .Append(failure is null ? null : $"failing on '{failure}'")
        .OfType<string>();

    /// <summary>The first key of a simulator's outputs that says where one is to be found; null if there is none.</summary>
    public static TomlValue? FirstPattern(TomlTable table) => (table.Find("outputs")?.Content as TomlTable)?.Entries
        .Select(output => output.AsTable().Find("pattern") ?? output.AsTable().Find("file"))
        .FirstOrDefault(key => key is not null);

    /// <summary>Calls that failed through their pattern's fault count against their designs, so they bear on a verdict.</summary>
    public static IEnumerable<string> Doubts(IEnumerable<string?> errors) =>
        errors.Where(error => error?.Contains(TakesPart, StringComparison.Ordinal) == true).ToList() is [{ } first, ..] cut
            ? [$"{cut.Count} call(s) count as crashes only because a pattern cut a number: {first.Split("; its folder")[0]}."]
            : [];

    /// <param name="folder">The call's folder.</param>
    /// <param name="wasGiven">Whether a line of a file there is one that the call was given, and did not write.</param>
    /// <exception cref="EvaluationException">The call failed as a whole.</exception>
    public OutputValue[] Read(Ending ending, string? folder, Func<string, long, bool> wasGiven)
    {
        var code = Numbers.Whole(ending.Code ?? throw new EvaluationException(ending.Cause!));
        var alarm = failure?.Last(Path.Combine(folder!, Launch.OutputFile))
            ?? failure?.Last(Path.Combine(folder!, Launch.ErrorFile));
        var printed = alarm is null ? null : $"printed {Names.Quote(alarm.Text)}, which matches failure_pattern";
        if (codes?.Contains(code) == false)
            throw new EvaluationException($"it exited with code {code}{(printed is null ? "" : $", and {printed}")}");
        if (printed is not null)
            throw new EvaluationException($"it {printed}");
        return patterns is []
            ? FromLastLine(ending.LastLines)
            : [.. patterns.Zip(outputs).SelectMany(output => Find(output.Second, output.First.Pattern, output.First.File))];

        IEnumerable<OutputValue> Find(DeclaredOutput output, Pattern pattern, string? file)
        {
            var (path, place) = (Path.Combine(folder!, file ?? Launch.OutputFile), file ?? StandardOutput);
            IEnumerable<OutputValue> None(string cause) => Enumerable.Repeat(Missing(output.Name, cause), output.Size);
            bool WasGiven(PatternHit hit) => file is not null && wasGiven(file, hit.Line);
            if (!File.Exists(path))
                return None($"it wrote no file {Names.Quote(place)}");
            var (hits, count) = pattern.Values(path, output.Vector?.Size);
            return count == 0 ? None($"nothing in {place} matches {Names.Quote(pattern.ToString())}")
                : count != output.Size ? None(
                    $"{place} has {Numbers.Whole(count)} match(es) of {Names.Quote(pattern.ToString())}, "
                    + $"and its size is {Numbers.Whole(output.Size)}")
                : WithOneCause([.. hits.Select(hit => Judge(output.Name, hit, place, WasGiven(hit)))]);
        }
    }

    private static (string, Pattern, string?) ReadPattern(TomlValue entry)
    {
        var table = entry.AsTable();
        var text = table.Require("pattern", @"'gain\s*=\s*(\S+)'");
        var pattern = new Pattern(text);
        if (!pattern.HasGroup)
            throw text.Error("the pattern has no group", @"Put the number in brackets, as in 'gain\s*=\s*(\S+)'.");

        var file = table.Find("file");
        return (entry.Key, pattern, file is null ? null : Deck.NameInside(file.AsText()) ?? throw file.Error(
            $"{Names.Quote(file.AsText())} is not inside the call's folder", "Give its path from there, as in \"op.txt\"."));
    }

    private static OutputValue Missing(string name, string cause) =>
        new(new Outcome(double.NaN, $"no {Names.Quote(name)}: {cause}"));

    // The message of a failed call must not grow with the size of a vector.
    private static IEnumerable<OutputValue> WithOneCause(List<OutputValue> elements) =>
        elements.Find(element => element.Outcome.Error is not null) is { } first
            ? elements.Select(element => element.Outcome.Error is null ? element : first)
            : elements;

    private static OutputValue Judge(string name, PatternHit found, string place, bool wasGiven)
    {
        OutputValue Missing(string cause) => OutputReader.Missing(name, cause);

        var line = $"{place}, line {Numbers.Whole(found.Line)}";
        var number = Reply.Number(found.Group) is { } read && double.IsFinite(read) ? read : (double?)null;
        return found switch
        {
            _ when wasGiven =>
                Missing($"{line}, was copied into the call's folder, and the call wrote no value of its own"),
            { Whole: { } whole } => Missing(
                $"{line}, has {Names.Quote(whole)}, {TakesPart} {Names.Quote(found.Group)}. Make its group take the whole "
                + @"number, as (\S+) does, or write into the pattern the separator or unit that is no part of it"),
            { Skipped: { } later } when number is not null => Missing(
                $"{place}, line {Numbers.Whole(later.Line)}, has {Names.Quote(later.Group)}, which the pattern passes over "
                + $"to take the {found.Group} of line {Numbers.Whole(found.Line)}"),
            _ when number is { } value => new OutputValue(new Outcome(value), $"{line}: {found.Text}"),
            _ => Missing($"{line}, has {Names.Quote(found.Group)} in place of a finite number" + (found.Group.Contains(',')
                ? ". A comma is not read: have the solver print a point and no thousands, as environment.LC_ALL = \"C\" may"
                : "")),
        };
    }

    // After the exit, a child that it left may pass on its answer, or print lines of its own.
    private OutputValue[] FromLastLine(IReadOnlyList<string> lines)
    {
        var replies = lines.Distinct().Where(reply => Reply.Parse(reply, outputs) is not null).ToList();
        if (replies is [var own, var later])
        {
            throw new EvaluationException(
                $"it printed {Names.Quote(own)}, and then a process that it left running printed {Names.Quote(later)}");
        }

        var line = replies.FirstOrDefault(lines[^1]);
        var expected = outputs is [{ Vector: null }]
            ? "a number"
            : $"the numbers of {string.Join(", ", outputs.Select(y => y.Label))}";
        var values = Reply.Parse(line, outputs) ?? throw new EvaluationException(
            line is "" ? "it printed nothing"
            : Reply.WrongLength(line, outputs) ?? $"it printed {Names.Quote(line)} in place of {expected}");
        var source = $"{StandardOutput}, last line{(outputs.Any(output => output.Vector is not null) ? "" : $": {line}")}";
        return values.Any(double.IsFinite)
            ? Array.ConvertAll(values, value => new OutputValue(Outcome.Of(value), source))
            : throw new EvaluationException($"it printed {Names.Quote(line)}, which is not finite");
    }
}
