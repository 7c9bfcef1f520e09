using RobustBO.Harness.Execution;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Tests.Execution.Simulators;

/// <summary>How a vector is declared, and read from programs and tables.</summary>
public class VectorOutputTests : FolderFixture
{
    private const string Plain = "outputs = { v = { size = 3 }, m = {} }";
    private const string Patterns = """
        outputs.v = { size = 3, pattern = '^S (\S+)' }
        outputs.m = { pattern = '^M (\S+)' }
        """;

    [TestCase("1 2 3 4")]
    [TestCase("[1,2,3,4]")]
    [TestCase("[[1, 2, 3], 4]")]
    [TestCase("[1. 2. 3. 4.]")]
    [TestCase("""{"m": 4, "v": [1, 2.0, 3e0]}""")]
    public void A_command_prints_a_list_or_that_many_numbers(string line) =>
        Assert.That(Call(Plain, line).Select(outcome => outcome.Value), Is.EqualTo(new[] { 1, 2, 3, 4 }));

    [Test]
    public void A_pattern_takes_all_its_matches() => Assert.That(
        Call(Patterns, "M 9\nS 1\nS 2.0D0\r\nnoise\nS 3\nM 4").Select(outcome => outcome.Value),
        Is.EqualTo(new[] { 1, 2, 3, 4 }));

    [Test]
    public void The_longest_vector_is_read_whole_from_a_long_log_and_from_a_line()
    {
        double[] values = [.. Enumerable.Range(1, 10_000).Select(i => -1e-100 * i / 3)];
        var texts = values.Select(Harness.Files.Numbers.Exact).ToList();
        var log = string.Concat(texts.Select(text => $"S {text}\n{new string('-', 200)}\n"));

        Assert.That(Call(@"outputs.v = { size = 10000, pattern = '^S (\S+)' }", log).Select(y => y.Value), Is.EqualTo(values));
        Assert.That(Call("outputs.v = { size = 10000 }", string.Join(", ", texts)).Select(y => y.Value), Is.EqualTo(values));
    }

    [TestCase(Plain, "1 2 3", "3 number(s) for the 4 of v[1..3], m")]
    [TestCase(Plain, "[[1, 2], [3, 4]]", "2 number(s) for 'v', whose size is 3")]
    [TestCase(Plain, """{"m": 4, "v": [1, 2, 3, 4]}""", "4 number(s) for 'v', whose size is 3")]
    [TestCase(Plain, """{"m": 4, "v": 1}""", "1 number(s) for 'v', whose size is 3")]
    [TestCase(Patterns, "S 1\nS 2\nM 4", "has 2 match(es)")]
    [TestCase(Patterns, "S 1\nS 2\nS 3\nS 4\nM 4", "has 4 match(es)")]
    public void A_wrong_length_fails_the_call(string outputs, string printed, string cause) =>
        Assert.That(Call(outputs, printed)[..3].Select(outcome => outcome.Error), Has.All.Contains(cause));

    [Test]
    public void An_element_with_no_value_leaves_the_others() => Assert.That(
        Call(Plain, """{"m": 4, "v": [1, NaN, 3]}""").Select(outcome => outcome.Value),
        Is.EqualTo(new[] { 1, double.NaN, 3, 4 }));

    [TestCase("outputs.v = { size = 10001 }\nexternal = true", "from 1 to 10000")]
    [TestCase("outputs.v = { size = 1e18 }\nexternal = true", "from 1 to 10000")]
    [TestCase("outputs.v = { sise = 3 }\nexternal = true", "Did you mean 'size'?")]
    [TestCase("outputs.v = { along = { name = 's', min = 0, max = 1 } }\nexternal = true", "Give the output a size")]
    [TestCase("outputs.v = { size = 3, along = { name = 's', min = 1, max = 1 } }\nexternal = true", "must be below max")]
    [TestCase("outputs.v = { size = 3, pattern = '(.)' }\nexternal = true", "only a command has patterns")]
    [TestCase("formulas.v = ['x', 'x']\noutputs.v = { size = 3 }", "not that many formulas")]
    public void A_bad_declaration_is_refused_with_its_line(string keys, string cause) =>
        Assert.That(CommandLine.Refusal("problem", "show", Write(keys)), Does.Contain("p.toml:9: ").And.Contain(cause));

    [Test]
    public void Tables_have_a_column_for_each_element()
    {
        var (problem, run) = (Write(Plain + "\nexternal = true"), Folder.PathOf("run"));
        var asked = CommandLine.Output("ask", run, "--problem", problem).Split('\n');
        string Told(string more, string values) =>
            Folder.Write("told.csv", $"{asked[0]}{more}\n{asked[1].TrimEnd(',')},{values}\n");

        Assert.That(asked[0], Is.EqualTo("id,simulator,x,u,v[1],v[2],v[3],m"));
        Assert.That(CommandLine.Refusal("tell", run, Told("", "1,2,,4")), Does.Contain("lacks 'v[3]'"));
        Assert.That(CommandLine.Refusal("tell", run, Told(",v[4]", "1,2,3,4,5")), Does.Contain("'v[4]' is no element of 'v'"));
        CommandLine.Output("tell", run, Told("", "1,2,3,4"));
        Assert.That(CommandLine.Output("export", run, "calls"), Does.Contain(",1,2,3,4,"));
    }

    // The stresses are those of 6·M/(b·h²) at the root, at a third of the length, and at the last station.
    [Test]
    public void A_stand_in_is_computed_at_each_place_along_the_vector()
    {
        var beam = ProblemRegistry.Nearest().Resolve("tapered-beam", "");

        var stress = beam.Call("fem", [100, 70, 40, 20, 2000, 6], CancellationToken.None);

        Assert.That(
            new[] { stress[0].Value, stress[20].Value, stress[59].Value },
            Is.EqualTo(new[] { 201.6, 215.5102, 28.02721 }).Within(1e-4));
    }

    private string Write(string keys) => Folder.Write("p.toml", $$"""
        format = 2
        alpha = 0.1
        objective = "x"
        design.x = { min = 0, max = 2 }
        uncertain.u = { distribution = "uniform", min = 0, max = 1 }
        constraints.load = "max(v) <= 1"
        [simulator.rig]
        inputs = ["x", "u"]
        {{keys}}
        """);

    private Outcome[] Call(string outputs, string printed)
    {
        var log = Folder.Write("printed.txt", printed + "\n");
        return ProblemFile.Load(Write($"{outputs}\ncommand = ['cat', '{log}']")).Call("rig", [1, 0.5], CancellationToken.None);
    }
}
