using System.Text.Json.Nodes;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Optimisation;

/// <summary>The keys <c>cost</c> and <c>tolerance</c>. A call of the rig costs 0.1, and its default cap is 20 calls.</summary>
internal sealed class StopRuleTests : CallsFixture
{
    [TestCase("0.3", 3)]
    [TestCase("0.85", 8)]
    public void A_cap_on_cost_counts_the_initial_design(string cost, int calls)
    {
        Write("tolerance = 0");
        foreach (var variant in new[] { "auto", "REF" })
        {
            var answer = Solve(Folder.PathOf(variant), "--variant", variant, "--cost", cost);

            Assert.That(((int)answer["calls"]!["rig"]!, (string?)answer["stopped"]), Is.EqualTo((calls, "budget")), variant);
            Assert.That((double)answer["cost"]!, Is.EqualTo(0.1 * calls).Within(1e-12));
        }

        Assert.That(
            CommandLine.Output("recommend", Folder.PathOf("REF")),
            Does.Contain("a higher --cost continues it").And.Contain($"{calls} (rig {calls}), at a cost of 0.{calls} of {cost}"));
    }

    [Test]
    public void A_cap_on_cost_holds_beside_a_budget_for_every_algorithm_and_simulators_of_unlike_costs()
    {
        var flags = new StudyFlags
        {
            Problems = ["two-solvers"],
            Variants = ["auto", "MMCS", "random"],
            Budget = 40,
            Rules = new StopRules(Cost: 47),
        };
        var problem = StudyFile.Load(null, flags, ProblemRegistry.Nearest()).Problems.Single();
        foreach (var algorithm in problem.Arms.Select(arm => arm.Algorithm))
        {
            var trace = new SingleRun(problem.Definition, algorithm, seed: 1, sample: null).Execute();

            Assert.That(trace.Run.Status, Is.EqualTo(Status.Ok), trace.Run.Error);
            Assert.That(trace.Calls.Sum(call => call.Simulator == "structure" ? 10 : 1), Is.InRange(38, 47), algorithm.Name);
        }
    }

    [TestCase("", "", "--cost 5", 50)]
    [TestCase("cost = 5", "", "", 50)]
    [TestCase("cost = 5", "", "--cost 7", 70)]
    [TestCase("", "--cost 9", "--cost 7", 70)]
    [TestCase("", "--cost 9", "", 90)]
    [TestCase("", "--calls 20", "--cost 5", 20)]
    [TestCase("", "--cost 5", "--calls 30", 30)]
    [TestCase("calls = 20", "", "--cost 5", 20)]
    public void Cost_lifts_the_default_cap_and_no_other(string keys, string first, string then, int cap)
    {
        Write(keys);
        Ask(first);
        Ask(then);

        using var run = Optimization.Read(Run);
        Assert.That(run.Problem.Calls, Is.EqualTo(cap));
    }

    [Test]
    public void A_flag_holds_until_another_comes_or_the_files_own_value_changes()
    {
        StopRules After(string keys, string flags)
        {
            Write(keys);
            Ask(flags);
            using var run = Optimization.Read(Run);
            return StopRules.Of(run.Problem);
        }

        Assert.That(After("tolerance = 0.05", "--tolerance 0 --cost 3"), Is.EqualTo(new StopRules(0, 3)));
        Assert.That(After("tolerance = 0.05", ""), Is.EqualTo(new StopRules(0, 3)));
        Assert.That(After("tolerance = 0.02", ""), Is.EqualTo(new StopRules(0.02, 3)));
        Assert.That(After("cost = 4", ""), Is.EqualTo(new StopRules(null, 4)));
        Assert.That(After("", ""), Is.EqualTo(StopRules.None));
    }

    [Test]
    public void A_run_that_its_cost_ended_goes_on_under_a_higher_one_and_keeps_its_calls_under_a_lower()
    {
        Write("initial = 4");
        string[] variant = ["--variant", "REF"];
        Solve(Run, [.. variant, "--cost", "0.6"]);
        Solve(Run, "--cost", "0.9");
        Solve(Folder.PathOf("whole"), [.. variant, "--cost", "0.9"]);

        Assert.That(Calls(Run), Is.EqualTo(Calls(Folder.PathOf("whole"))));
        Assert.That((int)Solve(Run, "--cost", "0.2")["spent"]!, Is.EqualTo(9));
    }

    // It was begun under the policy of the second release, with a cap of 8 calls.
    [Test]
    public void A_released_folder_of_auto_goes_on_with_all_its_calls_until_it_converges()
    {
        CopySample("measured-v2", to: ".");
        var before = Rows(Calls(Run));

        var answer = JsonNode.Parse(CommandLine.Output(
            "optimize", Folder.PathOf("measured.toml"), "--out", Run, "--calls", "200", "--jobs", "1", "--format", "json"))!;

        Assert.That(Rows(Calls(Run)).Take(before.Length), Is.EqualTo(before).And.Not.Empty);
        Assert.That(((string?)answer["verdict"], (string?)answer["stopped"]), Is.EqualTo(("yes", "converged")));
        Assert.That((int)answer["spent"]!, Is.EqualTo(Rows(Calls(Run)).Length).And.InRange(before.Length + 1, 30));
    }

    [Test]
    public void A_run_that_stops_early_keeps_its_answer_to_the_end_of_a_studys_curve()
    {
        Write("optimum = { x = [0.9], objective = 0.9 }");
        CommandLine.Output("run", "--problem", ProblemPath, "--variant", "auto", "--seeds", "1", "--calls", "400", "--out", Run);

        var problem = TraceMetrics.Read(StudyFolder.Open(Run)).Problems.Single();
        var run = problem.Variants.Single().Runs.Single();
        Assert.That((problem.Facts.Budget, run.Grades!.IsTrueYes()), Is.EqualTo((400, true)));
        Assert.That(run.Grades.Calls, Is.LessThan(40));
        Assert.That(run.Grades.CallsToGradedTarget, Is.AtMost(run.Grades.Calls));
        Assert.That(run.After(400).Loss, Is.EqualTo(run.Loss).And.LessThan(0.01));
        Assert.That(problem.Area(run), Is.EqualTo(Math.Log10(problem.Scale.Clamp(run.Final().Loss))).Within(0.2));
        CommandLine.Output("report", Run);
    }

    [Test]
    public void An_assessment_keeps_to_the_cost()
    {
        Write("");
        var answer = JsonNode.Parse(CommandLine.Output(
            "assess", ProblemPath, "--out", Run, "--x", "0.9", "--cost", "0.3", "--format", "json"))!;

        Assert.That(((int)answer["spent"]!, (string?)answer["stopped"]), Is.EqualTo((3, "budget")));
    }

    [Test]
    [Platform("Linux", Reason = "The simulator is a shell script.")]
    public void Retries_are_paid_for()
    {
        WriteRig(Program + "\ncost = 2\nretries = 9");
        WriteProgram("[ $(wc -l < calls.log) -gt 2 ] && exit 1");

        CommandLine.Run(Optimize(Run, "--jobs", "1", "--cost", "15"));

        Assert.That(Made, Has.Length.EqualTo(7));
    }

    [Test]
    public void A_method_that_ignores_the_tolerance_says_so()
    {
        const string Warning = "tolerance = 0.01 has no effect on REF";
        Write("");
        List<string> warnings = [];
        var study = Folder.Write("study.toml", "problems = [\"margin.toml\", \"analytic-2d\"]\nproblem.margin.tolerance = 0.01");
        StudyFile.Load(study, new StudyFlags { Variants = ["auto", "REF"] }, ProblemRegistry.Nearest(), warnings.Add);

        Assert.That(warnings, Has.Count.EqualTo(1).And.All.StartsWith(Warning));
        Assert.That(Ask("--variant REF --tolerance 0.01"), Does.Contain(Warning));
        Assert.That(
            new Benchmark { Tolerance = 0.01 }.AddProblem(ProblemPath).AddVariant(Variant.Ref).Warnings.Single(),
            Does.StartWith(Warning));
    }

    [TestCase("tolerance = 2", "", "margin.toml:2.*share from 0 to below 1.*0.01 for 1%")]
    [TestCase("", "--tolerance -0.1", "--tolerance.*share")]
    [TestCase("", "--tolerance 1%", "--tolerance.*not a number")]
    [TestCase("cost = 0", "", "margin.toml:2.*above 0")]
    [TestCase("", "--set tolerance=0.01", "Use --tolerance")]
    public void A_bad_value_is_refused_with_its_place(string keys, string flags, string message)
    {
        Write(keys);
        Assert.That(CommandLine.Refusal(Optimize(Run, Words(flags))), Does.Match($"(?s){message}"));
    }

    [Test]
    public void A_study_stores_the_keys_and_does_not_mix_runs_under_others()
    {
        Write("");
        string[] command = ["run", "--problem", ProblemPath, "--variant", "random", "--seeds", "1", "--out", Run, "--cost", "3"];
        CommandLine.Output([.. command, "--tolerance", "0.01"]);

        var stored = StudyManifest.FromJson(File.ReadAllText(Path.Combine(Run, "study.json")), "");
        var restored = Manifests.ToStudy(stored, "").Problems.Single().Definition;
        Assert.That((restored.Problem.Calls, StopRules.Of(restored.Problem)), Is.EqualTo((30, new StopRules(0.01, 3))));
        Assert.That(Fingerprint.Of(restored), Is.EqualTo(stored.Problems.Single().Fingerprint));
        Assert.That(CommandLine.Refusal(command), Does.Contain("with tolerance = 0.01 and cost = 3, and this has cost = 3"));
    }

    [TestCase(0.004, 0.05, "objective 1, reliability 0.95; up to 0.4% may still be gained", null)]
    [TestCase(0.12, 0.2, "0.8, which misses the target; up to 12% may still be gained", "up to 12% better may still exist")]
    [TestCase(double.PositiveInfinity, 0.05, "0.95; much may still be gained", "may be far from the best")]
    [TestCase(null, 0.05, "reliability 0.95", null)]
    public void Progress_and_the_answer_say_what_may_be_gained(double? gap, double failure, string progress, string? remark)
    {
        Write("");
        var best = new Recommendation
        {
            X = [1],
            Objective = 1,
            Reliability = 1 - failure,
            Feasible = false,
            OptimalityGap = gap,
        };

        Assert.That(RunWording.Optimising(ProblemFile.Load(ProblemPath).Problem, best), Does.EndWith(progress));
        Assert.That(RunWording.Gap(best), remark is null ? Is.Null : Does.Contain(remark));
    }

    private static string[] Words(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private void Write(string keys)
    {
        WriteRig(StandIn + "\ncost = 0.1");
        File.WriteAllText(ProblemPath, File.ReadAllText(ProblemPath).Replace("alpha = 0.1\ncalls = 14", $"{keys}\nalpha = 0.1"));
    }

    private string Ask(string flags)
    {
        var asked = CommandLine.Run(["ask", Run, "--problem", ProblemPath, .. Words(flags)]);
        Assert.That(asked.ExitCode, Is.Zero, asked.Error);
        return asked.Error;
    }
}
