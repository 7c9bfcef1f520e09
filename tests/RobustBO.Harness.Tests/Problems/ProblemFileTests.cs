using System.Text;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Files;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Numerics;

namespace RobustBO.Harness.Tests.Problems;

internal sealed class ProblemFileTests
{
    private static string WholeFormat => File.ReadAllText(Repository.Path("tests/samples/problem-v1.toml"));

    [Test]
    public void Reads_the_frozen_sample_of_the_whole_format()
    {
        var definition = Sample.Parse(WholeFormat);
        var problem = definition.Problem;
        double Value(string function) =>
            definition.Locate(function).Evaluator.Call([2, 4], [8, 9, 0, 0, 0, 0, 0], default)[0].Value;

        Assert.That(
            (problem.Name, problem.Alpha, problem.Initial, problem.Budget, problem.Sense),
            Is.EqualTo(("träger", 0.02, 12, 24, Sense.Maximize)));
        Assert.That(
            problem.Design.Select(variable => (variable.Name, variable.Max)), Is.EqualTo(new[] { ("w", 10.0), ("höhe", 8.0) }));
        Assert.That(problem.Uncertain.Select(variable => variable.Distribution.ToString()), Is.EqualTo(new[]
        {
            "gumbel(mean 500, sd 100)", "lognormal(mean 40000, sd 2000)", "uniform(min 0, max 1)",
            "normal(mean 0, sd 1, min -1, max 2)", "weibull(shape 2, scale 3)",
            "triangular(min 0, mode 1, max 4)", "beta(a 2, b 5, min 0, max 1)",
        }));
        Assert.That(problem.Correlations, Is.EqualTo(new[] { new Correlation("load", "yield", 0.3) }));
        Assert.That(problem.Functions.Select(function => function.Cost), Is.EqualTo(new[] { 2.0, 1, 5, 40 }));
        Assert.That((Value("objective"), Value("stress"), Value("sag")), Is.EqualTo((-8.0, 141.0, -8.9375)));
        Assert.That(definition.Locate("test").Evaluator, Is.TypeOf<ExternalEvaluator>());
        Assert.That(definition.Optimum!.X, Is.EqualTo(new[] { 2.5, 3.5 }));
    }

    [TestCase("utf-8", true, "\r\n")]
    [TestCase("utf-16", true, "\r\n")]
    [TestCase("utf-16", false, "\n")]
    [TestCase("utf-16BE", true, "\n")]
    [TestCase("utf-16BE", false, "\r")]
    [TestCase("utf-32", true, "\n")]
    [TestCase("latin1", false, "\r\n")]
    public void Reads_the_same_problem_however_it_was_saved(string name, bool withMark, string lineEnd)
    {
        using var folder = new TemporaryFolder();
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            folder.PathOf("p.toml"),
            [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(WholeFormat.ReplaceLineEndings(lineEnd))]);
        var warnings = new List<string>();

        var definition = ProblemFile.Load(folder.PathOf("p.toml"), warnings.Add);

        Assert.That(definition.Origin!.Text, Is.EqualTo(WholeFormat));
        Assert.That(warnings, Has.Count.EqualTo(name == "latin1" ? 1 : 0));
    }

    [Test]
    public void Refuses_to_guess_at_mixed_encodings() => Assert.That(
        () => TextFile.Decode([.. "a = 'größe'\nb = '"u8, 0xE9, .. "'"u8], "p.toml"),
        Throws.TypeOf<InputException>().With.Message.StartsWith("p.toml:2: this line is not UTF-8"));

    [TestCase("alpha", "ALPHA")]
    [TestCase("[design]", "[Design]")]
    [TestCase("alpha = ", "alpha\u00A0=\u00A0")]
    [TestCase("modulus - yield", "modulus – yield")]
    [TestCase("distribution = \"gumbel\", mean", "Distribution = \"Gumbel\", Mean")]
    [TestCase("\"höhe\" =", "höhe =")]
    [TestCase("w = { min = 1, max = 10 }", "w.min = 1.0\nw.max = 1e1 # comment")]
    [TestCase("description = ", "description = \"other\" # ")]
    public void Other_spellings_have_the_same_fingerprint(string part, string spelling) =>
        Assert.That(
            Fingerprint.Of(Sample.Parse(WholeFormat.Edit(part, spelling))),
            Is.EqualTo(Fingerprint.Of(Sample.Parse(WholeFormat))));

    [TestCase("alpha = 0.02", "alpha = 0.03")]
    [TestCase("max = 10", "max = 11")]
    [TestCase("sd = 100", "sd = 101")]
    [TestCase("rho = 0.3", "rho = 0.31")]
    [TestCase("cost = 40", "cost = 41")]
    [TestCase("w*höhe", "w*höhe*1.0000000001")]
    [TestCase("maximize", "minimize")]
    [TestCase("-8.75", "-8.7")]
    public void Any_change_of_meaning_changes_the_fingerprint(string part, string changed) =>
        Assert.That(
            Fingerprint.Of(Sample.Parse(WholeFormat.Edit(part, changed))),
            Is.Not.EqualTo(Fingerprint.Of(Sample.Parse(WholeFormat))));

    [TestCase("alpha = 0.1", "alhpa = 0.1", "p.toml:2", "Did you mean 'alpha'?")]
    [TestCase("alpha = 0.1", "alpha = 1", "p.toml:2", "strictly between 0 and 1")]
    [TestCase("alpha = 0.1", "alpha = 0", "p.toml:2", "strictly between 0 and 1")]
    [TestCase("alpha = 0.1", "alpha = nan", "p.toml:2", "finite number")]
    [TestCase("alpha = 0.1", "alpha = 0,1", "p.toml:2", "a point in decimals")]
    [TestCase("alpha = 0.1", "", "p.toml", "'alpha' is missing")]
    [TestCase("alpha = 0.1", "alpha = 0.1\nAlpha = 0.2", "p.toml:3", "given twice")]
    [TestCase("alpha = 0.1", "format = 3\nnew_key = 1", "p.toml:2", "Update robustbo")]
    [TestCase("budget = 6", "budget = 1e9", "p.toml:4", "from 0 to 100000")]
    [TestCase("\"x + u\"", "“x + u”", "p.toml:5", "curly quotes")]
    [TestCase("x + u", "x + u\u0308", "p.toml:5", "accents can be encoded in two ways")]
    [TestCase("x + u", "x + uu", "p.toml:5", "Did you mean 'u'?")]
    [TestCase("min = 0, max = 2", "min = 2, max = 0", "p.toml:7", "min (2) must be below max (0)")]
    [TestCase("min = 0, max = 2", "min = 0", "p.toml:7", "'max' is missing")]
    [TestCase("uniform", "unifrom", "p.toml:9", "Did you mean 'uniform'?")]
    [TestCase("min = 0, max = 1", "mean = 0, sd = 1", "p.toml:9", "unknown key 'mean'")]
    [TestCase("u = {", "x = {", "p.toml:9", "already taken")]
    [TestCase("g = \"u - x\"", "g = \"u - x\"\ng = \"x\"", "p.toml:12", "given twice")]
    [TestCase("g = \"u - x\"", "budget = 9", "p.toml:11", "Move it above")]
    [TestCase("g = \"u - x\"", "g = { formula = \"u\", cost = 0 }", "p.toml:11", "above 0")]
    [TestCase("g = \"u - x\"", "[let]\na = \"b\"\nb = \"a\"", "p.toml:13", "in terms of itself")]
    [TestCase("g = \"u - x\"", "[optimum]\nx = [3]\nobjective = 1", "p.toml:12", "outside its bounds")]
    [TestCase(
        "g = \"u - x\"", "[[correlations]]\nbetween = [\"u\", \"x\"]\nrho = 0.5", "p.toml:12", "unknown uncertain variable 'x'")]
    public void Names_the_place_and_the_cause_of_a_fault(string part, string fault, string place, string message)
    {
        var error = Assert.Throws<InputException>(() => Sample.Parse(Sample.Ramp.Edit(part, fault)))!;
        Assert.That(error.Place, Is.EqualTo(place));
        Assert.That(error.Message, Does.Contain(message));
    }

    [Test]
    public void Refuses_what_is_no_TOML_text()
    {
        using var folder = new TemporaryFolder();
        (string Text, string Message)[] files =
        [
            ("a = " + new string('[', 100_000), "not valid TOML"),
            ("PK\u0003\u0004\0\0binary", "not a text file"),
        ];
        foreach (var (text, message) in files)
            Assert.That(
                () => ProblemFile.Load(folder.Write("p.toml", text)),
                Throws.TypeOf<InputException>().With.Message.Contains(message));
    }

    [TestCase("problem-v1.toml", 2000)]
    [TestCase("problem-v2/bracket.toml", 500)]
    public void No_damage_to_a_file_crashes_the_reader(string sample, int trials)
    {
        const string Marks = "[]{}=\"',.\n#-0a ";
        var path = Repository.Path($"tests/samples/{sample}");
        var (random, whole, refused) = (new RandomStream(1, "damage", 0), File.ReadAllText(path), 0);
        for (var trial = 0; trial < trials; trial++)
        {
            var at = random.NextIndex(whole.Length - 12);
            try
            {
                ProblemFile.Parse(
                    whole.Remove(at, random.NextIndex(12))
                        .Insert(at, Marks.Substring(random.NextIndex(Marks.Length), random.NextIndex(2))),
                    path);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(trials / 2, trials - 1));
    }

    [Test]
    public void A_file_in_the_folder_is_registered_without_a_rebuild()
    {
        using var folder = new TemporaryFolder();
        folder.Write("mine.toml", Sample.Ramp);
        folder.Write("broken.toml", "alpha =");
        var warnings = new List<string>();
        var registry = new ProblemRegistry(folder.Root, warnings.Add);

        Assert.That(registry.LoadAll().Select(problem => problem.Name), Does.Contain("ramp").And.Contain("analytic-2d"));
        Assert.That(warnings, Has.Exactly(1).Contains("broken.toml:1"));
        Assert.That(registry.Resolve("ramp", "test").Origin!.Reference, Is.EqualTo("mine"));
    }

    [Test]
    public void Every_file_of_bench_problems_ships_inside_the_tool() => Assert.That(
        new ProblemRegistry(folder: null).LoadAll().Select(problem => problem.Name + ".toml"),
        Is.EquivalentTo(
            Directory.GetFiles(Repository.Path("bench-problems"), "*.toml", SearchOption.AllDirectories)
                .Select(Path.GetFileName)));

    [Test]
    public void Every_built_in_problem_is_in_a_suite_and_a_subfolder_adds_one()
    {
        using var folder = new TemporaryFolder();
        Directory.CreateDirectory(folder.PathOf("ours"));
        var path = folder.Write("ours/ramp.toml", Sample.Ramp);
        var registry = new ProblemRegistry(folder.Root);

        Assert.That(registry.Suites, Is.EqualTo(["language", "ours", "outside", "paper", "rough", "smooth", "structured", "tasks"]));
        Assert.That(registry.Suites.SelectMany(suite => registry.Suite(suite, "test")), Is.EquivalentTo(registry.Names));
        Assert.That(registry.Suite("Paper", "test"), Is.EqualTo(["analytic-2d", "analytic-4d", "rotor-meanline", "single-4d"]));
        Assert.That(registry.PathOf("ramp"), Is.SamePath(path));
        Assert.That(registry.Resolve("flange", "test").Source, Is.Not.Null);
        Assert.That(() => registry.Suite("ruff", "--suite"), Throws.TypeOf<InputException>().With.Message.Contains("rough"));
    }
}
