using RobustBO.Harness.Tests.Execution.Simulators;

namespace RobustBO.Harness.Tests.Optimisation;

[Platform("Linux", Reason = "The simulators are shell scripts.")]
public class SecondChanceTests : CallsFixture
{
    [Test]
    public void A_broken_simulator_stops_the_run_and_costs_nothing_once_it_is_mended([Values] bool byEditing)
    {
        WriteRig(Program + "\nretries = 2");
        WriteProgram("[ -f licence ] || { echo no licence >&2; exit 1; }");

        var stopped = CommandLine.Run(Optimize(Run, "--jobs", "1"));
        Assert.That((stopped.ExitCode, Made.Length), Is.EqualTo((1, 10)));
        Assert.That(stopped.Error, Does.Contain("'rig' has crashed 10 times").And.Contain("no licence"));

        File.Delete(Folder.PathOf("calls.log"));
        if (byEditing)
            WriteProgram();
        else
            Folder.Write("licence", "");
        var answer = Solve(Run, "--tolerance", "0");

        Assert.That(((int)answer["failed"]!, (int)answer["spent"]!, Made.Length), Is.EqualTo((0, 14, 14)));
        WriteProgram("true");
        Assert.That(CommandLine.Refusal(Optimize(Run)), Does.Contain("not the one that this optimisation started with"));
    }

    [Test]
    public void Calls_that_timed_out_are_made_again_when_the_timeout_rises()
    {
        WriteRig(Program + "\ntimeout = 1", calls: 5);
        WriteProgram("[ $(wc -l < calls.log) = 5 ] && sleep 60");
        Assert.That((int)Solve(Run)["failed"]!, Is.EqualTo(1));
        WriteRig(Program + "\ntimeout = 0.9\njobs = 2\nretries = 1\nkeep = \"all\"", calls: 5);
        Assert.That((int)Solve(Run)["failed"]!, Is.EqualTo(1));

        WriteRig(Program + "\ntimeout = 30", calls: 5);
        var answer = Solve(Run);

        Assert.That(((int)answer["failed"]!, (int)answer["spent"]!), Is.EqualTo((0, 5)));
        Assert.That(Made[5..], Is.EqualTo(new[] { Made[4] }));
    }

    [Test]
    public void A_folder_of_format_1_takes_a_longer_timeout_but_no_edited_script()
    {
        CopySample("optimization-v1-command", to: ".");
        var before = Rows(Export(Run));
        var (problem, script) = (File.ReadAllText(ProblemPath), File.ReadAllText(Folder.PathOf("simulator.sh")));
        Folder.Write("margin.toml", problem.Replace("timeout = 1", "timeout = 30"));
        Folder.Write("simulator.sh", script + "\n");
        Assert.That(CommandLine.Refusal(Optimize(Run)), Does.Contain("not the one that this optimisation started with"));
        Folder.Write("simulator.sh", script);

        var answer = Solve(Run, "--budget", "3");

        Assert.That(before.Count(row => row[4].Contains("timed out")), Is.EqualTo(2));
        Assert.That(Rows(Export(Run)), Is.SupersetOf(before.Where(row => row[3] != "failed")));
        Assert.That(((int)answer["failed"]!, (int)answer["spent"]!), Is.EqualTo((0, 3)));
        Assert.That(answer["verdict"], Is.Null, "It goes on with the settings that it was stored with.");
        Assert.That(Made, Has.Length.EqualTo(2), "One for the time-out, and one for the higher budget.");
    }

    [TestCase("1")]
    [TestCase("3")]
    public void A_retry_counts_against_the_cap(string jobs)
    {
        WriteRig(Program + "\nretries = 1", calls: 10);
        WriteProgram("{ mkdir first || mkdir second; } 2> /dev/null && exit 1");

        var answer = Solve(Run, "--jobs", jobs);

        Assert.That(((int)answer["failed"]!, (int)answer["calls"]!["rig"]!, Made.Length), Is.EqualTo((0, 10, 10)));
        Assert.That(Rows(Calls(Run)), Has.Length.EqualTo(8));
        Assert.That(Solve(Run).ToJsonString(), Is.EqualTo(answer.ToJsonString()));
    }

    [Test]
    public void A_call_that_keeps_failing_is_retried_no_more_than_it_may_be()
    {
        WriteProblem("{ command = [\"sh\", \"simulator.sh\"], retries = 2 }");
        Folder.Write("margin.toml", "format = 2\n" + File.ReadAllText(ProblemPath).Replace("budget = 6", "budget = 0"));
        Margin.WriteSimulator(Folder, "if (x > 1.67) exit 1; print u - x");

        var answer = Solve(Run);

        Assert.That(Made.CountBy(call => call).Select(call => call.Value), Is.EquivalentTo(new[] { 1, 1, 1, 1, 1, 3 }));
        Assert.That(((int)answer["failed"]!, (int)answer["calls"]!["load"]!), Is.EqualTo((1, 8)));
    }
}
