using System.IO.Enumeration;
using System.Text.RegularExpressions;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>What the user says of a table's columns, in the words of the command line.</summary>
internal sealed record TableFlags(string Objective, string[] Design)
{
    public string[] Uncertain { get; init; } = [];

    /// <summary>Each is COLUMN&gt;=LIMIT or COLUMN&lt;=LIMIT.</summary>
    public string[] Constraints { get; init; } = [];

    /// <summary>Each is COLUMNS=SD, or COLUMNS=PERCENT% of the column's range.</summary>
    public string[] Scatter { get; init; } = [];

    public Sense Sense { get; init; }

    public double Alpha { get; init; } = 0.05;

    public bool KeepOutliers { get; init; }
}

internal sealed record ColumnLimit(int Column, bool IsLower, double Value);

/// <param name="IsPercent">Whether the standard deviation is in per cent of the column's range.</param>
internal sealed record Scatter(double Sd, bool IsPercent);

/// <summary>The part that each column of a table plays.</summary>
internal sealed partial class TableRoles
{
    private readonly Sheet sheet;

    public TableRoles(Sheet sheet, TableFlags flags)
    {
        this.sheet = sheet;
        Objective = sheet.Column(flags.Objective.Trim());
        Limits = [.. flags.Constraints.Select(ReadLimit)];
        Outputs = [.. Limits.Select(limit => limit.Column).Prepend(Objective).Distinct()];
        if (Limits.CountBy(limit => (limit.Column, limit.IsLower)).Any(kind => kind.Value > 1))
            throw new InputException("--constraint", "a column has two limits on the same side", "Keep the tighter one.");

        // A pattern leaves out the columns that already have a part; a name must not have one.
        Uncertain = Inputs(flags.Uncertain, "--uncertain", Outputs);
        Design = Inputs(flags.Design, "--design", [.. Outputs, .. Uncertain]);
        foreach (var text in flags.Scatter)
            ReadScatter(text);
    }

    public int Objective { get; }

    public IReadOnlyList<ColumnLimit> Limits { get; }

    public IReadOnlyList<int> Outputs { get; }

    public IReadOnlyList<int> Design { get; }

    public IReadOnlyList<int> Uncertain { get; }

    public Dictionary<int, Scatter> Scatter { get; } = [];

    private List<int> Inputs(string[] lists, string flag, IReadOnlyList<int> taken) =>
    [
        .. lists.SelectMany(list => Columns(
            list,
            column => !taken.Contains(column),
            name => new(flag, $"{name} already has another part", "Name it once."))).Distinct(),
    ];

    /// <summary>The columns of a name, a pattern with * and ?, or a list of those with commas.</summary>
    private List<int> Columns(string list, Func<int, bool> isAllowed, Func<string, InputException> refusal)
    {
        if (sheet.Find(list.Trim()) is { } named)
            return isAllowed(named) ? [named] : throw refusal(Names.Quote(list));
        if (list.Contains(','))
            return [.. list.Split(',', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(item => Columns(item, isAllowed, refusal))];

        var matches = Enumerable.Range(0, sheet.Header.Count)
            .Where(column => FileSystemName.MatchesSimpleExpression(list.Trim(), sheet.Header[column])).ToList();
        if (matches.Count == 0)
            throw sheet.NoColumn(list.Trim());
        return matches.FindAll(column => isAllowed(column)) is { Count: > 0 } allowed
            ? allowed
            : throw refusal(Names.Quote(list));
    }

    private ColumnLimit ReadLimit(string text) =>
        LimitPattern().Match(text) is { Success: true } match && Numbers.TryParse(match.Groups["limit"].Value, out var value)
            ? new ColumnLimit(sheet.Column(match.Groups["column"].Value.Trim()), match.Groups["side"].Value == ">", value)
            : throw new InputException(
                "--constraint", $"{Names.Quote(text)} is no limit on a column",
                "Write 'mass>=20.5' or 'stress<=300', in quotes.");

    private void ReadScatter(string text)
    {
        var split = text.LastIndexOf('=');
        if (split < 1 || !Numbers.TryParse(text[(split + 1)..].TrimEnd('%', ' '), out var sd) || sd <= 0)
            throw new InputException(
                "--scatter", $"{Names.Quote(text)} gives no standard deviation", "Write chord=0.2 or chord=1%.");

        InputException Refusal(string name) =>
            new("--scatter", $"{name} is no design column", "Add it to --design, or leave it out.");
        foreach (var column in Columns(text[..split], Design.Contains, Refusal))
            Scatter[column] = new Scatter(sd, text.TrimEnd().EndsWith('%'));
    }

    [GeneratedRegex("^(?<column>.+)(?<side>[<>])=?(?<limit>[^<>]+)$")]
    private static partial Regex LimitPattern();
}
