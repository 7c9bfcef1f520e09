using System.Text;
using System.Text.Json.Nodes;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Baselines;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Analysis.Baselines;


public sealed class GateCommandTests
{
    private static TemporaryFolder folder = null!;

    private static string Study => folder.PathOf("study");

    private static string Recorded => folder.PathOf("baseline.json");

    [OneTimeSetUp]
    public static void Record()
    {
        folder = new TemporaryFolder();
        Run("study");
        CommandLine.Output("record", Study, "--to", Recorded);
    }

    [OneTimeTearDown]
    public static void Delete() => folder.Dispose();

    private static string Run(string name, params string[] flags)
    {
        string[] budget = flags.Contains("--budget") ? [] : ["--budget", "4"];
        CommandLine.Output(["run", "--out", folder.PathOf(name), "--problem", "analytic-2d", "--variant", "SMCS", "--seeds", "3",
            .. budget, .. flags]);
        return folder.PathOf(name);
    }

    private static void AssertResult(CommandResult result, int exitCode, string text)
    {
        Assert.That(result.Output, Does.Contain(text), result.Error);
        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
    }

    [Test]
    public void The_baseline_alone_runs_its_study_again()
    {
        AssertResult(CommandLine.Run("verify", Recorded, "--exact", "--junit", folder.PathOf("gate.xml")), 0, "identical");
        Assert.That(
            File.ReadAllText(folder.PathOf("gate.xml")), Does.Contain("<testcase classname=\"analytic-2d\" name=\"SMCS\">"));
    }

    [Test]
    public void The_recipe_in_a_baselines_report_needs_only_the_baseline()
    {
        using var own = new TemporaryFolder();
        CommandLine.Output("report", own.Write("baseline.json", File.ReadAllText(Recorded)));
        var recipe = File.ReadLines(own.PathOf("report/README.md")).Select(line => line.Trim().Split(' '))
            .Where(words => words is ["robustbo", ..]).ToList();

        foreach (var words in recipe)
            CommandLine.Output([.. words[1..].Select(word => word is "baseline.json" or "NEW" ? own.PathOf(word) : word)]);
        Assert.That(own.PathOf("NEW/report/index.html"), Does.Exist);
    }

    [Test]
    public void The_library_call_gives_the_same_verdict()
    {
        var result = RegressionGate.Verify(Recorded);
        Assert.That(result.Passed, result.ToString());
        Assert.That(result.Comparisons.Single().Verdict, Is.EqualTo(Verdict.Identical));
    }

    [Test]
    public void A_sample_runs_only_its_seeds()
    {
        var output = CommandLine.Output("verify", Recorded, "--exact", "--seeds", "2-2", "--variant", "smcs", "--format", "json");
        Assert.That((int)JsonNode.Parse(output)!["comparisons"]![0]!["seeds"]!, Is.EqualTo(1));
        Assert.That(CommandLine.Refusal("verify", Recorded, "--variant", "SMSC"), Does.Contain("Did you mean 'SMCS'"));
        Assert.That(CommandLine.Refusal("verify", Recorded, "--seeds", "7-9"), Does.Contain("none of its runs"));
    }

    [Test]
    public void Changed_settings_are_listed_and_tested()
    {
        var salted = Run("salted", "--set", "salt=1");
        AssertResult(CommandLine.Run("compare", Study, salted), 3, "Too few seeds");
        AssertResult(CommandLine.Run("verify", Recorded, salted), 3, "salt: 0 -> 1");
        AssertResult(CommandLine.Run("verify", Recorded, salted, "--exact"), 1, "seed 1 at step ");
    }

    [Test]
    public void A_rerun_keeps_the_studys_own_settings_and_takes_todays_defaults()
    {
        var baseline = Baseline.Open(Run("own", "--set", "trajectories=50"));
        Assert.That(baseline.ToStudy().Problems[0].Arms[0].Algorithm.Settings["trajectories"], Is.EqualTo("50"));

        var defaults = new Dictionary<string, IReadOnlyDictionary<string, string>>
        {
            ["SMCS"] = (Variant.Smcs with { Trajectories = 50 }).Settings,
        };
        var whenFiftyWasTheDefault = baseline with { BuiltIn = defaults };
        Assert.That(whenFiftyWasTheDefault.ToStudy().Problems[0].Arms[0].Algorithm.Settings, Is.EqualTo(Variant.Smcs.Settings));
    }

    [Test]
    public void A_changed_problem_cannot_be_judged()
    {
        AssertResult(CommandLine.Run("compare", Study, Run("longer", "--budget", "5")), 3, "the budget was 4 and is 5");

        var problem = folder.Write("ramp.toml", Sample.Ramp + Sample.RampOptimum);
        CommandLine.Output(
            "run", "--out", folder.PathOf("ramp"), "--problem", problem, "--variant", "REF", "--seeds", "1", "--budget", "2");
        CommandLine.Output("record", folder.PathOf("ramp"), "--to", folder.PathOf("ramp.json"));
        File.WriteAllText(problem, File.ReadAllText(problem).Edit("u - x", "u - 2*x"));
        AssertResult(CommandLine.Run("verify", folder.PathOf("ramp.json")), 3, "The problem has changed");
    }

    [TestCase("\"format\": 2,\n  \"checksum\"", "\"format\": 3,\n  \"checksum\"", "has format 3")]
    [TestCase("\"seed\":2,", "\"seed\":4,", "edited")]
    [TestCase("\"budget\": 4", "\"budget\": 5", "edited")]
    [TestCase("\"checksum\"", "\"note\"", "edited")]
    [TestCase("\"runs\": [", "\"runs\": [], \"runs\": [", "damaged")]
    [TestCase("robustbo-baseline", "other", "not a baseline")]
    public void An_edited_baseline_is_refused(string from, string to, string cause)
    {
        using var own = new TemporaryFolder();
        var path = own.Write("edited.json", File.ReadAllText(Recorded).Replace(from, to));
        Assert.That(CommandLine.Refusal("verify", path, Study), Does.Contain(path).And.Contain(cause));
    }

    [Test]
    public void No_truncation_or_changed_character_of_a_baseline_passes()
    {
        var text = File.ReadAllText(Recorded).TrimEnd();
        foreach (var at in Enumerable.Range(0, text.Length).Where(at => at % 17 == 0))
        {
            foreach (var damaged in new[] { text[..at], $"{text[..at]}{(text[at] == '7' ? '8' : '7')}{text[(at + 1)..]}" })
            {
                var path = folder.Write("damaged.json", damaged);
                Assert.That(
                    () => BaselineFile.Read(path), Throws.TypeOf<InputException>().With.Message.StartsWith(path), $"at {at}");
            }
        }
    }

    [Test]
    public void A_baseline_survives_a_formatter_and_another_encoding()
    {
        var text = File.ReadAllText(Recorded).Edit("\"alpha\": 0.05,\n        \"initial\": 6", "\"initial\": 6, \"alpha\": 5e-2");
        File.WriteAllText(folder.PathOf("windows.json"), text.Replace("\n", "\r\n").Replace("  ", "\t"), Encoding.Unicode);
        AssertResult(CommandLine.Run("verify", folder.PathOf("windows.json"), Study), 0, "identical");
    }

    [TestCase(StudyFolder.RunsTable)]
    [TestCase(StudyFolder.EvaluationsTable)]
    [TestCase(StudyFolder.ProgressTable)]
    public void A_damaged_or_missing_trace_never_passes(string table)
    {
        var traces = StudyFolder.Open(Run(table));
        var path = traces.PathOf(table, new RunKey("analytic-2d", "SMCS", 2));
        var bytes = File.ReadAllBytes(path);
        var ofAnotherRun = File.ReadAllBytes(path.Replace("2.parquet", "1.parquet"));
        byte[][] damaged = [bytes[..^20], [.. bytes[..4], .. new byte[600], .. bytes[604..]], ofAnotherRun];
        foreach (var content in damaged)
        {
            File.WriteAllBytes(path, content);
            Assert.That(CommandLine.Refusal("verify", Recorded, traces.Location), Does.Contain(path));
        }

        File.Delete(path);
        AssertResult(CommandLine.Run("verify", Recorded, traces.Location), 3, "Finish the study");
        Assert.That(
            CommandLine.Refusal("record", traces.Location, "--to", folder.PathOf("partial.json")),
            Does.Contain("lacks 1 of its runs"));
    }

    [Test]
    public void Record_replaces_only_a_baseline()
    {
        var other = folder.Write("notes.json", "{}");
        Assert.That(CommandLine.Refusal("record", Study, "--to", other), Does.Contain("will not be replaced"));
        Assert.That(File.ReadAllText(other), Is.EqualTo("{}"));

        var before = File.ReadAllText(Recorded);
        var copy = folder.Write("copy.json", before);
        CommandLine.Output("record", Study, "--to", copy);
        Assert.That(File.ReadAllText(copy), Is.EqualTo(before));
    }

    [TestCase("--area-margin", "0,3", "decimal point")]
    [TestCase("--area-margin", "0", "above 0")]
    [TestCase("--max-slowdown", "0.5", "above 1")]
    public void A_bad_limit_is_refused(string flag, string value, string remedy) =>
        Assert.That(CommandLine.Refusal("compare", Study, Study, flag, value), Does.Contain(flag).And.Contain(remedy));
}
