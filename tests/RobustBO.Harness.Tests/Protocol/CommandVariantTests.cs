using System.Text.Json.Nodes;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Protocol;

/// <summary>The algorithms here are shell scripts. One on the Python package's base class is in tests/python.</summary>
[Platform(Exclude = "Win", Reason = "The algorithms are shell scripts.")]
internal sealed class CommandVariantTests : FolderFixture
{
    private const string Margin = """
        format = 2
        beta = 2
        calls = 3
        objective = "x"
        design.x = { min = 0, max = 10 }
        uncertain.load = { distribution = "normal", mean = "x/2", sd = 0.5 }
        let.twice = "2*load"
        simulator.gap = { inputs = ["x", "twice"], formulas.excess = "twice-x*1.25" }
        constraints.holds = "excess <= 1"
        optimum = { x = [4], objective = 4.0625 }
        """;

    private const string Words = """
        say() { echo "$1"; read -r reply; echo "$reply" >>heard; }
        call() { say '{"type":"request","id":7,"simulator":"gap","x":['"$1"'],"u":[3],"inputs":{"x":0,"twice":0}}'; }
        answer() { echo '{"type":"answer","x":['"$1"'],"feasible":true}'; }
        read -r problem; echo "$problem" >heard
        """;

    private string[] Heard => File.ReadAllLines(Folder.PathOf("heard"));

    private string HeardSettings => JsonNode.Parse(Heard[0])!["settings"]!.ToJsonString();

    [Test]
    public void It_is_told_what_is_known_and_nothing_else()
    {
        var trace = Run("""
            say '{"type":"draw","x":[4],"normals":[[0],[2]]}'
            say '{"type":"compute","x":[4],"u":[[2],[3]],"outputs":{"excess":[5,null]}}'
            call 4; answer 5
            """);

        Assert.That(trace.Run.Status, Is.EqualTo(Status.Ok), trace.Run.Error);
        Assert.That(Heard[0], Does.Contain("\"seed\":1").And.Contain("excess <= 1").And.Contain("normal(mean x/2, sd 0.5)"));
        Assert.That(Heard[0], Does.Not.Contain("1.25").And.Not.Contain("4.0625"));
        Assert.That(Heard[1..], Is.EqualTo(
        [
            """{"type":"values","u":[[2],[3]]}""",
            """{"type":"values","functions":{"objective":[4,4],"holds":[4,null]},"inputs":{"gap":[[4,4],[4,6]]}}""",
            """{"type":"result","id":7,"outputs":{"excess":1}}""",
        ]));
    }

    [Test]
    public void The_budget_is_held_and_each_answer_stands_at_its_own_count_of_calls()
    {
        var trace = Run("call 1; call 2; answer 9; call 3; answer 8; call 4; answer 7; while true; do call 5; answer 6; done");

        Assert.That(trace.Progress.Select(row => (row.Calls, row.X[0])), Is.EqualTo([(2, 9.0), (3, 7.0)]));
        Assert.That(Heard[4], Is.EqualTo("""{"type":"spent"}"""));
    }

    [Test]
    public void It_is_told_the_cap_on_cost_and_when_that_is_spent()
    {
        var flags = new StudyFlags { Rules = new(Cost: 2.5) };
        var problem = StudyFile.Load(Study("call 1; call 2; call 3; answer 9"), flags, ProblemRegistry.Nearest()).Problems[0];

        var trace = new SingleRun(problem.Definition, problem.Arms[0].Algorithm, seed: 1, sample: null).Execute();

        Assert.That((trace.Run.Calls, trace.Run.X[0]), Is.EqualTo((2, 9.0)));
        Assert.That(Heard[0], Does.Contain("\"cost\":2.5"));
        Assert.That(Heard[3], Is.EqualTo("""{"type":"spent"}"""));
    }

    [TestCase("call 1; answer 5; echo no licence >&2; exit 3", "exited with code 3. Standard error:\nno licence")]
    [TestCase("call 1; echo step 1; sleep 60", "line 2: 'step 1' is not valid JSON")]
    [TestCase("call 11", "'x' cannot be 11")]
    [TestCase("call 1,2", "'x' must be a list of 1")]
    [TestCase("call 1", "gave no answer")]
    [TestCase("""call 1; echo '{"type":"answer","x":[5],"verdict":"maybe"}'""", "unknown verdict 'maybe'")]
    [TestCase("""call 1; echo '{"type":"answer","x":[5],"verdict":"no","feasible":true}'""", "contradicts")]
    [TestCase("""call 1; echo '{"type":"answer","x":[5],"verdict":"yes","confidence":95}'""", "Give a probability")]
    [TestCase("sleep 60", "timed out", 0.2)]
    [TestCase("""yes '{"type":"draw","x":[4],"normals":[[0]]}'""", "timed out", 0.2)]
    public void A_fault_fails_the_run_with_its_reason(string script, string reason, double timeout = 60)
    {
        var run = Run(script, timeout).Run;

        Assert.That(run.Status, Is.EqualTo(Status.Failed));
        Assert.That(run.Error, Does.Contain(reason));
    }

    [Test]
    public void A_crash_spares_the_other_runs_and_an_edit_is_not_mixed_with_them()
    {
        var study = Study("""case $problem in *'"seed":2'*) exit 1 ;; esac; call 1; answer 5""");
        string[] run = ["run", study, "--seeds", "3", "--out", Folder.PathOf("out")];
        CommandLine.Run(run);
        var runs = CommandLine.Output("export", Folder.PathOf("out"), "runs").Split('\n')[1..^1];
        Assert.That(
            runs.Select(row => row.Contains("exited with code 1", StringComparison.Ordinal)), Is.EqualTo([false, true, false]));

        var manifest = StudyManifest.FromJson(File.ReadAllText(Folder.PathOf("out/study.json")), "study.json");
        var restored = Manifests.ToStudy(manifest, "study.json").Problems[0].Arms[0].Algorithm;
        Assert.That(restored.Settings, Is.EquivalentTo(manifest.Problems[0].Variants[0].Settings));

        File.AppendAllText(Folder.PathOf("words.sh"), "\n# edited");
        Assert.That(CommandLine.Refusal(run), Does.Contain("it ran 'mine' with files"));
    }

    [TestCase("yes", true)]
    [TestCase("no", false)]
    [TestCase("undecided", false)]
    public void A_verdict_and_its_confidence_are_stored(string verdict, bool isClaim)
    {
        var run = Run($$"""call 1; echo '{"type":"answer","x":[5],"verdict":"{{verdict}}","confidence":0.9}'""").Run;

        Assert.That((run.Verdict, run.FeasibleFound, run.Confidence), Is.EqualTo((verdict, isClaim, 0.9)));
    }

    [Test]
    public void More_false_claims_fail_the_gate_without_a_verdict()
    {
        // Excess is normal with mean −x/4 and sd 1, so a design is feasible from x = 4.
        string Claims(int wrong)
        {
            var study = Study($"""
                seed=$(echo "$problem" | sed 's/.*"seed":\([0-9]*\).*/\1/')
                call 1; if [ $seed -le {wrong} ]; then answer 3.9; else answer 4.3; fi
                """);
            File.WriteAllText(study, File.ReadAllText(study).Edit("scoring_samples = 0", "scoring_samples = 65536"));
            CommandLine.Output("run", study, "--seeds", "16", "--out", Folder.PathOf($"{wrong}"));
            return Folder.PathOf($"{wrong}");
        }

        var (before, after, baseline) = (Baseline.Open(Claims(2)), Claims(6), Folder.PathOf("baseline.json"));

        // As a release that took such claims for expectations recorded it.
        var runs = before.Results.Runs().ToDictionary(
            entry => entry.Key, entry => entry.Run with { Grades = entry.Run.Grades! with { Assured = false } });
        BaselineFile.Write(before with { Results = TraceMetrics.Collect(before.Manifest, key => runs[key]) }, baseline);

        var result = CommandLine.Run("verify", baseline, after);
        Assert.That(result.Output, Does.Contain("regressed").And.Contain("False claims of feasibility rose from 2 to 6"));
        Assert.That(result.ExitCode, Is.EqualTo(1));
    }

    [Test]
    public void What_was_not_predicted_is_neither_printed_as_a_number_nor_passed()
    {
        var output = CommandLine.Output("run", Study("call 1; answer 5"), "--seeds", "8", "--out", Folder.PathOf("before"));
        Assert.That(output, Does.Match(@"mine +8 +0 +8 +n/a +n/a\n").And.Not.Contain("inf ["));

        CommandLine.Output("run", Study("call 1; answer 1"), "--seeds", "8", "--out", Folder.PathOf("after"));
        var result = CommandLine.Run("compare", Folder.PathOf("before"), Folder.PathOf("after"));
        Assert.That((result.ExitCode, result.Output.Contains("not scored", StringComparison.Ordinal)), Is.EqualTo((3, true)));
    }

    [Test]
    public void A_setting_reaches_it_with_a_warning_unless_it_is_declared()
    {
        string[] Command(string keys, string setting) =>
        [
            "run", Study("call 1; answer 5", keys: keys), "--seeds", "1", "--fresh", "--out", Folder.PathOf("out"),
            "--set", setting,
        ];
        const string Declared = """, settings = { size = 3, rate = 0.5, tag = "a", greedy = false }""";

        Assert.That(CommandLine.Run(Command("", "kernel=gaussian")).Error, Does.Contain("'mine' is given 'kernel', but may not"));
        Assert.That(HeardSettings, Is.EqualTo("""{"kernel":"gaussian"}"""));
        Assert.That(CommandLine.Run([.. Command(Declared, "rate=2"), "--set", "tag=7"]).Error, Does.Not.Contain("warning"));
        Assert.That(HeardSettings, Is.EqualTo("""{"greedy":false,"rate":2.0,"size":3,"tag":"7"}"""));
        Assert.That(CommandLine.Refusal(Command(Declared, "sise=1")), Does.Contain("Did you mean 'size'"));
        Assert.That(CommandLine.Refusal(Command(Declared, "size=big")), Does.Contain("'size' must be a finite number"));

        var beside = CommandLine.Run(
            [.. Command(Declared, "size=4"), "--set", "salt=2", "--variant", "auto", "--variant", "mine"]);
        Assert.That(beside.Error, Does.Contain("'mine' has no setting 'salt'"));
        Assert.That(HeardSettings, Does.Contain("\"size\":4").And.Not.Contain("salt"));
    }

    [Test]
    public void A_rerun_of_a_sweep_keeps_what_was_swept_and_set()
    {
        var study = Study("call 1; answer 5", keys: ", settings = { size = 3, tag = \"a\" }, sweep.size = [1, 2]");
        CommandLine.Output("run", study, "--seeds", "1", "--set", "tag=b", "--out", Folder.PathOf("out"));
        File.Delete(Folder.PathOf("heard"));

        var output = CommandLine.Output("verify", Folder.PathOf("out"), "--exact", "--variant", "mine[size=1]");
        Assert.That(output, Does.Contain("identical").And.Not.Contain("Changed"));
        Assert.That(HeardSettings, Is.EqualTo("""{"size":1,"tag":"b"}"""));
    }

    [Test]
    public void An_edit_during_the_study_stops_it()
    {
        var study = Study("call 1; answer 5; echo >>words.sh");
        Assert.That(
            CommandLine.Refusal("run", study, "--seeds", "2", "--jobs", "1", "--out", Folder.PathOf("out")),
            Does.Contain("changed while the study ran"));
    }

    private string Study(string script, double timeout = 60, string keys = "")
    {
        Folder.Write("margin.toml", Margin);
        Folder.Write("words.sh", Words);
        Folder.Write("mine.sh", $". ./words.sh\n{script}");
        return Folder.Write("study.toml", $$"""
            problems = ["margin.toml"]
            variants = ["mine"]
            scoring_samples = 0
            variant.mine = { command = ["sh", "mine.sh"], files = ["words.sh"], timeout = {{Numbers.Exact(timeout)}}{{keys}} }
            """);
    }

    private RunTrace Run(string script, double timeout = 60)
    {
        var problem = StudyFile.Load(Study(script, timeout), new StudyFlags(), ProblemRegistry.Nearest()).Problems[0];
        return new SingleRun(problem.Definition, problem.Arms[0].Algorithm, seed: 1, sample: null).Execute();
    }
}
