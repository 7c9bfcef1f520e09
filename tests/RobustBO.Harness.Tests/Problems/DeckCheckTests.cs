using System.Globalization;
using System.Text.Json.Nodes;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Tests.Problems;

/// <summary>What was stated is what was run, or else the user is told. The solver is awk, which prints load/t.</summary>
[Platform("Linux", Reason = "The simulators are shell scripts.")]
public class DeckCheckTests : FolderFixture
{
    private const string Wide = "min = 1, max = 8";

    private string Out => Folder.PathOf("out");

    private string[] Log => File.Exists(Folder.PathOf("log")) ? File.ReadAllLines(Folder.PathOf("log")) : [];

    [TestCase("{{t}} 500", Wide, "load never reaches the deck of fem")]
    [TestCase("${t} ${load}", Wide, "t never reaches the deck of fem")]
    [TestCase("{{t}} {{load:.1e}}", Wide, "{{load:.1e}} in deck.inp:1 rounds load to steps of 10, which is coarse beside")]
    [TestCase("{{t:5.1f}} {{load}}", "min = 0.1, max = 0.8", "{{t:5.1f}} in deck.inp:1 rounds t to steps of 0.1")]
    [TestCase("{{t:8.3f}} {{load}}", "min = 1e-4, max = 1, scale = \"log\"", "rounds t to steps of 0.001")]
    [TestCase("{{t:5.1f}} {{load}}", "values = [0.2, 0.26]", "writes t = 0.26 as 0.3")]
    [TestCase("{{t}} {{load:5.2f}}", Wide, "{{load:5.2f}} in deck.inp:1 cannot hold load")]
    [TestCase("{{t:5d}} {{load}}", Wide, "It takes only whole numbers")]
    [TestCase("{{t:8}} {{load}}", "values = [1, 2]", "writes no decimal point")]
    [TestCase("{{t:.16e}} {{load}}\n*STEP", Wide, "CalculiX and Abaqus read only 20 characters")]
    public void A_value_that_would_not_arrive_is_named_without_a_call(string deck, string t, string warning)
    {
        List<string> warnings = [];
        ProblemFile.Load(Write(deck, t), warnings.Add);

        Assert.That(warnings, Has.One.Contains(warning));
        Assert.That(Log, Is.Empty);
    }

    [TestCase("{{t}} {{load}}\n*STEP", Wide)]
    [TestCase("{{t:nastran8}} {{load:nastran16}}", Wide)]
    [TestCase("{{t:10.3e}} {{load:8.0f}}", Wide)]
    [TestCase("{{t:5.1f}} {{load:.4g}}", "min = 0.1, max = 0.8, step = 0.1")]
    [TestCase("{{t:5d}} {{load:.16e}}", "min = 1, max = 8, step = 1")]
    [TestCase("{{t:8}} {{load}}", "values = [1, 2.5]")]
    public void A_sound_deck_passes_its_check(string deck, string t) =>
        Assert.That(CommandLine.Output("problem", "check", Write(deck, t)), Does.EndWith("No warnings.\n"));

    [Test]
    public void An_uncertain_input_that_nothing_uses_is_named() => Assert.That(
        ProblemFile.Load(Write("{{t}} 500", keys: "inputs = [\"t\"]")).Warnings, Has.One.StartsWith("load is in no formula"));

    [Test]
    public void A_doubt_stands_beside_the_verdict_in_every_form_even_once_the_deck_is_gone()
    {
        const string Doubt = "load never reaches the deck";
        var problem = Write("{{t}} 500");

        var run = CommandLine.Run("optimize", problem, "--out", Out, "--calls", "6", "--jobs", "1");
        var measured = CommandLine.Output("problem", "eval", problem, "--x", "3", "--samples", "2");
        File.Delete(Folder.PathOf("deck.inp"));
        CommandLine.Output("report", Out);

        Assert.That(run.Error, Does.StartWith($"warning: {Doubt}"));
        Assert.That(run.Output, Does.Match($"\nfeasible .*\nwarning +{Doubt}"));
        Assert.That(measured, Does.Match($"\nverdict .*\nwarning +{Doubt}"));
        Assert.That(CommandLine.Output("recommend", Out), Is.EqualTo(run.Output));
        Assert.That(Answer("recommend", Out)["warnings"]!.ToJsonString(), Does.Contain(Doubt));
        Assert.That(File.ReadAllText(Path.Combine(Out, "report", "index.html")), Does.Contain(Doubt));
    }

    // The least t that holds is (500 + 2.326·50)/2100 = 0.2935, and the field has 0.2 and 0.3.
    [TestCase("auto", 20)]
    [TestCase("REF", 10)]
    public void Calls_are_recorded_as_they_were_run_and_the_answer_can_be_run(string variant, int calls)
    {
        var problem = Write("{{t:5.1f}} {{load:.5g}}", "min = 0.1, max = 0.8", limit: 2100);

        var answer = Answer("optimize", problem, "--out", Out, "--calls", $"{calls}", "--jobs", "1", "--variant", variant);

        var rows = CommandLine.Output("export", Out, "calls").TrimEnd().Split('\n').Skip(1);
        Assert.That(rows.Select(row => Numbers(row.Split(',')[3..5])), Is.EqualTo(Log.Select(line => Numbers(line.Split(' ')))));
        var t = (double)answer["x"]![0]!;
        Assert.That(t, Is.EqualTo(Math.Round(t, 1)));
        if (variant == "auto")
            Assert.That((t, (string?)answer["verdict"]), Is.EqualTo((0.3, "yes")));
    }

    [Test]
    public void A_run_that_was_saved_with_no_knowledge_of_its_fields_is_read_as_it_was_made()
    {
        var problem = ProblemFile.Load(Write("{{t:5.1f}} {{load}}", "min = 0.1, max = 0.8", limit: 2100)).Problem.With(calls: 30);
        var unaware = problem.With();
        unaware.Rounding = null;
        var earlier = new Optimizer(unaware, Variant.Auto, seed: 1);
        while (earlier.Ask() is [var request, ..])
            earlier.Tell(request, request.Inputs[1] / Math.Round(request.Inputs[0], 1));

        var best = Optimizer.Load(problem, earlier.Save()).Recommend();

        Assert.That(earlier.Evaluations.Select(call => call.Request.Inputs[0]), Has.Some.InRange(0.2501, 0.29));
        Assert.That(best.X.Append(best.Objective), Is.All.EqualTo(0.3).Within(1e-12));
    }

    [Test]
    public void Calls_that_a_pattern_spoiled_are_counted_beside_the_verdict()
    {
        var problem = Write("{{t}} {{load}}", script: "awk '{ print \"stress\", $2/$1 ($1 > 5 ? \"E+00\" : \"\") }' deck.inp");
        File.WriteAllText(problem, File.ReadAllText(problem).Edit(@"(\S+)", @"([\d.]+)"));

        var answer = CommandLine.Run("optimize", problem, "--out", Out, "--calls", "6", "--jobs", "1").Output;

        Assert.That(answer, Does.Match(@"\nwarning +\d call\(s\) count as crashes only because a pattern cut a number"));
    }

    [Test]
    public void Measuring_a_design_that_its_field_rounds_says_what_was_run() => Assert.That(
        CommandLine.Output("problem", "eval", Write("{{t:5.2f}} {{load}}"), "--x", "3.004", "--samples", "2"),
        Does.Contain("writes t = 3.004 as 3, and that is the design that was run"));

    [Test]
    public void The_check_changes_each_input_and_names_one_that_moves_nothing()
    {
        var check = CommandLine.Run("problem", "check", Write("{{t}} 500 # {{load}}"));

        Assert.That(Log, Has.Length.EqualTo(3));
        Assert.That(check.Error, Does.Contain("The check takes 3 call(s)"));
        Assert.That(check.Output, Does.Match(@"t from 4.5 to \S+ moves stress")
            .And.Contain("warning: load moves no output of fem"));
    }

    [TestCase(0, "the inputs of fem were not tested")]
    [TestCase(1, "fem was not tested on t, load")]
    [TestCase(2, "fem was not tested on load")]
    public void A_capped_check_says_what_it_left_out(int calls, string warning)
    {
        var shown = CommandLine.Output("problem", "check", Write("{{t}} {{load}}"), "--calls", $"{calls}");

        Assert.That(shown, Does.Contain(warning));
        Assert.That(Log, Has.Length.EqualTo(calls));
    }

    [TestCase("cksum", "No warnings.")]
    [TestCase("echo $$", "load never reaches the deck")]
    public void A_program_may_read_an_input_from_its_request_but_noise_does_not_show_that(string load, string verdict)
    {
        var problem = Write("{{t}}", script: $"echo stress $({load} | cut -d' ' -f1)");

        Assert.That(CommandLine.Output("problem", "check", problem), Does.Contain(verdict));
    }

    [Test]
    public void The_check_names_an_output_that_no_input_moves()
    {
        var problem = Write(
            "{{t}} {{load}}", keys: "outputs.sag = { pattern = 'sag (\\S+)' }", script: "echo sag 1; echo stress $$");
        File.AppendAllText(problem, "\nstiff = \"sag <= 2\"");

        Assert.That(CommandLine.Output("problem", "check", problem), Does.Contain("warning: no input moves sag"));
    }

    [TestCase("true", null)]
    [TestCase("echo mesh too distorted >> case/result", null)]
    [TestCase("echo stress 7 >> case/result", 7)]
    [TestCase("echo stress 7 > case/result", 7)]
    [TestCase("echo stress 62.5 > case/result", 62.5)]
    public void An_old_result_that_is_copied_in_is_not_the_calls_own(string script, double? value)
    {
        Folder.Write("case/result", "stress 62.5\n");
        var definition = ProblemFile.Load(
            Write("{{t}} {{load}}", keys: "files = [\"case\"]", script: script, file: "case/result"));
        definition.KeepCallsIn(Out);

        var outcome = definition.Call("fem", [1, 500], CancellationToken.None).Single();

        Assert.That(outcome.Value, Is.EqualTo(value ?? double.NaN));
        Assert.That(outcome.Error, value is null ? Does.Contain("case/result, line 1, was copied into") : Is.Null);
    }

    [Test]
    public void The_examples_the_registered_problems_and_the_frozen_samples_raise_no_doubt()
    {
        string[] folders = ["examples", "bench-problems", "tests/samples"];
        var files = folders
            .SelectMany(folder => Directory.GetFiles(Repository.Path(folder), "*.toml", SearchOption.AllDirectories))
            .Where(file => File.ReadAllText(file).Contains("[design]")).ToList();

        var doubts = files.Select(file => ProblemFile.Load(file))
            .SelectMany(definition => Harness.Problems.DeckDoubts.Of(definition.Problem, definition.Simulators));

        Assert.That(files, Has.Count.GreaterThan(20));
        Assert.That(doubts, Is.Empty);
    }

    [TestCase("objective = \"t\"", "objective = [\"t\", \"stress\"]", "several objectives are not supported. Optimise one and")]
    [TestCase("objective = \"t\"", "objective = { a = \"t\", b = \"stress\" }", "several objectives are not supported")]
    [TestCase("objective = \"t\"", "objective = [\"t\"]", "give just one")]
    [TestCase("alpha = 0.01", "alpha = [0.01, 0.05]", "robustbo tradeoff")]
    [TestCase(Wide, "values = [\"steel\", \"oak\"]", "put them in a table")]
    [TestCase(Wide, "min = [1, 1], max = [8, 8]", "a name of its own")]
    [TestCase(Wide, "min = 1, max = inf", "without a bound is not supported")]
    [TestCase(Wide, "min = 1, max = \"2*load\"", "state the rule under [constraints]")]
    [TestCase(Wide, Wide + ", type = \"integer\"", "step = 1")]
    [TestCase("distribution = \"normal\", mean = 500, sd = 50", "min = 400, max = 600", "distribution = \"uniform\"")]
    [TestCase("\"stress <= 200\"", "[\"stress <= 200\", \"t >= 2\"]", "its own name and line")]
    [TestCase("stress <= 200", "stress <= 200 or t >= 2", "min(a, b) <= 0 for either")]
    [TestCase("[constraints]", "failure_pattern = ['a', 'b']\n[constraints]", "Join them with |")]
    [TestCase("[constraints]", "timeout = \"2h\"\n[constraints]", "in seconds")]
    [TestCase("\"run.sh\"]", "\"run.sh\", \"{{2*t}}\"]", "under [let]")]
    [TestCase("[\"sh\", \"run.sh\"]", "[[\"mesh\"], [\"solve\"]]", "one script")]
    public void What_is_not_supported_is_refused_with_the_nearest_way(string part, string replacement, string remedy)
    {
        var problem = Write("{{t}} {{load}}");
        File.WriteAllText(problem, File.ReadAllText(problem).Edit(part, replacement));

        Assert.That(CommandLine.Refusal("problem", "show", problem), Does.Contain(remedy));
    }

    private static double[] Numbers(string[] words) =>
        [.. words.Where(word => word is not "").Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static JsonNode Answer(params string[] command) =>
        JsonNode.Parse(CommandLine.Output([.. command, "--format", "json"]))!;

    private string Write(
        string deck, string t = Wide, string keys = "", int limit = 200, string? script = null, string? file = null)
    {
        Folder.Write("deck.inp", deck + "\n");
        Folder.Write("run.sh", script ?? $$"""
            head -1 deck.inp >> {{Folder.PathOf("log")}}
            awk 'NR == 1 { printf "stress %.12g\n", $2/$1 }' deck.inp
            """);
        return Folder.Write("p.toml", $$"""
            format = 2
            alpha = 0.01
            objective = "t"
            [design]
            t = { {{t}} }
            [uncertain]
            load = { distribution = "normal", mean = 500, sd = 50 }
            [simulator.fem]
            command = ["sh", "run.sh"]
            templates = ["deck.inp"]
            outputs.stress = { pattern = 'stress (\S+)'{{(file is null ? "" : $", file = \"{file}\"")}} }
            {{keys}}
            [constraints]
            strong = "stress <= {{limit}}"
            """);
    }
}
