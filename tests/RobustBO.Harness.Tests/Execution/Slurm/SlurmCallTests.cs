using System.Diagnostics;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Execution.Slurm;
using RobustBO.Harness.Files;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Tests.Execution.Slurm;

/// <summary>Simulator calls as jobs of the real node, which has two cores. Each test needs both.</summary>
[NonParallelizable]
internal sealed class SlurmCallTests : FolderFixture
{
    private string Out => Folder.PathOf("it's 100%j $(touch x)");

    private string[] Optimize =>
        ["optimize", Folder.PathOf("p.toml"), "--out", Out, "--on", "slurm", "--jobs", "3", "--result-delay", "0"];

    /// <summary>The job and the input of each run of the simulator.</summary>
    private string[][] Started => [.. File.ReadLines(Folder.PathOf("started")).Select(line => line.Split(' '))];

    private string[] Receipts => Directory.GetFiles(Out, "clusters", SearchOption.AllDirectories);

    // Calls wait at a gate, so that they are sure to be caught running.
    [SetUp]
    public void WriteProblem()
    {
        SlurmTests.RequireTestCluster();
        Folder.Write("started", "");
        Folder.Write("deck.sh", """
            echo $SLURM_JOB_ID {{x}} >> "$TOP/started"
            until [ -e "$TOP/open" ] || [ -e "$TOP/open-$SLURM_JOB_ID" ] || [ ! -e "$TOP" ]; do sleep 0.1; done
            echo y = {{x}}
            """);
        Folder.Write("p.toml", $$"""
            format = 2
            calls = 5
            initial = 5
            objective = "y"
            design.x = { min = 0, max = 2 }
            uncertain.u = { distribution = "normal", mean = 0, sd = 1 }
            [simulator.sim]
            command = ["sh", "deck.sh"]
            templates = ["deck.sh"]
            environment.TOP = "{{Folder.Root}}"
            outputs.y = { pattern = 'y = (\S+)' }
            """);
    }

    [Test]
    public void A_killed_driver_picks_up_finished_running_and_waiting_jobs()
    {
        var start = new ProcessStartInfo("dotnet", [CommandLine.ProgramPath, .. Optimize]) { RedirectStandardError = true };
        using (var driver = Process.Start(start)!)
        {
            try
            {
                Assert.That(() => Started, Has.Length.EqualTo(2).After(60_000, 100));
                Assert.That(() => Receipts, Has.Length.EqualTo(3).After(9000, 100));
            }
            finally
            {
                driver.Kill();
                driver.WaitForExit();
            }
        }

        // One job ends while nobody watches. All lose their receipts, as if the kill had come just after sbatch.
        Folder.Write($"open-{Started[0][0]}", "");
        Assert.That(() => Started, Has.Length.EqualTo(3).After(60_000, 100));
        Array.ForEach(Receipts, File.Delete);
        Assert.That(CommandLine.Refusal(Optimize[..4]), Does.Contain("3 call(s) went to a cluster"));
        var detached = CommandLine.Run([.. Optimize, "--detach"]).Error.Split('\n');
        Assert.That(detached, Has.One.StartsWith("Submitted").And.One.StartsWith("3 call(s) are on the cluster"));
        Folder.Write("open", "");
        CommandLine.Output(Optimize);

        AssertRecorded(Started);
        Assert.That(Directory.GetDirectories(Out).SelectMany(Directory.GetFileSystemEntries), Is.Empty);
    }

    [Test]
    public async Task A_cancelled_job_is_submitted_again_and_counts_once()
    {
        CommandLine.Output([.. Optimize, "--detach"]);
        Assert.That(() => Started, Has.Length.EqualTo(2).After(60_000, 100));
        await ExternalProgram.Run("scancel", Folder.Root, Started[0][0]);
        Assert.That(() => Started, Has.Length.EqualTo(3).After(60_000, 100));
        Folder.Write("open", "");

        Assert.That(CommandLine.Run(Optimize).Error, Does.Contain("(CANCELLED), and is submitted again"));
        AssertRecorded(Started[1..]);
    }

    [Test]
    public void Jobs_that_keep_dying_stop_the_run_and_leave_their_log()
    {
        var simulator = (CommandEvaluator)ProblemFile.Load(Folder.PathOf("p.toml")).EvaluatorOf("sim");
        var dying = new SlurmSettings(["sh", "-c", "echo dying; exit 1"]) { ResultDelay = 0 };
        var calls = new SlurmCalls(Out, dying, new SlurmCommands(null, default), _ => { });
        simulator.CallsFolder = Folder.PathOf("calls");

        var stop = Assert.Throws<InputException>(() => calls.Make(simulator, [1, 0], "key"))!;
        calls.Clear();

        Assert.That(stop.Message, Does.Contain("failed on the node (FAILED)").And.Contain(Out));
        Assert.That(
            Directory.GetFiles(Out, "*.log", SearchOption.AllDirectories).Select(File.ReadAllText),
            Is.EqualTo(new[] { "dying\n", "dying\n" }));
    }

    [Test]
    public void A_job_that_the_cluster_refuses_costs_nothing()
    {
        Folder.Write("open", "");

        Assert.That(CommandLine.Refusal([.. Optimize, "--partition", "absent"]), Does.Contain("invalid partition").IgnoreCase);
        CommandLine.Output(Optimize[..4]);

        Assert.That(Optimization.CallsIn(Out).Select(call => call.HasCrashed), Is.EqualTo(new bool[5]));
    }

    [Test]
    public async Task Direct_runs_on_the_cluster_give_what_local_ones_do()
    {
        Folder.Write("open", "");
        string[] eval = ["problem", "eval", Folder.PathOf("p.toml"), "--x", "1.25", "--samples", "3", "--format", "json"];

        var (code, output) = await ExternalProgram.Run(
            "dotnet", Folder.Root, [CommandLine.ProgramPath, .. eval, "--on", "slurm"]);

        Assert.That(code, Is.Zero, output);
        Assert.That(Started.Select(run => run[0]).Distinct(), Has.Exactly(3).Match(@"^\d+$"));
        Assert.That(output, Does.StartWith(CommandLine.Output(eval)));
        Assert.That(Directory.GetDirectories(Folder.Root), Is.Empty);
    }

    private void AssertRecorded(string[][] runs)
    {
        var calls = Optimization.CallsIn(Out);
        Assert.That(calls, Has.Count.EqualTo(5));
        Assert.That(calls.Select(call => call.Values[0]), Is.EqualTo(calls.Select(call => call.Inputs[0])));
        Assert.That(calls.Select(call => Numbers.Exact(call.Inputs[0])), Is.EquivalentTo(runs.Select(run => run[1])));
    }
}
