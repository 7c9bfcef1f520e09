using System.Text.Json.Nodes;

namespace RobustBO.Cli.Tests;

/// <summary>Problems on which an optimisation easily says the wrong thing, or does not know when to stop.</summary>
internal sealed class OptimizeHardCaseTests : AssessFixture
{
    private const string FixedDesign = "objective = \"dummy\"\ndesign.dummy = { min = 1, max = 1 }\n";

    private const string Beam = """
        format = 2
        beta = 3
        calls = 200
        objective = "w*t"
        design = { w = { min = 10, max = 60, start = 40 }, t = { min = 10, max = 120, start = 100 } }
        uncertain.load = { distribution = "gumbel", mean = 5000, cov = 0.2 }
        uncertain.E = { distribution = "normal", mean = 210000, cov = 0.04 }
        uncertain.fy = { distribution = "lognormal", mean = 355, cov = 0.07 }
        constraints = { strong = "stress <= fy", stiff = "sag <= 8" }
        [simulator.fem]
        inputs = ["w", "t", "load", "E"]
        formulas.stress = "6*load*1000/(w*t^2) + 0.3*6*load*1000/(t*w^2)"
        formulas.sag = "4*load*1000^3/(E*w*t^3)"
        """;

    [TestCase("0.001", "0.9", "2.3", "30")]
    [TestCase("1e-5", "0.7", "3.7", "60")]
    public void A_crash_in_the_tail_of_a_correlated_input_is_never_a_yes(string alpha, string rho, string edge, string calls)
    {
        var answer = Optimize(HardProblems.CrashInTail(alpha, rho, edge), "--calls", calls, "--seed", "2");

        Assert.That(Verdict(answer), Is.AnyOf("no", "undecided"));
        Assert.That((int)answer["failed"]!, Is.Positive);
    }

    // P(u < 1 − x) is 0.01 at x = 3.326.
    [Test]
    public void The_objective_must_have_a_value_as_often_as_the_constraints_must_hold()
    {
        var answer = Optimize(HardProblems.UndefinedObjective);

        Assert.That(Verdict(answer), Is.EqualTo("yes"));
        Assert.That((double)answer["design"]!["x"]!, Is.InRange(3.326, 3.4));
    }

    // Student's law puts 0.01 below 289.7 − 2.821 × 12.54 × √1.1 = 252.6.
    [Test]
    public void The_error_of_a_law_fitted_to_ten_values_is_in_the_design()
    {
        Folder.Write("coupons.csv", HardProblems.Yields);
        var answer = Optimize(HardProblems.Coupons(""));

        Assert.That(Verdict(answer), Is.EqualTo("yes"));
        Assert.That((double)answer["design"]!["area"]!, Is.InRange(1000 / 252.61, 1.01 * 1000 / 252.6));
    }

    [TestCase("1")]
    [TestCase("4")]
    public void An_easy_yes_still_has_an_interval_that_holds_the_truth(string seed)
    {
        var answer = Optimize(FixedDesign + HardProblems.FourBranch, "--calls", "100", "--seed", seed);

        Assert.That(Verdict(answer), Is.EqualTo("yes"));
        AssertHolds(answer, 0.004457);
    }

    [Test]
    public void A_design_just_within_its_target_is_never_a_no()
    {
        var answer = Optimize(FixedDesign + HardProblems.Oscillator);

        Assert.That(Verdict(answer), Is.AnyOf("yes", "undecided"));
        AssertHolds(answer, 0.028596);
    }

    [Test]
    public void A_rule_that_no_design_keeps_is_named_before_any_call()
    {
        var answer = Optimize("""
            format = 2
            alpha = 0.01
            objective = "w"
            design.w = { min = 0.1, max = 1 }
            uncertain.load = { distribution = "normal", mean = 50, sd = 10 }
            simulator.fem.formulas.stress = "load/w"
            constraints = { strong = "stress <= 200", wide = "w >= 2" }
            """);

        Assert.That((Verdict(answer), (int)answer["spent"]!), Is.EqualTo(("no", 0)));
        Assert.That((string?)answer["evidence"], Does.Contain("wide"));
        Assert.That(CommandLine.Output("recommend", Out), Does.Contain("no: the known rules allow no design"));
        CommandLine.Output("report", Out);
        Assert.That(File.ReadAllText(Path.Combine(Out, "report", "index.html")), Does.Contain("No: the evidence is"));
    }

    [Test]
    public void One_call_settles_a_simulator_whose_inputs_are_all_fixed()
    {
        var answer = Optimize("""
            format = 2
            alpha = 0.01
            objective = "w"
            design.w = { min = 5, max = 5 }
            uncertain.load = { distribution = "normal", mean = 500, sd = 100 }
            simulator.fem = { inputs = ["w"], formulas.unit_stress = "1/w" }
            constraints.strong = "unit_stress*load <= 200"
            """);

        Assert.That((Verdict(answer), (int)answer["spent"]!), Is.EqualTo(("yes", 1)));
    }

    // The least stress of the six designs is 93.75.
    [TestCase(200, "yes")]
    [TestCase(90, "no")]
    public void A_catalogue_with_nothing_uncertain_is_settled(int limit, string verdict)
    {
        var answer = Optimize($$"""
            format = 2
            objective = "t + ribs"
            design = { t = { values = [3, 5, 8] }, ribs = { values = [1, 2] } }
            simulator.fem.formulas.stress = "1500 / (t * ribs)"
            constraints.strong = "stress <= {{limit}}"
            """);

        Assert.That(Verdict(answer), Is.EqualTo(verdict));
        Assert.That(answer["x"]!.ToJsonString(), Is.EqualTo(verdict == "yes" ? "[5,2]" : "[8,2]"));
        Assert.That((string?)answer["stopped"], Is.AnyOf("converged", "exhausted"));
        Assert.That((int)answer["spent"]!, Is.AtMost(6));
    }

    [Test]
    public void A_catalogue_whose_uncertainty_lies_outside_the_simulator_is_settled()
    {
        var answer = Optimize("""
            format = 2
            alpha = 0.01
            objective = "t"
            design.t = { values = [3, 5, 8] }
            uncertain.strength = { distribution = "normal", mean = 250, sd = 12.5 }
            simulator.fem = { inputs = ["t"], formulas.stress = "1000 / t" }
            constraints.strong = "stress <= strength"
            """);

        Assert.That((Verdict(answer), (double)answer["design"]!["t"]!), Is.EqualTo(("yes", 5.0)));
        Assert.That((string?)answer["stopped"], Is.AnyOf("converged", "exhausted"));
    }

    [Test]
    public void An_easy_problem_stops_by_itself_says_so_again_and_goes_on_under_a_lower_tolerance()
    {
        var answer = Optimize(Beam);
        var spent = (int)answer["spent"]!;

        Assert.That((Verdict(answer), (string?)answer["stopped"]), Is.EqualTo(("yes", "converged")));
        Assert.That(spent, Is.AtMost(30));
        Assert.That((double)answer["optimality_gap"]!, Is.InRange(0, 0.002));
        Assert.That((double)Target(answer)["achieved_beta"]!, Is.InRange(3, 3.05));
        Assert.That(Target(answer)["design_points"]!.AsArray(), Is.Not.Empty);

        Assert.That(
            CommandLine.Output("optimize", ProblemPath, "--out", Out),
            Does.Contain("converged to within the tolerance; a lower --tolerance continues it").And.Contain($"{spent} of 200"));
        Assert.That(CommandLine.Run("ask", Out).Error, Does.Contain("is over: it has converged"));

        var later = Optimize(Beam, "--tolerance", "0", "--calls", $"{spent + 2}");
        Assert.That(((int)later["spent"]!, (string?)later["stopped"]), Is.EqualTo((spent + 2, "budget")));
    }

    private static string? Verdict(JsonNode answer) => (string?)answer["verdict"];

    private JsonNode Optimize(string problem, params string[] more)
    {
        WriteProblem(problem);
        return Json(["optimize", ProblemPath, "--out", Out, "--jobs", "1", .. more]);
    }
}
