using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Problems;

/// <summary>Reads a problem file, whose format docs/problems.md describes.</summary>
internal static class ProblemFile
{
    private const int Format = 1;

    private static readonly string[] Keys =
    [
        "name", "description", "source", "alpha", "initial", "budget", "sense", "objective",
        "design", "uncertain", "correlations", "model", "let", "constraints", "optimum", "format",
    ];

    public static ProblemDefinition Load(string path, Action<string>? warn = null) =>
        Parse(TextFile.Read(path, InputLimits.TomlFileBytes, warn), path);

    /// <summary>Reads the text as if it were the file at <paramref name="path"/>.</summary>
    public static ProblemDefinition Parse(string text, string path)
    {
        var file = TomlFile.Parse(text, path).RequireFormat(Format).Allow(Keys);
        RefuseMisplacedKeys(file);
        var design = Entries(file, "design", Limits.DesignVariables).Select(VariableReader.Design).ToList();
        if (design.Count == 0)
            throw new InputException(
                path, "there is no design variable", "Under [design], add one as in w = { min = 1, max = 10 }.");
        var uncertain = Entries(file, "uncertain", Limits.UncertainVariables).Select(VariableReader.Uncertain).ToList();

        var scope = ReadScope(file);
        var functions = new FunctionReader(scope, Path.GetDirectoryName(Path.GetFullPath(path))!);
        var objective = functions.Read(ProblemFunction.ObjectiveName, file.Require("objective", "\"w*t\""));
        var constraints = Entries(file, "constraints", Limits.Constraints)
            .Select(entry => functions.Read(entry.KeyAsName(), entry))
            .ToList();

        var links = file.Find("correlations");
        var correlations = links?.AsList().Select(entry => VariableReader.Correlation(entry, scope.Uncertain)).ToList();
        var name = file.Find("name")?.AsName() ?? Path.GetFileNameWithoutExtension(path);
        var alpha = file.Find("alpha") is { } given
            ? Alpha(given)
            : constraints.Count == 0 ? 0.05 : Alpha(file.Require("alpha", "0.05"));
        var problem = InputException.At(
            links?.Place ?? path,
            () => new Problem(name, design, uncertain, objective, constraints, alpha, correlations) { Sense = ReadSense(file) });

        var definition = new ProblemDefinition(problem, functions.Evaluators(file.Find("model")?.AsTable()))
        {
            Description = file.Find("description")?.AsText(),
            Source = file.Find("source")?.AsText(),
            Optimum = file.Find("optimum") is { } optimum ? ReadOptimum(optimum.AsTable(), design) : null,
            Origin = new ProblemOrigin(
                Path.GetRelativePath(".", path).Replace(Path.DirectorySeparatorChar, '/'), Registered: false, text),
        };
        return WithProtocol(definition, file);
    }

    /// <summary>Applies whichever of <c>alpha</c>, <c>initial</c> and <c>budget</c> the table has.</summary>
    public static ProblemDefinition WithProtocol(ProblemDefinition definition, TomlTable table) => definition.With(
        table.Find("alpha") is { } alpha ? Alpha(alpha) : null,
        table.Find("initial")?.AsInteger(2, Limits.Initial),
        table.Find("budget")?.AsInteger(0, Limits.Budget));

    public static double Alpha(TomlValue value) => value.AsNumber() switch
    {
        <= 0 or >= 1 => throw value.Error(
            $"alpha must lie strictly between 0 and 1, but is {value.AsSetting()}",
            "Give the allowed probability of failure, such as 0.05 for a reliability of 95%."),
        < Limits.SmallestAlpha => throw value.Error(
            $"alpha is {value.AsSetting()}, which is below the limit", $"Give {Numbers.Exact(Limits.SmallestAlpha)} or more."),
        var alpha => alpha,
    };

    // In TOML a key belongs to the table above it, so one added at the end of the file silently lands there.
    private static void RefuseMisplacedKeys(TomlTable file)
    {
        static bool IsMisplaced(TomlValue entry) => entry
            is { Key: "alpha" or "initial" or "budget", Content: long or double }
            or { Key: "objective" or "sense", Content: string };

        string[] sections = ["design", "uncertain", "constraints"];
        var misplaced = sections.SelectMany(file.Section).FirstOrDefault(IsMisplaced);
        if (misplaced is not null)
            throw misplaced.Error($"{Names.Quote(misplaced.Key)} is inside a table", "Move it above the file's first [table].");
    }

    private static IReadOnlyList<TomlValue> Entries(TomlTable file, string section, int limit) =>
        file.Section(section) is var entries && entries.Count <= limit
            ? entries
            : throw entries[limit].Error($"[{section}] has more entries than the limit of {limit}", "Remove some.");

    private static FormulaScope ReadScope(TomlTable file)
    {
        var (design, uncertain) = (file.Section("design"), file.Section("uncertain"));
        var lets = Entries(file, "let", InputLimits.Definitions);
        var listed = file.Find("model")?.AsTable().Require("outputs", "[\"stress\", \"mass\"]").AsList() ?? [];
        var outputs = listed.Select(output => output with { Key = output.AsName() }).ToList();
        HashSet<string> taken = ["pi"];
        TomlValue[] named = [.. design, .. uncertain, .. outputs, .. lets];
        if (Array.Find(named, entry => !taken.Add(entry.KeyAsName())) is { } repeated)
            throw repeated.Error($"the name {Names.Quote(repeated.Key)} is already taken", "Choose another.");

        return new FormulaScope(
            [.. design.Select(entry => entry.Key)],
            [.. uncertain.Select(entry => entry.Key)],
            [.. outputs.Select(entry => entry.Key)],
            lets.ToDictionary(entry => entry.Key, FormulaParser.Parse));
    }

    private static Sense ReadSense(TomlTable file) =>
        file.Find("sense")?.AsChoice("minimize", "maximize", "minimise", "maximise") is "maximize" or "maximise"
            ? Sense.Maximize
            : Sense.Minimize;

    private static Optimum ReadOptimum(TomlTable table, List<DesignVariable> design)
    {
        table.Allow("x", "objective");
        return new Optimum(ReadDesign(table.Require("x", "[2.5, 3.5]"), design), table.Require("objective", "8.75").AsNumber());
    }

    /// <summary>A list with one number, within its bounds, for each design variable.</summary>
    public static double[] ReadDesign(TomlValue list, IReadOnlyList<DesignVariable> design)
    {
        double[] x = [.. list.AsList().Select(value => value.AsNumber())];
        if (x.Length != design.Count)
        {
            throw list.Error(
                $"x needs {design.Count} value(s), but has {x.Length}",
                $"Give {string.Join(", ", design.Select(variable => variable.Name))}, with commas between them.");
        }

        var (variable, value) = design.Zip(x)
            .FirstOrDefault(pair => pair.Second < pair.First.Min || pair.Second > pair.First.Max);
        return variable is null
            ? x
            : throw list.Error(
                $"{variable.Name} = {Numbers.Exact(value)} is outside its bounds",
                $"Give a value from {Numbers.Exact(variable.Min)} to {Numbers.Exact(variable.Max)}.");
    }
}
