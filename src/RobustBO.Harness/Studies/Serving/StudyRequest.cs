using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Protocol;

namespace RobustBO.Harness.Studies.Serving;

/// <summary>Reads the message that opens a study.</summary>
internal static class StudyRequest
{
    private const string TextPlace = "(problem text)";

    private const string Remedy = "Choose another folder, or give 'fresh' to make this variant's runs again.";

    private const string RemedyForEdits =
        " A version changes with the script and the modules that it imports; if no run would, give the old one as 'version'.";

    /// <param name="newTask">Connects a run of the client's own variant.</param>
    public static OpenStudy Open(Message open, StudyClient client, Func<ClientTask> newTask)
    {
        if (open.Require("protocol").AsInteger(1, int.MaxValue) is not LineChannel.Version and var version)
            throw open.Error($"the client speaks protocol {version}, and this release {LineChannel.Version}", "Update robustbo.");
        open.Allow(
            "key", "type", "protocol", "folder", "study", "problems", "texts", "suites", "variants", "variant", "version", "code",
            "settings", "seeds", "calls", "budget", "cost", "tolerance", "scoring_samples", "functions", "fresh");

        void Warn(string text) => client.Say("warning", text);
        List<string> Texts(string key) => open.Find(key)?.AsList().ConvertAll(item => item.AsText()) ?? [];
        var own = open.Find("variant") is { } name ? OwnVariant(name, open, newTask) : null;
        var samples = open.Find("scoring_samples")?.AsInteger(0, InputLimits.ScoringSamples);
        var functions = (open.Find("functions")?.Entries ?? []).ToDictionary(each => each.Key, each => each.AsText());
        var flags = new StudyFlags
        {
            Problems = Texts("problems"),
            Definitions = Texts("texts").ConvertAll(text => ProblemFile.Parse(text, TextPlace, Warn)),
            Suites = Texts("suites"),
            Variants = own is null ? Texts("variants") : [own.Name],
            Own = own,
            Settings = own is null ? [.. Settings(open).Select(setting => $"{setting.Key}={setting.AsSetting()}")] : [],
            Seeds = open.Find("seeds")?.AsSetting(),
            Calls = open.Find("calls")?.AsInteger(0, int.MaxValue),
            Budget = open.Find("budget")?.AsInteger(0, int.MaxValue),
            Rules = StopRules.Read(open.Find("tolerance")?.AsToml(), open.Find("cost")?.AsToml()),
            ScoringSamples = samples,
            Adapt = definition => ClientFunction.Bind(definition, client, functions, isScored: samples != 0),
        };
        var study = StudyFile.Load(open.Find("study")?.AsPath(), flags, ProblemRegistry.Nearest(Warn), Warn);
        RequireUsed(functions.Keys, study.Problems.Select(problem => problem.Definition));

        var options = new RunOptions
        {
            Redo = open.Find("fresh")?.AsFlag() ?? false,
            ConflictRemedy = own is null ? Remedy : Remedy + RemedyForEdits,
            Notify = Warn,
        };
        return OpenStudy.In(open.Require("folder").AsPath(), study, options, client.Gone);
    }

    private static IEnumerable<Message> Settings(Message open) => open.Find("settings")?.Entries ?? [];

    private static void RequireUsed(IEnumerable<string> functions, IEnumerable<ProblemDefinition> problems)
    {
        var used = problems.SelectMany(problem => problem.Simulators).OfType<ClientFunction>().Select(each => each.Name).ToList();
        if (functions.Except(used).FirstOrDefault() is { } idle)
            throw InputException.Unknown("simulators", "external simulator", idle, used);
    }

    private static Algorithm OwnVariant(Message name, Message open, Func<ClientTask> newTask)
    {
        var settings = Settings(open).ToDictionary(setting => $"settings.{setting.Key}", setting => setting.AsSetting());
        settings["version"] = open.Find("version")?.AsSetting() ?? (open.Find("code") is { } code ? VersionOf(code) : "none");
        return new Algorithm(
            new TomlValue(name.Key, name.Key, name.AsText()).AsName(),
            settings,
            (problem, seed, _) => new OutsideOptimizer(newTask, problem, seed));
    }

    // The texts of a Python client's own code, and the modules that they import from its search path.
    private static string VersionOf(Message code)
    {
        var imports = new PythonImports(code.Find("path")?.AsList().Select(folder => folder.AsText()) ?? []);
        var sources = code.Require("sources").AsList().ConvertAll(
            source => (Text: source.Require("text").AsText(), Folder: source.Require("folder").AsPath()));
        sources.ForEach(source => imports.AddCode(source.Text, source.Folder));
        var given = code.Find("files")?.AsList().Select(file => file.AsPath()) ?? [];
        return Hash.OfLines([.. sources.Select(source => source.Text), .. imports.Hashes(given).Select(module => module.Hash)]);
    }
}
