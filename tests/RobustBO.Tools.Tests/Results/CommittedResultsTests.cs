using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Tools.Tests.Results;

/// <summary>What is committed under results must follow from its baseline, and the baseline from today's code.</summary>
public class CommittedResultsTests
{
    /// <summary>
    /// Builds from before <c>auto</c> stopped by itself. Their structured runs cannot be made again; a folder that is published
    /// anew names another build, and is then checked whole.
    /// </summary>
    private static readonly string[] EarlierPolicies = ["5063deb0053f2ecd", "82944fb24fbda148"];

    private static IEnumerable<string> Folders() => Directory.EnumerateDirectories(Repository.Path("results"))
        .Where(folder => File.Exists(Path.Combine(folder, "baseline.json")) || Directory.Exists(Path.Combine(folder, "tables")))
        .Select(folder => Path.GetFileName(folder)).Order(StringComparer.Ordinal);

    private static IEnumerable<string> Gates() => Folders().Where(name => name.StartsWith("gate", StringComparison.Ordinal));

    // The peers need Python packages that the tests do not.
    private static IEnumerable<string> OurFolders() => Folders().Where(name => name != "peers");

    private static string PathOf(string name, string file) => Repository.Path(Path.Combine("results", name, file));

    private static Baseline Open(string name) => BaselineFile.Read(PathOf(name, "baseline.json"));

    /// <summary>The folder's tables must be exactly those among these files.</summary>
    private static void AssertTables(string folder, IEnumerable<(string Path, string Text)> files)
    {
        var committed = Directory.EnumerateFiles(Path.Combine(folder, "tables"))
            .ToDictionary(path => $"tables/{Path.GetFileName(path)}", File.ReadAllText);
        var expected = files.Where(file => file.Path.StartsWith("tables/", StringComparison.Ordinal)).ToDictionary();
        Assert.That(committed.Keys, Is.EquivalentTo(expected.Keys));
        foreach (var (path, text) in expected)
            Assert.That(committed[path], Is.EqualTo(text), path);
    }

    [TestCaseSource(nameof(Gates))]
    public Task A_gates_summary_is_unchanged(string name) =>
        Snapshot.Match(TableWriter.Write(Summary.Tables(Open(name).Results), TableFormat.Markdown), "md", name);

    [TestCaseSource(nameof(Folders))]
    public void The_baseline_is_of_the_study_file_and_the_tables_are_of_the_baseline(string name)
    {
        var baseline = Open(name);
        var study = StudyFile.Load(PathOf(name, "study.toml"), new StudyFlags(), ProblemRegistry.Nearest());
        Assert.That(baseline.Manifest.Runs(), Is.EquivalentTo(study.Runs()));
        foreach (var problem in study.Problems)
        {
            var recorded = baseline.Manifest.Problem(problem.Definition.Name);
            Assert.That(recorded.Fingerprint, Is.EqualTo(Fingerprint.Of(problem.Definition)), recorded.Name);
            foreach (var arm in problem.Arms)
                Assert.That(
                    recorded.Variant(arm.Algorithm.Name).Settings, Is.SubsetOf(arm.Algorithm.Settings), arm.Algorithm.Name);
        }

        if (Gates().Contains(name))
            return;

        var files = Tools.Publishing.ResultsPage.Files(name, baseline).ToList();
        AssertTables(PathOf(name, ""), files);
        Assert.That(File.ReadAllText(PathOf(name, "README.md")), Is.EqualTo(files.Single(file => file.Path == "README.md").Text));
        Assert.That(
            Tools.Publishing.RunsSheet.Read(PathOf(name, "runs.csv")).Keys.ToHashSet()
                .SetEquals(baseline.Results.Runs().Select(entry => (entry.Key, entry.Run.Digest))),
            "runs.csv is of other runs than the baseline.");
        if (name != "paper")
            return;

        var claims = Tools.PaperClaims.ClaimsCommand.Verdicts(PathOf(name, ""), baseline.Results);
        AssertTables(PathOf(name, "claims"), claims.TableFiles());
        foreach (var table in claims.Tables)
            Assert.That(File.ReadAllText(PathOf(name, "claims/README.md")), Does.Contain(Markdown.Grid(table)));
    }

    // Another platform rounds differently, and one flipped choice changes the rest of a run, so there only the level must agree.
    [TestCaseSource(nameof(OurFolders))]
    public void A_sample_of_the_runs_can_be_reproduced(string name)
    {
        var baseline = Open(name);
        var quickest = baseline.Results.Problems.MinBy(problem => problem.Variants.Average(variant => variant.Runs[0].Seconds))!;

        // Only three variants of the ablation's many, which share their code.
        var seeds = quickest.Variants[0].Seeds.Take(3).ToList();
        var isEarlier = EarlierPolicies.Any(baseline.Manifest.Provenance.Algorithm.Contains);
        var variants = quickest.Variants.Where(variant => !isEarlier || variant.Settings.GetValueOrDefault("structure") != "true")
            .Select(variant => variant.Name).Take(name == "ablation" ? 3 : int.MaxValue).ToList();
        if (variants.Count == 0)
            Assert.Ignore($"results/{name} has only runs of auto's earlier policy; publish it again.");
        var sample = baseline.Where(
            run => run.Problem == quickest.Name && seeds.Contains(run.Seed) && variants.Contains(run.Variant));

        var again = sample.RunAgain(folder: null, new RunOptions(), CancellationToken.None).Runs().ToDictionary();
        var recorded = sample.Results.Runs().ToList();
        var (then, now) = (baseline.Manifest.Provenance, Provenance.Current);
        if ((then.Processor, then.Runtime) == (now.Processor, now.Runtime))
        {
            var differing = recorded.Where(old => old.Run.Digest != again[old.Key].Digest).Select(old => old.Key);
            Assert.That(differing, Is.Empty, $"Regenerate results/{name}.");
        }

        var change = recorded.Average(old => quickest.Area(again[old.Key]) - quickest.Area(old.Run));
        Assert.That(change, Is.Zero.Within(0.75), $"Regenerate results/{name}.");
    }

    [Test]
    public void The_figures_in_the_manual_follow_from_what_is_committed()
    {
        var root = Repository.Path("");
        var figures = new Tools.Manual.Figures(root);
        var blocks = figures.Blocks().ToList();
        Assert.That(
            blocks.Select(block => (block.Name, new Tools.Manual.Pages(root).Read(block.Name))),
            Is.EqualTo(blocks).And.Not.Empty,
            "Run: dotnet run --project tools/RobustBO.Tools -- manual");
        Assert.That(File.ReadAllText(Repository.Path(Tools.Manual.CallsToGoal.FigurePath)), Is.EqualTo(figures.Calls.Draw().Svg));
    }
}
