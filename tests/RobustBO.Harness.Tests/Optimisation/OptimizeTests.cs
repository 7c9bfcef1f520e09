using System.Diagnostics;
using System.Globalization;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Tests.Execution.Simulators;

namespace RobustBO.Harness.Tests.Optimisation;

[Platform("Linux", Reason = "The simulators are shell scripts.")]
public class OptimizeTests : LiveFixture
{
    private const string TwoOutputs = "[model]\ncommand = [\"sh\", \"simulator.sh\"]\noutputs = [\"mass\", \"excess\"]";

    private string[] Calls => File.Exists(Folder.PathOf("calls.log")) ? File.ReadAllLines(Folder.PathOf("calls.log")) : [];

    [Test]
    public void It_ends_with_the_answer_in_the_users_names_and_resumes_without_evaluating()
    {
        WriteProblem(Margin.Command);
        Margin.WriteSimulator(Folder);

        var answer = CommandLine.Output(Optimize(Run, "--jobs", "1"));
        var calls = Calls;

        Assert.That(answer, Does.Contain("x = 0.9").And.Contain("yes: it reaches a reliability of 0.9"));
        Assert.That(CommandLine.Output(Optimize(Run)), Is.EqualTo(answer).And.EqualTo(CommandLine.Output("recommend", Run)));
        Assert.That(Calls, Is.EqualTo(calls));
    }

    [Test]
    public void Every_variant_gets_past_a_simulator_that_hangs_crashes_and_prints_rubbish(
        [Values("REF", "SMCS", "MMCU", "MMCS", "auto")] string variant)
    {
        // Each fault covers one of the six strata of the initial design.
        WriteProblem("{ command = [\"sh\", \"simulator.sh\"], timeout = 1 }");
        Folder.Write(
            "margin.toml", File.ReadAllText(ProblemPath).Replace("max = 2", "max = 3").Replace("budget = 6", "budget = 14"));
        Margin.WriteSimulator(Folder, """
            if (x > 2.5) system("sleep 60"); else if (x > 2) exit 3; else if (x > 1.5) print "garbled"; else print u - x
            """);

        CommandLine.Output(Optimize(Run, "--variant", variant, "--jobs", "1"));

        Assert.That(Export(Run), Does.Contain("timed out").And.Contain("exited with code 3").And.Contain("garbled"));
        Assert.That((double)Recommend(Run)["design"]!["x"]!, Is.EqualTo(0.9).Within(0.1));
    }

    [Test]
    public void A_simulator_that_never_works_gives_exit_code_1_and_its_standard_error()
    {
        WriteProblem(Margin.Command);
        Folder.Write("simulator.sh", "echo no licence >&2; exit 1");

        var result = CommandLine.Run(Optimize(Run));

        Assert.That(result.ExitCode, Is.EqualTo(1));
        Assert.That(result.Error, Does.Contain("no licence"));
        Assert.That(result.Output, Is.Empty);
        Assert.That(CommandLine.Run("recommend", Run).Output, Does.Contain("undecided: "));
    }

    [TestCase("REF", "1")]
    [TestCase("MMCS", "3")]
    public void A_model_is_called_once_at_a_point_and_all_its_outputs_are_kept(string variant, string jobs)
    {
        WriteProblem("\"excess\"", "\"mass\"", TwoOutputs);
        Margin.WriteSimulator(Folder, "print x + u / 10, u - x");

        CommandLine.Output(Optimize(Run, "--variant", variant, "--jobs", jobs));

        Assert.That(Calls, Is.Unique);
        Assert.That(Rows(Export(Run)), Has.Length.EqualTo(2 * Calls.Length));
    }

    [Test]
    public void Three_jobs_run_three_simulators_at_once_after_the_initial_design_too()
    {
        // A call returns only when two others of its batch of three have started.
        WriteProblem("{ command = [\"sh\", \"meet.sh\"], timeout = 20 }");
        Margin.WriteSimulator(Folder);
        Folder.Write("meet.sh", """
            sh simulator.sh; n=1; until mkdir ticket$n; do n=$((n + 1)); done
            until [ -d ticket$(((n + 2) / 3 * 3)) ]; do sleep 0.02; done
            """);

        CommandLine.Output(Optimize(Run, "--variant", "MMCS", "--jobs", "3"));

        Assert.That(Calls, Has.Length.EqualTo(12).And.Unique);
        Assert.That((int)Recommend(Run)["failed"]!, Is.Zero);
    }

    [Test]
    public void Kills_change_nothing_and_repeat_no_recorded_evaluation()
    {
        WriteProblem(Margin.Command);
        Margin.WriteSimulator(Folder);
        var whole = CommandLine.Output(Optimize(Folder.PathOf("whole"), "--jobs", "1"));
        var needed = Calls;
        File.Delete(Folder.PathOf("calls.log"));

        int[] moments = [2, 7, 9];
        foreach (var calls in moments)
        {
            using var process = Start(Optimize(Run, "--jobs", "1"));
            Assert.That(() => Calls.Length, Is.AtLeast(calls).After(60_000, 1));
            process.Kill();
            process.WaitForExit();
        }

        File.AppendAllText(Path.Combine(Run, Optimization.JournalName), "0123456789abcdef [{\"function\":\"lo");

        Assert.That(CommandLine.Output(Optimize(Run, "--jobs", "1")), Is.EqualTo(whole));
        Assert.That(Export(Run), Is.EqualTo(Export(Folder.PathOf("whole"))));
        Assert.That(Calls, Has.Length.AtMost(needed.Length + moments.Length), "A kill may cost only the call in flight.");
    }

    [Test]
    public void A_second_writer_is_refused_and_a_signal_leaves_no_simulator_running()
    {
        WriteProblem(Margin.Command);
        Folder.Write("simulator.sh", "sleep 60 & echo $! >> calls.log; wait");
        using var process = Start(Optimize(Run, "--jobs", "2"));
        Assert.That(() => Calls, Has.Length.EqualTo(2).After(60_000, 10));

        var second = CommandLine.Run("ask", Run);

        // A test run in the background ignores SIGINT, and so would its children. SIGTERM takes the same path.
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).Dispose();
        process.WaitForExit();

        Assert.That(second.Error, Does.Contain("another robustbo is writing"));
        Assert.That(process.ExitCode, Is.EqualTo(130));
        Assert.That(() => Calls.Count(Margin.IsAlive), Is.Zero.After(5000, 20));
        Assert.That(Export(Run), Does.Not.Contain("load"));
    }

    [Test]
    public void A_higher_budget_goes_on_and_is_remembered()
    {
        WriteProblem("\"u - x\"");
        CommandLine.Output(Optimize(Run, "--variant", "MMCS", "--budget", "2"));
        CommandLine.Output(Optimize(Run, "--budget", "4"));
        CommandLine.Output(Optimize(Run));
        CommandLine.Output(Optimize(Folder.PathOf("direct"), "--variant", "MMCS", "--budget", "4"));

        Assert.That(Export(Run), Is.EqualTo(Export(Folder.PathOf("direct"))));
        Assert.That((int)Recommend(Run)["spent"]!, Is.EqualTo(4));
    }

    [TestCase("\"u - x\"", "--seed", "2", "has seed 1, not 2")]
    [TestCase("\"u - x\"", "--variant", "ref", "uses MMCS, not REF")]
    [TestCase("\"u - x\"", "--set", "salt=3", "has salt = 0, not 3")]
    [TestCase("\"u - 2*x\"", "--seed", "1", "not the one that this optimisation started with")]
    public void Another_definition_is_never_mixed_in(string load, string flag, string value, string message)
    {
        WriteProblem("\"u - x\"");
        CommandLine.Output(Optimize(Run, "--variant", "MMCS", "--budget", "0"));
        WriteProblem(load);

        Assert.That(CommandLine.Refusal(Optimize(Run, flag, value)), Does.Contain(message));
    }

    [Test]
    public void Earlier_runs_of_a_model_replace_the_initial_design_once()
    {
        WriteProblem("\"excess - 1\"", "\"x\"", TwoOutputs);
        Margin.WriteSimulator(Folder, "print 0, u - x + 1");
        var rows = Enumerable.Range(0, 6)
            .Select(i => string.Create(CultureInfo.InvariantCulture, $"{i / 4.0};{i % 3 / 2.0};{1 + (i % 3 / 2.0) - (i / 4.0)}"));
        var table = Folder.Write("old.csv", string.Join('\n', ["X;U;excess", .. rows, "9;0;1", "2;1;failed"]).Replace('.', ','));

        var first = CommandLine.Run(Optimize(Run, "--import", table, "--variant", "MMCS", "--budget", "2"));
        var second = CommandLine.Run(Optimize(Run, "--import", table));

        Assert.That(
            first.Error, Does.Contain("Imported 14 value(s)").And.Contain("outside the problem's bounds, the first on line 8"));
        Assert.That(second.Error, Does.Contain("Imported 0 value(s)"));
        Assert.That(Export(Run), Does.Contain("load,0.25,0.5,0.25,,").And.Contain("load,2,1,failed,"));
        Assert.That(Calls, Has.Length.EqualTo(2));
    }

    [Test]
    public void An_export_carries_the_evaluations_past_a_damaged_state()
    {
        WriteProblem("\"u - x\"");
        CommandLine.Output(Optimize(Run, "--variant", "MMCS"));
        File.WriteAllText(Path.Combine(Run, Optimization.StateName), "{");

        Assert.That(CommandLine.Refusal(Optimize(Run)), Does.Contain("state.json").And.Contain("--import"));
        CommandLine.Output(Optimize(Folder.PathOf("new"), "--budget", "0", "--import", Folder.Write("saved.csv", Export(Run))));
        Assert.That(Export(Folder.PathOf("new")), Is.EqualTo(Export(Run)));
    }

    private static Process Start(string[] arguments) =>
        Process.Start(new ProcessStartInfo("dotnet", [CommandLine.ProgramPath, .. arguments]) { RedirectStandardError = true })!;
}
