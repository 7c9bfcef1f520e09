using System.Text.Json.Nodes;
using RobustBO.Cli;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;
using RobustBO.Harness.Studies.Traces;
using static RobustBO.Harness.Tests.Analysis.Reports.RandomStudy;

namespace RobustBO.Harness.Tests.Analysis.Reports;

internal sealed class BesideTests : FolderFixture
{
    private static readonly string[] FirstRelease = ["REF", "SMCS", "MMCU", "MMCS"];

    private static string Stored(string name) => Repository.Path($"tests/samples/{name}");

    private static JsonArray Rows(string table, params string[] arguments) =>
        JsonNode.Parse(CommandLine.Output(["summary", .. arguments, "--table", table, "--format", "json"]))!
            ["tables"]![0]!["rows"]!.AsArray();

    private static string[] Methods(params string[] arguments) =>
        [.. Rows("results", arguments).Select(row => (string)row!["variant"]!)];

    [Test]
    public void The_program_holds_the_runs_of_the_results_folders()
    {
        static IEnumerable<string> Runs(Baseline study) =>
            study.Results.Runs().Select(entry => $"{entry.Key} {entry.Run.Digest}");
        var committed = Directory.GetDirectories(Repository.Path("results"))
            .Where(folder => Path.GetFileName(folder) is not ("ablation" or ['g', 'a', 't', 'e', ..]))
            .ToDictionary(folder => $"published/{Path.GetFileName(folder)}", folder => Baseline.Open($"{folder}/baseline.json"));
        var archive = PublishedRuns.Of(committed.Values.SelectMany(study => study.Manifest.Problems).Select(each => each.Name));

        Assert.That(archive.Parts.Select(part => part.Place), Is.EquivalentTo(committed.Keys).And.Not.Empty);
        foreach (var part in archive.Parts)
            Assert.That(Runs(part), Is.EqualTo(Runs(committed[part.Place])));
    }

    [Test]
    public void Published_runs_join_under_their_build_and_the_others_are_named_with_what_differs()
    {
        const string Problem = "youn-choi-beta2";
        var study = Folder.PathOf("mine");
        CommandLine.Output("run", "--problem", Problem, "--variant", "random", "--seeds", "1", "--out", study);
        var result = CommandLine.Run("report", study, "--beside", "published");

        var published = Baseline.Open(Repository.Path("results/structured/baseline.json"));
        var auto = published.Manifest.Problem(Problem).Variant("auto");
        Assert.That(
            result.Error, Does.Match($"Left out sora, .* on {Problem}: those runs had calls = 10000, and these have calls"));
        Assert.That(
            File.ReadAllText($"{study}/report/tables/comparison.tex"),
            Does.Contain("problem & random & auto & random@published").And.Contain($"build {auto.Build}"));
        Assert.That(File.ReadAllText($"{study}/report/tables/joined.csv"), Does.Contain($"auto,published/structured,{Problem},"));
        Assert.That(
            File.ReadAllText($"{study}/report/README.md"),
            Does.Contain("robustbo report DIR --beside published").And.Contain("Left out sora"));

        var regrets = published.Results.Problem(Problem).Variant("auto").Grades.Select(run => run.GradedRegret!.Value);
        Assert.That(
            (double)Rows("comparison", study, "--beside", "published")[0]!["auto.median"]!,
            Is.EqualTo(MathNet.Numerics.Statistics.Statistics.Median(regrets)).Within(1e-12));
    }

    [Test]
    public void Studies_and_baselines_of_both_releases_join(
        [Values("study-v1", "baseline-v1.json")] string first, [Values("study-v2", "baseline-v2.json")] string second)
    {
        Assert.That(Methods(Stored(first), "--beside", Stored(second)), Is.EqualTo([.. FirstRelease, "auto", "random"]));
        Assert.That(
            Methods(Stored(second), "--beside", Stored(first), "--problem", "analytic-2d"),
            Is.EqualTo(["auto", "random", .. FirstRelease]));

        // Joining changes no run's figures.
        Assert.That(
            Rows("results", Stored(first), "--beside", Stored(second)).Take(4).Select(row => row!.ToJsonString()),
            Is.EqualTo(Rows("results", Stored(first)).Select(row => row!.ToJsonString())));
    }

    [Test]
    public void Runs_of_the_first_release_have_no_grades_so_their_row_compares_regrets()
    {
        var baseline = Folder.Write("it's mine.json", File.ReadAllText(Stored("baseline-v2.json")));
        CommandLine.Output("report", baseline, "--beside", Stored("study-v1"));
        Assert.That(
            File.ReadAllText(Folder.PathOf("report/tables/comparison.csv")),
            Does.Contain("\nyoun-choi-beta2,graded regret,").And.Contain("\nanalytic-2d,regret,"));
        Assert.That(
            File.ReadAllText(Folder.PathOf("report/README.md")), Does.Contain(@"robustbo report 'it'\''s mine.json' --beside"));
    }

    [Test]
    public void A_study_with_no_comparable_run_is_refused()
    {
        Assert.That(
            CommandLine.Refusal("summary", Stored("study-v1"), "--beside", "published"),
            Does.Contain("on analytic-2d, in published/paper, those runs had budget = 40, and these have budget = 12"));
        Assert.That(
            CommandLine.Refusal("summary", Stored("study-v1"), "--beside", Repository.Path("results/structured")),
            Does.Contain("'structured' has no runs of 'analytic-2d'"));
        Assert.That(CommandLine.Refusal("summary", Stored("study-v1"), "--beside", "publishd"), Does.Contain("mean 'published'"));
        Assert.That(
            CommandLine.Refusal("report", Stored("optimization-v2"), "--beside", "published"), Does.Contain("for a study"));
    }

    [Test]
    public void Every_difference_of_problem_budget_or_scoring_is_named()
    {
        var ours = Baseline.Open(Stored("baseline-v2.json")).Where(run => run.Problem == "analytic-2d");
        string Refusal(Func<ProblemRecord, ProblemRecord> change)
        {
            var theirs = ours with { Manifest = ours.Manifest with { Problems = [change(ours.Manifest.Problems[0])] } };
            return Assert.Throws<InputException>(() => new JoinedStudy(ours, []).Beside(new("old", [theirs])))!.Cause;
        }

        Assert.That(Refusal(problem => problem with { Calls = 30 }), Does.Contain("had calls = 30, and these have budget = 12"));
        Assert.That(Refusal(problem => problem with { Rules = new(Cost: 9) }), Does.Match("had cost.*9, and these have no"));
        Assert.That(Refusal(problem => problem with { Optimum = problem.Optimum! with { Price = 3 } }), Does.Contain("price 3,"));
        Assert.That(Refusal(problem => problem with { Initial = 7 }), Does.Contain("had initial = 7"));
        Assert.That(Refusal(problem => problem with { Alpha = 0.01 }), Does.Contain("had alpha = 0.01"));
        Assert.That(Refusal(problem => problem with { Fingerprint = "other" }), Does.Contain("is defined differently"));
        Assert.That(Refusal(problem => problem with { ScoringSamples = 1024 }), Does.Contain("had scoring_samples = 1024"));
        Assert.That(Refusal(problem => problem with { Optimum = null }), Does.Contain("had no optimum"));
        Assert.That(
            Refusal(problem => problem with { Optimum = problem.Optimum! with { Objective = 1 } }),
            Does.Contain("the optimum 1"));
    }

    [Test]
    public void Namesakes_stay_apart_and_the_study_itself_adds_nothing()
    {
        var mine = Run(Folder.PathOf("mine"), Ramp, ["a", "b"], seeds: 2);
        var theirs = Run(Folder.PathOf("theirs"), Ramp, ["B", "c"], seeds: 3);

        Assert.That(Methods(mine, "--beside", theirs), Is.EqualTo(["a", "b", "B@theirs", "c"]));
        Assert.That(Methods(mine, "--beside", theirs, "--variant", "b"), Is.EqualTo(["b", "B@theirs"]));
        Assert.That(Methods(mine, "--beside", mine), Is.EqualTo(["a", "b"]));

        // None of the study's own traces is left to draw.
        CommandLine.Output("report", mine, "--beside", theirs, "--variant", "c");
        Assert.That(
            File.ReadAllLines($"{mine}/report/tables/ramp.results.csv")[1..], Has.One.Items.And.All.StartsWith("ramp,c,3,"));
    }

    [Test]
    public void A_filter_keeps_a_part_and_refuses_an_unknown_name()
    {
        Assert.That(Methods(Stored("study-v1"), "--variant", "mmcs", "--variant", "REF"), Is.EqualTo(["REF", "MMCS"]));
        Assert.That(
            Rows("comparison", Stored("study-v2"), "--problem", "analytic-2d").Select(row => (string)row!["problem"]!),
            Is.EqualTo(["analytic-2d"]));
        Assert.That(CommandLine.Refusal("summary", Stored("study-v1"), "--variant", "MMSC"), Does.Contain("Did you mean 'MMCS'"));
        Assert.That(
            CommandLine.Refusal("summary", Stored("study-v1"), "--problem", "beam"), Does.Contain("unknown problem 'beam'"));
    }
}
