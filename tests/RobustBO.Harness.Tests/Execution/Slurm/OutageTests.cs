using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Execution.Slurm;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Cluster;
using RobustBO.Harness.Tests.Optimisation;

namespace RobustBO.Harness.Tests.Execution.Slurm;

[Platform("Linux", Reason = "The stand-ins for Slurm are shell scripts.")]
internal sealed class OutageTests : CallsFixture
{
    private static readonly SlurmSettings Plain = new([]) { ResultDelay = 0 };

    private FatedCluster cluster;

    [SetUp]
    public void Start()
    {
        cluster = new FatedCluster(Folder.PathOf("cluster"));
        WriteRig(Program, calls: 4);
        WriteProgram();
    }

    [Test]
    public void A_log_tells_what_the_controller_has_forgotten()
    {
        foreach (var (state, log) in FatedCluster.Messages)
            Assert.That(JobEnd.Of(null, $"Meshing.\n{log}Interrupted.\n")?.State, Is.EqualTo(state));
        Assert.That(JobEnd.Of("FAILED", "error: Detected 1 oom_kill event in StepId=7.batch."), Is.EqualTo(JobEnd.OutOfMemory));
        Assert.That(JobEnd.Of(null, "*** JOB 7 ON n1 CANCELLED AT 2025-01-01T00:00:00 DUE TO JOB REQUEUE ***"), Is.Null);
        Assert.That(JobEnd.Of("SUSPENDED", ""), Is.Null);
    }

    [TestCase("NODE_FAIL", false)]
    [TestCase("BOOT_FAIL", false)]
    [TestCase("PREEMPTED", true)]
    [TestCase("CANCELLED", true)]
    [TestCase("LOST", false)]
    public void A_long_outage_stops_the_run_with_its_cause_and_leaves_no_mark_on_it(string state, bool isForgotten)
    {
        (cluster.Fate, cluster.Forgets) = (job => job is >= 2 and <= 10 ? state : "COMPLETED", isForgotten);

        var stop = Assert.Throws<InputException>(() => Drive(Plain))!;
        Assert.That(stop.Message, Does.Contain($"{JobEnd.OfState(state)}").And.Not.Contain("--time").And.Not.Contain("--memory"));
        Assert.That((cluster.Submitted, Optimization.CallsIn(Run).Count), Is.EqualTo((6, 1)));
        Assert.That(() => ClusterRun.RequireNoJobs(Run), Throws.Nothing);

        // The four that are left of it are outlasted.
        Drive(Plain);
        Solve(Folder.PathOf("local"));
        Assert.That(Export(Run), Is.EqualTo(Export(Folder.PathOf("local"))));
    }

    [TestCase("OUT_OF_MEMORY", "ran out of memory", "--memory")]
    [TestCase("TIMEOUT", "reached the time limit", "--time")]
    public void A_call_that_meets_a_limit_names_it_and_is_made_again_under_another(string state, string cause, string flag)
    {
        cluster.Fate = job => job is >= 2 and <= 5 ? state : "COMPLETED";
        Drive(Plain);
        Drive(Plain);

        Assert.That(cluster.Submitted, Is.EqualTo(6), "the same limits would only be met again");
        var errors = Optimization.CallsIn(Run).Select(call => call.Error).OfType<string>();
        Assert.That(errors, Has.Exactly(2).Contains(cause).And.All.Contains(flag));
        var answer = CommandLine.Run("recommend", Run, "--format", "json").Output;
        Assert.That(answer, Does.Contain($"2 call(s) count as crashes at their designs because their jobs {cause}"));

        if (state == "TIMEOUT")
            Drive(Plain with { Time = "60" });
        var resumed = Solve(Run);
        Assert.That(((int)resumed["failed"]!, (int)resumed["spent"]!), Is.EqualTo((0, 4)));
        Assert.That(cluster.Submitted, Is.EqualTo(state == "TIMEOUT" ? 8 : 6));
    }

    [Test]
    public void A_call_that_the_second_release_failed_for_any_dead_job_is_made_again() => Assert.That(
        SlurmCalls.DeservesAnotherJob("its job ended with no result, twice. See the log in 2, and check --time", Plain), Is.True);

    [TestCase("PartitionTimeLimit", "is pending (PartitionTimeLimit), and cannot start as it was submitted")]
    [TestCase("QOSMaxWallDurationPerJobLimit", "cannot start as it was submitted")]
    [TestCase("JobHeldAdmin", "is pending (JobHeldAdmin), and will not start until")]
    [TestCase("QOSMaxJobsPerUserLimit", "Jobs are pending (QOSMaxJobsPerUserLimit).")]
    public void A_job_that_waits_is_explained_once(string reason, string notice)
    {
        cluster.Fate = _ => $"PENDING {reason}";

        Drive(Plain with { Detach = true });
        Assert.That(cluster.Heard, Has.One.Contains(notice));

        cluster.Heard.Clear();
        RunStudy(Plain with { Detach = true });
        Assert.That(cluster.Heard, Has.One.Contains(notice));
    }

    [TestCase("NODE_FAIL", 5, "when the cluster is well")]
    [TestCase("TIMEOUT", 2, "Raise --time")]
    [TestCase("OUT_OF_MEMORY", 2, "Raise --memory")]
    public void A_study_names_why_its_tasks_end_and_tries_longer_in_an_outage(string state, int tries, string remedy)
    {
        cluster.Fate = _ => state;

        Assert.That((RunStudy(Plain)!.Failed, cluster.Submitted), Is.EqualTo((1, tries)));
        Assert.That(cluster.Heard, Has.Exactly(tries).StartsWith($"1 task(s) {JobEnd.OfState(state)}"));
        Assert.That(cluster.Heard[^1], Does.Contain("keep ending with no result").And.Contain(remedy));
    }

    private StudyOutcome? RunStudy(SlurmSettings settings) => SlurmRunner.Run(
        Study.Of([Sample.Registered("analytic-2d").With(budget: 0)], [Algorithm.Of(Variant.Ref)], [1]), Folder.PathOf("study"),
        cluster.Commands, settings, new RunOptions { Jobs = 1, Notify = cluster.Hear }, default);

    private void Drive(SlurmSettings settings)
    {
        using var run = Optimization.Open(Run, ProblemFile.Load(ProblemPath), PlanFlags.None, 1, _ => { });
        SecondChances.OnResuming(run, settings);
        var live = new LiveRun(run, _ => true, _ => { }, default);
        ClusterRun.Drive(run, live, settings, cluster.Commands, 1, cluster.Hear, default);
    }
}
