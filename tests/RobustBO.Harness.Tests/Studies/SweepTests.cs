using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Studies;

internal sealed class SweepTests : FolderFixture
{
    private const string Sweep = "sweep = { candidates = [100, 300], warps = [true, false] }";

    [Test]
    public void Each_combination_is_a_variant_that_knows_its_place()
    {
        var study = Load("seeds_of = { mmcs = 2, 'mmcs[candidates=300,warps=true]' = 1 }", $"starts = 2\n{Sweep}");
        var variants = StudyManifest.FromJson(Manifests.Describe(study).ToJson(), "study.json").Problems[0].Variants;

        Assert.That(variants.Select(variant => $"{variant.Name} {variant.Seeds.Count}"), Is.EqualTo(
        [
            "mmcs[candidates=100,warps=true] 2", "mmcs[candidates=100,warps=false] 2",
            "mmcs[candidates=300,warps=true] 1", "mmcs[candidates=300,warps=false] 2",
        ]));
        Assert.That(
            variants[0].Settings, Is.EqualTo((Variant.Mmcs with { Starts = 2, Candidates = 100, Warps = true }).Settings));
        Assert.That((variants[1].Sweep!.Of, variants[1].Sweep!.Values["warps"]), Is.EqualTo(("mmcs", "false")));
    }

    [TestCase("mmcs", 4)]
    [TestCase("MMCS", 1)]
    [TestCase("mmcs[candidates=100,warps=true]", 1)]
    public void A_name_is_a_sweep_or_one_variant(string name, int variants) =>
        Assert.That(Load($"variants = ['{name}']", Sweep).Problems[0].Arms, Has.Count.EqualTo(variants));

    [TestCase("sweep = { samples = [] }", "study.toml:5: the sweep has no values")]
    [TestCase("sweep = { sample = [1] }", "Did you mean 'samples'")]
    [TestCase("sweep = { samples = [100, 0] }", "study.toml:5")]
    [TestCase("samples = 5\nsweep = { samples = [1] }", "both set and swept")]
    [TestCase("sweep = [1, 2]", "must be a table")]
    public void A_bad_sweep_is_refused(string keys, string cause) =>
        Assert.That(() => Load("", keys), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [Test]
    public void A_flag_cannot_make_the_names_lie() => Assert.That(
        () => Load("", Sweep, "candidates=7"),
        Throws.TypeOf<InputException>().With.Message.Contains("'mmcs' sweeps 'candidates'"));

    private Study Load(string top, string keys, params string[] settings) => StudyFile.Load(
        Folder.Write("study.toml", $"problems = ['analytic-2d']\n{top}\n[variant.mmcs]\nbase = 'MMCS'\n{keys}"),
        new StudyFlags { Settings = settings },
        new ProblemRegistry(folder: null));
}
