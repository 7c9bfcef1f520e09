using System.Globalization;
using System.Text.Json.Nodes;

namespace RobustBO.Cli.Tests;

internal sealed class AssessCommandTests : AssessFixture
{
    // load − strength is normal with mean −125 and sd 50. So β is 2.5, both are 580 at the design point, and the importances
    // are (40/50)² and −(30/50)².
    private const double Failure = 0.006209665;

    private const string Bare = """
        format = 2
        uncertain.load = { distribution = "normal", mean = 500, sd = 40 }
        uncertain.strength = { distribution = "normal", mean = 625, sd = 30 }
        simulator.fem = { formulas.excess = "load - strength" }
        constraints.holds = "excess <= 0"
        """;

    // β is (200·t − 500)/50.
    private const string Whole = """
        format = 2
        alpha = 0.01
        calls = 24
        objective = "t"
        design.t = { min = 1, max = 8, start = 3.25 }
        uncertain.load = { distribution = "normal", mean = 500, sd = 50 }
        simulator.fem = { formulas.stress = "load / t" }
        constraints.strong = "stress <= 200"
        """;

    [Test]
    public void With_no_design_objective_or_target_there_is_a_probability_and_no_verdict()
    {
        WriteProblem(Bare);
        var answer = Assess();
        var (target, point) = (Target(answer), Target(answer)["design_points"]!.AsArray().Single()!);

        AssertHolds(answer, Failure);
        Assert.That(Ends(answer)[1] - Ends(answer)[0], Is.AtMost(0.2 * (double)target["failure_probability"]!));
        Assert.That((string?)answer["stopped"], Is.EqualTo("converged"));
        Assert.That((int)answer["budget"]!, Is.EqualTo(100));
        Assert.That(
            new[] { answer["alpha"], answer["verdict"], answer["objective"], target["alpha"], target["beta"] }, Is.All.Null);
        Assert.That(new[] { (double)target["achieved_beta"]!, (double)point["beta"]! }, Is.All.EqualTo(2.5).Within(0.05));
        Assert.That(point["u"]!.AsObject().Select(input => (double)input.Value!), Is.EqualTo([580.0, 580]).Within(3));
        Assert.That(
            point["importance"]!.AsObject().Select(input => (double)input.Value!), Is.EqualTo([0.64, -0.36]).Within(0.03));
        Assert.That((double)point["share"]!, Is.EqualTo(1).Within(1e-9));
        Assert.That(
            CommandLine.Output("recommend", Out),
            Does.Contain("fails with probability 0.006").And.Contain("fails at").And.Not.Match("allowed|objective|feasible"));

        var page = File.ReadAllText(CommandLine.Output("report", Out).Trim());
        Assert.That(page, Does.Match("(?s)Reliability assessment.*Finding.*Estimate against calls.*Design points.*Drivers"));
        Assert.That(page, Does.Not.Match("demanded|objective"));
        Assert.That(File.ReadAllText(Path.Combine(Out, "report/tables/design-points.csv")), Does.Contain(",strength,"));
    }

    [TestCase(null, "yes", 0.001349898)]
    [TestCase("3", "no", 0.02275013)]
    public void The_design_is_the_one_given_or_else_the_start(string? x, string verdict, double truth)
    {
        WriteProblem(Whole);
        var answer = Assess(x is null ? [] : ["--x", x]);

        Assert.That(((string?)answer["verdict"], (string?)answer["stopped"]), Is.EqualTo((verdict, "converged")));
        Assert.That((double)answer["objective"]!, Is.EqualTo(x is null ? 3.25 : 3).Within(1e-9));
        AssertHolds(answer, truth);
    }

    [Test]
    public void A_folder_resumes_with_another_cap_or_precision_but_not_another_design()
    {
        WriteProblem(Whole.Edit("load / t", "load / t + 6*sin(load/20)"));
        var first = Assess("--calls", "3");
        Assert.That(((string?)first["stopped"], (int)first["spent"]!), Is.EqualTo(("budget", 3)));

        var settled = Assess("--calls", "40");
        Assert.That(Assess().ToJsonString(), Is.EqualTo(settled.ToJsonString()));
        static double Width(JsonNode answer) =>
            (Ends(answer)[1] - Ends(answer)[0]) / (double)Target(answer)["failure_probability"]!;
        var tenth = Width(settled) / 10;
        var precise = Assess("--precision", tenth.ToString(CultureInfo.InvariantCulture));
        Assert.That((int)precise["spent"]!, Is.GreaterThan((int)settled["spent"]!));
        Assert.That(Width(precise), Is.AtMost(tenth));
        Assert.That(Json("recommend", Out).ToJsonString(), Is.EqualTo(precise.ToJsonString()));

        Assert.That(CommandLine.Refusal(Command("--x", "4")), Does.Contain("another design, 3.25"));
        Assert.That(CommandLine.Refusal("optimize", ProblemPath, "--out", Out), Does.Contain("holds an assessment"));
        Assert.That(CommandLine.Refusal("tradeoff", Out), Does.Contain("no trade-off"));
    }

    [Test]
    public void Ask_and_tell_make_the_calls_of_a_run_and_their_table_imports()
    {
        WriteProblem(Bare);
        var (driven, told) = (Assess(), Folder.PathOf("told"));
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        string Filled(string row) =>
            FormattableString.Invariant($"{row}{Number(row.Split(',')[2]) - Number(row.Split(',')[3])}");

        string[] ask = ["ask", told, "--problem", ProblemPath, "--assess"];
        while (CommandLine.Output(ask).TrimEnd().Split('\n') is [var head, _, ..] rows)
            CommandLine.Output("tell", told, Folder.Write("told.csv", string.Join('\n', [head, .. rows[1..].Select(Filled)])));
        Assert.That(Json("recommend", told).ToJsonString(), Is.EqualTo(driven.ToJsonString()));

        var table = Folder.Write("calls.csv", CommandLine.Output("export", told, "calls"));
        var imported = Json("assess", ProblemPath, "--out", Folder.PathOf("again"), "--import", table, "--calls", "0");
        Assert.That((int)imported["evaluations"]!, Is.EqualTo((int)driven["evaluations"]!));
        AssertHolds(imported, Failure);
        Assert.That(
            CommandLine.Output("export", Folder.PathOf("again"), "evaluations"),
            Does.Contain("\nholds,").And.Not.Contain("objective"));
    }

    [Test]
    public void An_optimisation_has_the_same_keys_and_gives_its_calls()
    {
        WriteProblem(Whole.Edit("calls = 24", "calls = 12"));
        var optimised = Json("optimize", ProblemPath, "--out", Folder.PathOf("best"), "--jobs", "1");
        var answer = Assess("--x", "3", "--import", Folder.PathOf("best"));

        Assert.That(
            answer.AsObject().Select(key => key.Key), Is.EqualTo(optimised.AsObject().Select(key => key.Key)));
        Assert.That(
            (double)Target(optimised)["design_points"]![0]!["u"]!["load"]!,
            Is.EqualTo(200 * (double)optimised["x"]![0]!).Within(2));
        Assert.That((int)answer["evaluations"]! - (int)answer["spent"]!, Is.EqualTo((int)optimised["evaluations"]!));
        AssertHolds(answer, 0.02275013);
        Assert.That(
            CommandLine.Refusal("assess", ProblemPath, "--out", Folder.PathOf("best")), Does.Contain("holds an optimisation"));
    }

    [TestCase("alpha = 0.01\n", "'alpha' is missing")]
    [TestCase("objective = \"t\"\n", "'objective' is missing")]
    public void Only_an_assessment_takes_a_file_that_leaves_something_out(string line, string cause)
    {
        WriteProblem(Whole.Edit(line, ""));
        string[][] commands =
        [
            ["optimize", ProblemPath, "--out", Out], ["run", "--problem", ProblemPath, "--out", Out],
            ["problem", "solve", ProblemPath],
        ];

        Assert.That(commands.Select(CommandLine.Refusal), Has.All.Contain(cause).And.All.Contain("robustbo assess"));
        Assert.That(Out, Does.Not.Exist);
        AssertHolds(Assess(), 0.001349898);
    }

    [Test]
    public void Such_a_file_is_checked_shown_and_measured_with_no_target()
    {
        WriteProblem(Bare);
        var measured = Json("problem", "eval", ProblemPath, "--samples", "65536");

        Assert.That((double)Target(measured)["failure_probability"]!, Is.EqualTo(Failure).Within(5).Percent);
        Assert.That(
            new[] { measured["alpha"], measured["verdict"], measured["objective"], Target(measured)["alpha"] }, Is.All.Null);
        Assert.That(CommandLine.Output("problem", "show", ProblemPath), Does.Match("calls +100").And.Not.Match("alpha|minimize"));
        Assert.That(
            CommandLine.Output("problem", "check", ProblemPath), Does.Contain("can be assessed").And.Contain("No warnings"));
    }

    [TestCase(", start = 3.25", "", "", "'t' has no value")]
    [TestCase("alpha = 0.01", "constraints.own = { formula = \"load <= 900\", beta = 3 }", "", "'alpha' is missing")]
    [TestCase("load / t\"", "500 / t\", inputs = [\"t\"]", "", "no constraint depends on an uncertain input")]
    [TestCase("24", "24", "--x=9", "outside its bounds")]
    [TestCase("24", "24", "--precision=0", "must be above 0")]
    [TestCase("24", "24", "--set=assesses=false", "unknown variant key")]
    public void Bad_input_is_refused_and_leaves_no_folder(string part, string replacement, string flag, string cause)
    {
        WriteProblem(Whole.Edit(part, replacement));
        Assert.That(CommandLine.Refusal(Command(flag is "" ? [] : [flag])), Does.Contain(cause));
        Assert.That(Out, Does.Not.Exist);
    }

    [TestCase("--x=3", "for an assessment")]
    [TestCase("--precision=0.1", "for an assessment")]
    [TestCase("--set=assesses=true", "unknown variant key")]
    public void An_optimisation_refuses_the_flags_of_an_assessment(string flag, string cause)
    {
        WriteProblem(Whole);
        Assert.That(CommandLine.Refusal("ask", Out, "--problem", ProblemPath, flag), Does.Contain(cause));
    }

    // The sample has spent its first cap of 4 calls at t = 3.25, where β is 3.
    [Test]
    public void A_stored_assessment_opens_and_continues()
    {
        var sample = Repository.Path("tests/samples/assessment-v2");
        foreach (var file in Directory.GetFiles(sample, "*", SearchOption.AllDirectories))
            Folder.Write(Path.GetRelativePath(sample, file), File.ReadAllText(file));
        var stored = CommandLine.Output("export", Out, "calls");
        Assert.That(stored.TrimEnd().Split('\n'), Has.Length.EqualTo(1 + 4));

        var answer = Assess("--calls", "30");
        Assert.That(((string?)answer["verdict"], (double)answer["x"]![0]!), Is.EqualTo(("yes", 3.25)));
        AssertHolds(answer, 0.001349898);
        Assert.That(CommandLine.Output("export", Out, "calls"), Does.StartWith(stored));
    }
}
