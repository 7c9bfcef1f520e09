using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Emulators;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads a <c>[simulator.NAME]</c> or the <c>[model]</c> of a problem file.</summary>
/// <param name="folder">The folder that the file's paths start from.</param>
internal sealed class SimulatorReader(ProblemFormat format, FormulaScope scope, string folder)
{
    /// <summary>The keys that a simulator shares with a function that is not a formula.</summary>
    public static IReadOnlyList<string> CallKeys { get; } = ["command", "timeout", "files", "external", "failures", "noise"];

    /// <summary>Those that format 2 adds, all of which go with a command.</summary>
    public static IReadOnlyList<string> DeckKeys { get; } =
        ["templates", "stdin", "exit_codes", "failure_pattern", "environment", "retries", "keep"];

    /// <summary>The file's simulators, each under its name.</summary>
    public static IReadOnlyList<TomlValue> Entries(TomlTable file, ProblemFormat format)
    {
        List<TomlValue> entries = [.. file.Section("simulator")];
        if (entries.Find(entry => entry.Content is not TomlTable) is { } loose)
            throw loose.Error("a simulator needs a name", "Head its table with one, as in [simulator.fem].");
        if (file.Find("model") is { } model)
        {
            if (entries.Exists(entry => entry.Key == "model"))
                throw model.Error("[model] is the simulator named 'model', which is given twice", "Rename the other.");
            entries.Insert(0, model with { Key = "model" });
        }

        string[] added = [.. DeckKeys, "inputs", "formulas", "cost", "jobs", Approximations.Key];
        foreach (var entry in entries)
        {
            var table = entry.AsTable();
            format.Allow(table, [.. CallKeys, "emulator", "code", "outputs"], added);
            if (format.IsFirst && table.Find("outputs") is { Content: TomlTable } patterns)
                throw ProblemFormat.Needed(patterns, "an output with a pattern or a size");
        }

        return entries.ConvertAll(entry => Approximations.Completed(entry, entries));
    }

    /// <summary>Which of the keys that say what computes something the table has, if any.</summary>
    public static (string? Key, TomlValue? Value) Form(TomlTable table, params string[] keys)
    {
        var form = table.OneOf(keys);
        (TomlValue? Value, string What)[] ofCommand =
        [
            (table.Find("timeout"), "a time-out"),
            (OutputReader.FirstPattern(table), "patterns for its outputs"),
            .. DeckKeys.Append("files").Select(key => (table.Find(key), Names.Quote(key))),
        ];
        return form.Key != "command" && Array.Find(ofCommand, key => key.Value is not null) is ({ } stray, var what)
            ? throw stray.Error($"only a command has {what}", "Remove it, or give a command.")
            : form;
    }

    public static bool IgnoresFailures(TomlTable table) => table.Find("failures")?.AsChoice("ignore") is not null;

    public static bool HasMeasurementNoise(TomlTable table) => table.Find("noise")?.AsChoice("measurement") is not null;

    /// <summary>What optimisers are told of a simulator, and apart from that, what runs it.</summary>
    public (ProblemSimulator Declared, Evaluator Evaluator) Read(TomlValue entry)
    {
        var table = entry.AsTable();
        var listed = table.Find("inputs");
        List<string> inputs = [.. listed?.AsList().Select(Input)
            ?? [.. scope.Design, .. scope.Tables.Columns.Keys, .. scope.Uncertain]];

        // A deck may write the name of any row whose numbers it gets.
        if (Invocation.HasPlaceholders(table))
            inputs.AddRange(inputs.Select(scope.Tables.Owner).Except(inputs).ToList());
        List<string> outputs = [.. OutputDeclarations.Of(entry).Select(output => output.Key)];
        var (place, vectors) = (listed?.Place ?? entry.Place, OutputDeclarations.Vectors(entry));
        var declared = InputException.At(place, () => new ProblemSimulator(entry.KeyAsName(), inputs, outputs)
        {
            Derived = inputs.Intersect(scope.Defined)
                .ToDictionary(name => name, name => scope.Inline(scope.Find(name)!).ToFormula()),
            Vectors = vectors,
            Units = OutputDeclarations.Units(entry),
            Approximates = Approximations.Target(entry),
            Cost = table.Find("cost")?.AsPositive() ?? 1,
            Jobs = table.Find("jobs")?.AsInteger(1, int.MaxValue) ?? int.MaxValue,
            IgnoreFailures = IgnoresFailures(table),
            MeasurementNoise = HasMeasurementNoise(table),
        });

        var leading = StructuredEvaluator.LeadingDesigns(declared, scope.Design);
        var own = new FormulaScope(
            inputs[..leading], inputs[leading..], outputs, new Dictionary<string, ParsedFormula>(), vectors, scope.Tables);
        return (declared, Form(table, "command", "emulator", "code", "external", "formulas") switch
        {
            ("command", _) =>
                new CommandEvaluator(declared.Name, declared.Outputs, table, own, folder, fillsCommand: !format.IsFirst),
            ("emulator", { } file) => new EmulatorEvaluator(file, own, folder),
            ("code", { } name) => CodeEvaluator.Read(name, own),
            ("external", { } flag) when flag.AsFlag() => new ExternalEvaluator(declared.Name, entry.Place, declared.Outputs),
            ("formulas", { } formulas) => new StandInReader(scope, declared).Read(formulas),
            _ => throw entry.Error(
                $"{Heading(entry)} does not say what computes it",
                $"Give a command, an emulator or code, or external = true{(format.IsFirst ? "" : ", or stand-in formulas")}."),
        });
    }

    public static string Heading(TomlValue entry) => entry.Key == "model" ? "[model]" : $"the simulator {Names.Quote(entry.Key)}";

    private string Input(TomlValue item)
    {
        var name = item.AsName();
        var uses = scope.Find(name) is { } definition ? scope.Inline(definition).Uses : [name];
        if (uses.FirstOrDefault(used => scope.Vectors.ContainsKey(used) || scope.Outputs.Contains(used)) is { } output)
        {
            throw item.Error(
                $"the input {Names.Quote(name)} {(name == output ? "is" : $"uses {Names.Quote(output)},")} a simulator's output",
                "One simulator cannot feed another: run the chain as one command.");
        }

        List<string> known = [.. scope.Design, .. scope.Tables.Columns.Keys, .. scope.Uncertain, .. scope.Defined];
        return known.Contains(name)
            ? name
            : throw scope.Tables.Unknown(name, item.Place) ?? InputException.Unknown(item.Place, "input", name, known);
    }
}
