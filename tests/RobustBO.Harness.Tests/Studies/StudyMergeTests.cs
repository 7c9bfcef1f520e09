using System.Text.RegularExpressions;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Studies;

internal sealed partial class StudyMergeTests : FolderFixture
{
    private string Merged => Folder.PathOf("merged");

    [Test]
    public void Parts_that_overlap_export_what_the_whole_does()
    {
        var whole = Run("whole", "3", "REF", "random");
        string[] parts = [Run("a", "2-3", "random", "REF"), Run("b", "2", "REF"), Run("c", "1", "random")];
        CommandLine.Output("merge", parts[0], parts[1], "--out", Merged);
        Assert.That(CommandLine.Run(["merge", .. parts, "--out", Merged]).Error, Does.Contain("Added 1 run(s)"));

        foreach (var table in StudyFolder.Tables)
            Assert.That(Export(Merged, table), Is.EqualTo(Export(whole, table)), table);
        Assert.That(CommandLine.Output("compare", whole, Merged, "--exact"), Does.Contain("identical"));
        Assert.That(CommandLine.Run(Command("merged", "3", "REF", "random")).Error, Does.Contain("Every run was already"));
    }

    [Test]
    public void A_run_that_differs_is_refused_by_name_and_a_failed_one_gives_way()
    {
        var (first, second) = (Run("a", "2", "random"), StudyFolder.Open(Run("b", "2", "random")));
        var trace = second.Read(new RunKey("ramp", "random", 2));

        second.Write((trace with { Run = trace.Run with { X = [0.5] } }).Sealed());
        Assert.That(
            CommandLine.Refusal("merge", first, second.Location, "--out", Merged),
            Does.Contain($"ramp random seed 2 differs between {first} and {second.Location}").And.Not.Contain("seed 1"));
        Assert.That(StudyFolder.Exists(Merged), Is.False);

        second.Write((trace with { Run = trace.Run with { Status = Status.Failed } }).Sealed());
        CommandLine.Output("merge", second.Location, first, "--out", Merged);
        Assert.That(Export(Merged, "runs"), Is.EqualTo(Export(first, "runs")));
    }

    [TestCase("--set", "samples=200", "it ran 'REF' with samples = 300, not 200")]
    [TestCase("--calls", "12", "it ran 'ramp' with budget = 2, not calls = 12")]
    public void Unlike_studies_are_refused(string flag, string value, string cause)
    {
        var first = Run("a", "1", "REF");
        CommandLine.Output([.. Command("b", "2-2", "REF"), flag, value]);

        Assert.That(
            CommandLine.Refusal("merge", first, Folder.PathOf("b"), "--out", Merged),
            Does.Contain($"{first}: {cause}").And.Contain(Folder.PathOf("b")));
    }

    [TestCase("tests/samples/study-v1")]
    [TestCase("tests/samples/study-v2")]
    public void A_study_of_an_earlier_release_merges_with_its_own_build_alone(string sample)
    {
        CommandLine.Output("merge", Repository.Path(sample), "--out", Merged);

        Assert.That(Export(Merged, "calls"), Is.EqualTo(Export(Repository.Path(sample), "calls")));
        Assert.That(CommandLine.Refusal("merge", Run("a", "1", "random"), "--out", Merged), Does.Contain("another build"));
    }

    [TestCase("39c558e39c558e39c558e39c558e39c558e39c55", "39c558e39c558e39c558e39c558e39c558e39c55")]
    [TestCase("39c558e39c558e39c558e39c558e39c558e39c55-dirty", "39c558e39c558e39c558e39c558e39c558e39c55-dirty+build-ab")]
    [TestCase("dev", "dev+build-ab")]
    [TestCase(null, "build-ab")]
    public void Only_a_clean_commit_names_a_build_by_itself(string? revision, string name) =>
        Assert.That(Provenance.NameOfBuild(revision, "ab"), Is.EqualTo(name));

    // No two runs take the same time.
    private static string Export(string folder, string table) =>
        Seconds().Replace(CommandLine.Output("export", folder, table), "");

    private string[] Command(string name, string seeds, params string[] variants) =>
    [
        "run", "--out", Folder.PathOf(name), "--seeds", seeds, .. variants.SelectMany(variant => new[] { "--variant", variant }),
        "--problem", Folder.Write("ramp.toml", Sample.Ramp.Edit("budget = 6", "budget = 2") + Sample.RampOptimum),
    ];

    private string Run(string name, string seeds, params string[] variants)
    {
        CommandLine.Output(Command(name, seeds, variants));
        return Folder.PathOf(name);
    }

    [GeneratedRegex("[^,]+(?=,[0-9a-f]{16},)")]
    private static partial Regex Seconds();
}
