using RobustBO.Harness.Compatibility.Problems;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads a problem file, whose formats docs/problems.md describes.</summary>
internal static class ProblemFile
{
    private static readonly string[] Keys =
    [
        "name", "description", "source", "traits", "alpha", "initial", "budget", "sense", "objective",
        "design", "uncertain", "correlations", "model", "let", "constraints", "optimum", "format",
    ];

    public static ProblemDefinition Load(string path, Action<string>? warn = null) =>
        Parse(TextFile.Read(path, InputLimits.TomlFileBytes, warn), path, warn);

    /// <summary>A problem as a study or a baseline stored it.</summary>
    public static ProblemDefinition Parse(ProblemOrigin origin) =>
        Parse(origin.Text, origin.Reference, kept: origin.Laws, catalogues: origin.Catalogues);

    /// <summary>Reads the text as if it were the file at <paramref name="path"/>.</summary>
    /// <param name="readsDecks">Whether a missing or faulty deck is refused now, and not only once it is needed.</param>
    /// <param name="kept">Laws that were fitted earlier, to stand in place of today's fits.</param>
    /// <param name="catalogues">The same for tables that were read earlier.</param>
    /// <param name="shipped">The text of each table, for a problem that ships inside the tool.</param>
    public static ProblemDefinition Parse(
        string text, string path, Action<string>? warn = null, bool readsDecks = true,
        IReadOnlyDictionary<string, FittedLaw>? kept = null, IReadOnlyDictionary<string, StoredCatalogue>? catalogues = null,
        Func<string, string>? shipped = null)
    {
        warn ??= _ => { };
        var file = TomlFile.Parse(text, path);
        var format = ProblemFormat.Of(file);
        RefuseMisplacedKeys(file);
        Unsupported.Refuse(file);
        format.Allow(file, Keys, ["beta", "calls", "cost", "tolerance", "simulator"]);
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var tables = new CatalogueReader(text, folder, warn, catalogues, shipped);
        var design = Entries(file, "design", Limits.DesignVariables)
            .Select(entry => DesignReader.Variable(entry, format, tables)).ToList();
        var omission = design.Count == 0
            ? new(path, "there is no design variable", "Under [design], add one as in w = { min = 1, max = 10 }.")
            : file.Missing("objective", "\"w*t\"");
        if (format.IsFirst && omission is not null)
            throw omission;

        var programs = SimulatorReader.Entries(file, format);
        var scope = ReadScope(file, programs, new CatalogueNames(design, tables.Faults));
        var laws = new LawReader(format, scope, design, folder, warn, kept);
        var uncertain = Entries(file, "uncertain", Limits.UncertainVariables).Select(laws.Read).ToList();

        var reader = new FunctionReader(format, scope, folder);
        List<(ProblemFunction Declared, Evaluator Evaluator)> functions =
        [
            reader.Objective(file.Find("objective")),
            .. Entries(file, "constraints", Limits.Constraints).Select(reader.Constraint),
        ];
        RefuseUnused(programs, functions.Select(function => function.Declared));
        var simulators = programs.Select(new SimulatorReader(format, scope, folder).Read).ToList();

        var links = file.Find("correlations");
        var correlations = links?.AsList().Select(entry => LawReader.Correlation(entry, scope.Uncertain)).ToList();
        var name = file.Find("name")?.AsName() ?? Path.GetFileNameWithoutExtension(path);
        var bare = InputException.At(links?.Place ?? path, () => new Problem(
            name, design, uncertain, [], functions[0].Declared.Declared(null),
            functions.Skip(1).Select(g => g.Declared.Declared(null)), alpha: 0.05, correlations, fewestDesigns: 0)
        { Sense = ReadSense(file) });

        var definition = InputException.At(path, () => Assemble(format, bare, simulators, functions)) with
        {
            Description = file.Find("description")?.AsText(),
            Source = file.Find("source")?.AsText(),
            Traits = [.. file.Find("traits")?.AsList().Select(trait => trait.AsName()) ?? []],
            Measured = laws.Measured,
            Origin = new ProblemOrigin(
                Path.GetRelativePath(".", path).Replace(Path.DirectorySeparatorChar, '/'), Registered: false, text)
            { Laws = laws.Fitted, Catalogues = tables.Stored },
        };
        DeckRounding.Connect(definition.Problem, definition.Simulators);
        definition = WithProtocol(WithOmissions(definition, file, format, omission) with { HasDefaultLimit = true }, file) with
        {
            StatedCalls = file.Find("calls")?.AsInteger(0, Limits.Budget),
            Optimum = file.Find("optimum") is { } optimum ? ReadOptimum(optimum.AsTable(), design) : null,
        };
        foreach (var command in definition.Simulators.OfType<CommandEvaluator>().Where(_ => readsDecks))
            _ = command.Invocation.Deck;
        definition.Warnings.ToList().ForEach(warn);
        return definition;
    }

    /// <summary>
    /// Applies whichever of <c>alpha</c> or <c>beta</c>, <c>initial</c>, <c>budget</c> or <c>calls</c>, <c>cost</c> and
    /// <c>tolerance</c> the table has.
    /// </summary>
    public static ProblemDefinition WithProtocol(ProblemDefinition definition, TomlTable table)
    {
        var (unit, amount) = table.OneOf("budget", "calls");
        var (initial, size) = (table.Find("initial")?.AsInteger(2, Limits.Initial), amount?.AsInteger(0, Limits.Budget));
        if (unit == "calls" && initial > size)
            throw amount!.Error("'initial' is part of 'calls', but is larger", "Raise calls, or leave initial to the optimiser.");
        return definition.With(
            new ProblemFormat(definition.Conventions.Format).Target(table), initial,
            unit == "budget" ? size : null, unit == "calls" ? size : null)
            .With(StopRules.Read(table.Find("tolerance"), table.Find("cost")));
    }

    /// <summary>An α within format 1's range. <see cref="ProblemFormat.Alpha"/> reads one for a given problem.</summary>
    public static double Alpha(TomlValue value) => ProblemFormat.First.Alpha(value);

    /// <param name="bare">The problem with no formula or simulator.</param>
    private static ProblemDefinition Assemble(
        ProblemFormat format,
        Problem bare,
        List<(ProblemSimulator Declared, Evaluator Evaluator)> simulators,
        List<(ProblemFunction Declared, Evaluator Evaluator)> functions)
    {
        List<ProblemSimulator> declared = [.. simulators.Select(simulator => simulator.Declared)];
        List<Evaluator> programs =
        [
            .. simulators.Select(simulator => simulator.Evaluator),
            .. functions.Where(function => function.Declared.Formula is null).Select(function => function.Evaluator),
        ];
        if (format.IsFirst)
            return FirstFormatProblem.Of(bare, declared, functions, programs);
        var problem = bare.Rebuilt(declared, [.. functions.Select(function => function.Declared)]);
        return ProblemDefinition.Of(problem.With(calls: problem.DefaultCalls), programs);
    }

    /// <summary>A file for an assessment may leave out every target, but not just some of them.</summary>
    private static ProblemDefinition WithOmissions(
        ProblemDefinition definition, TomlTable file, ProblemFormat format, InputException? omission)
    {
        var problem = definition.Problem;
        if (format.Target(file) is null && SharesAlpha(definition.PaperView, format))
        {
            var missing = file.Missing("alpha", "0.05")!;
            if (format.IsFirst || problem.Constraints.Any(g => g.Alpha is not null))
                throw missing;
            (problem, omission) = (problem.WithoutTargets(), omission ?? missing);
        }

        return omission is null
            ? definition
            : definition with { Problem = problem.With(calls: problem.AssessmentCalls), Omission = omission };
    }

    private static bool SharesAlpha(Problem problem, ProblemFormat format) =>
        problem.Targets.Count > problem.Constraints.Count(g => g.Alpha is not null)
        && (format.IsFirst || problem.Uncertain.Count > 0);

    // In TOML a key belongs to the table above it, so one added at the end of the file silently lands there.
    private static void RefuseMisplacedKeys(TomlTable file)
    {
        static bool IsMisplaced(TomlValue entry) => entry
            is { Key: "alpha" or "beta" or "initial" or "budget" or "calls" or "format", Content: long or double }
            or { Key: "tolerance" or "cost", Content: long or double }
            or { Key: "objective" or "sense", Content: string };

        string[] sections = ["design", "uncertain", "constraints"];
        var misplaced = sections.SelectMany(file.Section).FirstOrDefault(IsMisplaced);
        if (misplaced is not null)
            throw misplaced.Error($"{Names.Quote(misplaced.Key)} is inside a table", "Move it above the file's first [table].");
    }

    private static void RefuseUnused(IEnumerable<TomlValue> simulators, IEnumerable<ProblemFunction> functions)
    {
        var used = functions.SelectMany(function => function.Formula?.Uses ?? []).ToHashSet();
        bool IsIdle(TomlValue entry) => !OutputDeclarations.Of(entry).Select(output => output.Key)
            .Concat(OutputDeclarations.Vectors(entry).SelectMany(vector => vector.Elements)).Any(used.Contains);
        if (simulators.FirstOrDefault(IsIdle) is { } idle)
            throw idle.Error(
                $"no function uses the outputs of {SimulatorReader.Heading(idle)}", "Name them in formulas, or remove it.");
    }

    private static IReadOnlyList<TomlValue> Entries(TomlTable file, string section, int limit) =>
        file.Section(section) is var entries && entries.Count <= limit
            ? entries
            : throw entries[limit].Error($"[{section}] has more entries than the limit of {limit}", "Remove some.");

    private static FormulaScope ReadScope(TomlTable file, IEnumerable<TomlValue> simulators, CatalogueNames tables)
    {
        var (design, uncertain) = (file.Section("design"), file.Section("uncertain"));
        var lets = Entries(file, "let", InputLimits.Definitions);
        var exact = simulators.Where(simulator => Approximations.Target(simulator) is null).ToList();
        var outputs = exact.SelectMany(OutputDeclarations.Of).ToList();
        HashSet<string> taken = ["pi", .. tables.Columns.Keys];
        TomlValue[] named = [.. design, .. uncertain, .. outputs, .. lets];
        if (Array.Find(named, entry => !taken.Add(entry.KeyAsName())) is { } repeated)
            throw repeated.Error($"the name {Names.Quote(repeated.Key)} is already taken", "Choose another.");

        return new FormulaScope(
            [.. design.Select(entry => entry.Key)],
            [.. uncertain.Select(entry => entry.Key)],
            [.. outputs.Select(entry => entry.Key)],
            lets.ToDictionary(entry => entry.Key, FormulaParser.Parse),
            exact.SelectMany(OutputDeclarations.Vectors),
            tables);
    }

    private static Sense ReadSense(TomlTable file) =>
        file.Find("sense")?.AsChoice("minimize", "maximize", "minimise", "maximise") is "maximize" or "maximise"
            ? Sense.Maximize
            : Sense.Minimize;

    private static Optimum ReadOptimum(TomlTable table, List<DesignVariable> design)
    {
        table.Allow("x", "objective", "price");
        var x = DesignReader.Design(table.Require("x", "[2.5, 3.5]"), design);
        var price = table.Find("price");
        return price?.AsNumber() < 0
            ? throw price.Error("the price is negative", "Give the one that 'robustbo problem solve' prints.")
            : new Optimum(x, table.Require("objective", "8.75").AsNumber()) { Price = price?.AsNumber() };
    }
}
