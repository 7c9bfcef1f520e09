using System.Text.Json.Nodes;

namespace RobustBO.Cli.Tests;

/// <summary>Designs on which a verdict, an interval or a driver is easily wrong.</summary>
internal sealed class AssessHardCaseTests : AssessFixture
{
    [TestCase("0.001", "0.9", "2.3", "5.5", "30")]
    [TestCase("1e-5", "0.7", "3.7", "7", "60")]
    public void A_crash_in_the_tail_of_a_correlated_input_is_never_a_yes(
        string alpha, string rho, string edge, string x, string calls)
    {
        WriteProblem(HardProblems.CrashInTail(alpha, rho, edge));
        var answer = Assess("--x", x, "--calls", calls, "--seed", "2");

        Assert.That((string?)answer["verdict"], Is.AnyOf("no", "undecided"));
        Assert.That((int)answer["failed"]!, Is.Positive);
    }

    [TestCase("0", "no", 0.8426946)]
    [TestCase("4.5", "yes", 0.0002326291)]
    public void An_objective_with_no_value_fails_as_it_does_in_eval(string x, string verdict, double truth)
    {
        WriteProblem(HardProblems.UndefinedObjective);
        var (answer, measured) = (Assess("--x", x), Json("problem", "eval", ProblemPath, "--x", x, "--samples", "65536"));

        Assert.That(new[] { (string?)answer["verdict"], (string?)measured["verdict"] }, Is.All.EqualTo(verdict));
        AssertHolds(answer, truth);
    }

    // Its α is so far above the truth that few calls settle the verdict.
    [TestCase("1")]
    [TestCase("4")]
    public void An_easy_yes_still_has_an_interval_that_holds_the_truth(string seed)
    {
        WriteProblem(HardProblems.FourBranch);
        var answer = Assess("--seed", seed);

        Assert.That((string?)answer["verdict"], Is.EqualTo("yes"));
        AssertHolds(answer, 0.004457);
    }

    [Test]
    public void A_design_just_within_its_target_is_never_a_no()
    {
        WriteProblem(HardProblems.Oscillator);
        var answer = Assess();

        Assert.That((string?)answer["verdict"], Is.AnyOf("yes", "undecided"));
        AssertHolds(answer, 0.028596);
    }

    // The ten values have mean 289.7 and sd 12.54, and the stress lies 2.497 sd below. Student's law with 9 degrees of freedom,
    // widened by √1.1, puts 0.0206 there, and the normal law of greatest likelihood, with sd 11.90, puts 0.00425.
    [TestCase("", "no", 0.020604)]
    [TestCase(", fit = \"exact\"", "yes", 0.0042502)]
    public void The_error_of_a_law_fitted_to_ten_values_is_in_the_verdict(string fit, string verdict, double truth)
    {
        Folder.Write("coupons.csv", HardProblems.Yields);
        WriteProblem(HardProblems.Coupons(fit));
        var answer = Assess("--x", "3.87");

        Assert.That((string?)answer["verdict"], Is.EqualTo(verdict));
        AssertHolds(answer, truth);
    }

    [TestCase(true)]
    [TestCase(false)]
    public void An_idle_input_that_is_correlated_with_the_driver_has_no_share_in_either_order(bool isFirst)
    {
        const string Idle = """uncertain.humidity = { distribution = "normal", mean = 60, sd = 10 }""";
        WriteProblem($$"""
            format = 2
            alpha = 0.01
            {{(isFirst ? Idle : "")}}
            uncertain.load = { distribution = "normal", mean = 500, sd = 50 }
            {{(isFirst ? "" : Idle)}}
            correlations = [{ between = ["humidity", "load"], rho = 0.9 }]
            simulator.fem = { inputs = ["load"], formulas.stress = "load / 3" }
            constraints.strong = "stress <= 200"
            """);
        var target = Target(Assess());
        JsonNode Point(string key) => target["design_points"]![0]![key]!;

        Assert.That(new[] { (double)target["drivers"]!["load"]!, (double)Point("importance")["load"]! }, Is.All.AtLeast(0.99));

        // At 2 sd of the load, the humidity is most likely at 0.9 × 2 of its own.
        Assert.That((double)Point("u")["humidity"]!, Is.EqualTo(78).Within(0.5));
    }
}
