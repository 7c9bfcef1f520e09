using System.Text;
using System.Text.RegularExpressions;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Files.Sheets;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>Turns a table of past runs into a problem file, with emulators of its outputs beside it.</summary>
internal sealed partial class TableProblem
{
    /// <summary>Below this Q² an emulator says more about itself than about the simulator.</summary>
    private const double TrustedQ2 = 0.7;

    private readonly Sheet sheet;
    private readonly TableFlags flags;
    private readonly TableRoles roles;
    private readonly TableData data;
    private readonly Action<string> warn;
    private readonly List<int> design;
    private readonly List<int> uncertain;
    private readonly HashSet<string> taken = ["pi", "objective", "sense", "alpha", "initial", "budget"];
    private readonly Dictionary<int, string> names;
    private readonly Dictionary<int, string> scatterNames;

    public TableProblem(TableSource table, TableFlags flags, Action<string> warn)
    {
        (this.flags, this.warn) = (flags, warn);
        sheet = table.Read(cell => cell.Equals(flags.Objective.Trim(), StringComparison.OrdinalIgnoreCase), warn);
        roles = new TableRoles(sheet, flags);
        data = new TableData(sheet, roles, flags.KeepOutliers, warn);
        (design, uncertain) = (data.Varying(roles.Design), data.Varying(roles.Uncertain));
        names = design.Concat(uncertain).Concat(roles.Outputs)
            .ToDictionary(column => column, column => NewName(sheet.Header[column]));
        scatterNames = design.Where(roles.Scatter.ContainsKey)
            .ToDictionary(column => column, column => NewName($"{names[column]}_scatter"));
        if (design.Count is 0 or > Limits.DesignVariables || uncertain.Count + scatterNames.Count > Limits.UncertainVariables)
        {
            throw new InputException(
                table.Path,
                $"{design.Count} design and {uncertain.Count + scatterNames.Count} uncertain variables vary",
                $"Choose 1 to {Limits.DesignVariables} of the first, and at most {Limits.UncertainVariables} of the second.");
        }

        roles.Limits.ToList().ForEach(CheckLimit);
    }

    public static string EmulatorPath(string problemPath) => Path.ChangeExtension(problemPath, ".emulator.json");

    /// <summary>Fits the emulators, and writes both files.</summary>
    public IReadOnlyList<EmulatorOutput> Write(string path, int threads, Action<string> notify, CancellationToken cancellation)
    {
        int[] columns = [.. design, .. uncertain];
        EmulatorInput[] inputs =
        [
            .. columns.Select(column => new EmulatorInput(
                scatterNames.TryGetValue(column, out var scatter) ? [names[column], scatter] : [names[column]],
                Standardiser.Of(data.Column(column)))),
        ];

        EmulatorOutput Fit(int output, List<double[]> rows)
        {
            notify($"Fitting {names[output]} to {rows.Count} rows.");
            var scale = Standardiser.Of([.. rows.Select(row => row[output])]);
            var (trainer, q2, fit) = Selection.Best(
                [.. rows.Select(row => columns.Zip(inputs, (column, input) => input.Scale.Standardise(row[column])).ToArray())],
                [.. rows.Select(row => scale.Standardise(row[output]))],
                new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation });
            if (!(q2 >= TrustedQ2))
                warn($"the emulator of {names[output]} is too poor to trust. Add runs, or an input that is missing.");
            return new EmulatorOutput(names[output], trainer, q2, rows.Count, scale, fit);
        }

        var usable = roles.Outputs.Select(data.RowsFor).ToList();
        var file = new EmulatorFile(inputs, [.. roles.Outputs.Zip(usable, Fit)]);
        file.Save(EmulatorPath(path));
        AtomicFile.Write(path, Encoding.UTF8.GetBytes(TableWriter.Lines(Toml(path, file))), durable: true);
        return file.Outputs;
    }

    private IEnumerable<string> Toml(string path, EmulatorFile file) =>
    [
        $"name = {Quoted(Path.GetFileNameWithoutExtension(path))}",
        $"source = {Quoted($"Emulated from {Path.GetFileName(sheet.Path)}")}",
        $"alpha = {Numbers.Exact(flags.Alpha)}",
        $"sense = {Quoted(flags.Sense.ToString().ToLowerInvariant())}",
        $"objective = {Quoted(names[roles.Objective])}",
        "",
        .. file.Outputs.Select(output => $"# {output.Name}: held-out Q2 = {Numbers.Rounded(output.Q2, 4)} ({output.Trainer})"),
        "[model]",
        $"emulator = {Quoted(Path.GetFileName(EmulatorPath(path)))}",
        $"outputs = [{string.Join(", ", file.Outputs.Select(output => Quoted(output.Name)))}]",
        "",
        "# The ranges of the table. The emulators know nothing beyond them.",
        "[design]",
        .. design.Select(column => $"{Key(names[column])} = {{ {Range(column)} }}"),
        "",
        "[uncertain]",
        .. uncertain.Select(column => $"{Key(names[column])} = {{ distribution = \"uniform\", {Range(column)} }}"),
        .. scatterNames.Select(
            scatter => $"{Key(scatter.Value)} = {{ distribution = \"normal\", mean = 0, sd = {Sd(scatter.Key)} }}"),
        "",
        "[constraints]",
        .. roles.Limits.Select(Constraint),
    ];

    private string Range(int column) =>
        $"min = {Numbers.Exact(data.Column(column).Min())}, max = {Numbers.Exact(data.Column(column).Max())}";

    private string Sd(int column) => roles.Scatter[column] is { IsPercent: true } percent
        ? Numbers.Rounded(percent.Sd / 100 * (data.Column(column).Max() - data.Column(column).Min()))
        : Numbers.Exact(roles.Scatter[column].Sd);

    private string Constraint(ColumnLimit limit)
    {
        var (name, value) = (names[limit.Column], Numbers.Exact(limit.Value));
        return limit.IsLower
            ? $"{Key($"{name}_min")} = {Quoted($"{value} - {name}")}"
            : $"{Key($"{name}_max")} = {Quoted(limit.Value < 0 ? $"{name} + {value[1..]}" : $"{name} - {value}")}";
    }

    private void CheckLimit(ColumnLimit limit)
    {
        var met = data.Column(limit.Column).Where(double.IsFinite)
            .Select(value => limit.IsLower ? value >= limit.Value : value <= limit.Value);
        if (met.Distinct().ToList() is [var always])
            warn($"{(always ? "every" : "no")} row meets the limit on {names[limit.Column]}. Check its side and its unit.");
    }

    /// <summary>A name that formulas can use, and that nothing else has.</summary>
    private string NewName(string heading)
    {
        var plain = NotInName().Replace(heading[..Math.Min(heading.Length, InputLimits.NameLength - 20)], "_").Trim('_');
        var stem = plain.Length > 0 && char.IsLetter(plain[0]) ? plain : $"c{plain}";
        return Enumerable.Range(2, int.MaxValue - 2).Select(count => $"{stem}_{count}").Prepend(stem).First(taken.Add);
    }

    private static string Key(string name) => Ascii.IsValid(name) ? name : Quoted(name);

    private static string Quoted(string text) => $"\"{TableWriter.OneLine(text).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    [GeneratedRegex(@"[^\p{L}\p{Nd}_]+")]
    private static partial Regex NotInName();
}
