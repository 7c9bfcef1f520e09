using System.Text.Json;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Tests.Execution.Simulators;

/// <summary>Runs the examples with the real programs.</summary>
public class ExampleTests : FolderFixture
{
    // The expected values come from running each program outside robustbo, with a separate mesher and parser.
    [TestCase(
        "opamp", "ngspice", new[] { 26.393e-6, 8.8653e-6, 939.51e-6, 88.208e-6, 2.6604e-12, 41.994e-6, 1, 1, 1, 40 },
        new[] { 74.9389, 3.48048e+07, 62.091, 0.0032261 })]
    [TestCase("plate", "ccx", new[] { 82.30, 18.02, 0.5158, 4000, 69000 }, new[] { 196.61, 1.69032 })]
    public void The_best_known_design_gives_the_programs_own_outputs(
        string example, string program, double[] inputs, double[] outputs)
    {
        var definition = ProblemFile.Load(PathOf(example, program));

        var outcomes = definition.Call(definition.Problem.Simulators.Single().Name, inputs, CancellationToken.None);

        Assert.That(outcomes.Select(outcome => outcome.Value), Is.EqualTo(outputs).Within(0.01).Percent, outcomes[0].Error);
    }

    // The examples' pages give the best known objectives, 154.00 g and 3.2263 mW. A yes for less would be false.
    [Test]
    public void The_bracket_is_confirmed_close_to_the_best_known() =>
        Assert.That(ConfirmedObjective(PathOf("plate", "ccx"), calls: 30), Is.InRange(0.998 * 154.00, 1.02 * 154.00));

    // The coarse mesh misses 8% of the stress, so a yes that rested on it would be for a lighter bracket.
    [Test]
    public void The_bracket_is_confirmed_with_few_runs_of_the_fine_mesh()
    {
        var problem = Path.Combine(Path.GetDirectoryName(PathOf("plate", "ccx"))!, "two-meshes.toml");
        var answer = JsonElement.Parse(CommandLine.Output(
            "optimize", problem, "--out", Folder.PathOf("out"), "--cost", "180", "--tolerance", "0.02", "--jobs", "1",
            "--format", "json"));

        Assert.That(answer.GetProperty("verdict").GetString(), Is.EqualTo("yes"), answer.ToString());
        Assert.That(answer.GetProperty("objective").GetDouble(), Is.InRange(0.998 * 154.00, 1.05 * 154.00));
        Assert.That(answer.GetProperty("calls").GetProperty("coarse").GetInt32(), Is.GreaterThan(7));
    }

    // The example's page gives the truth, from one run scaled to any load and modulus.
    [Test]
    public void The_drawn_bracket_is_assessed_with_an_interval_that_holds_the_truth()
    {
        var answer = JsonElement.Parse(CommandLine.Output(
            "assess", PathOf("plate", "ccx"), "--x", "84,19,0.5", "--precision", "0.05", "--out", Folder.PathOf("out"),
            "--jobs", "1", "--format", "json"));
        var interval = answer.GetProperty("targets")[0].GetProperty("failure_probability_interval");

        Assert.That(answer.GetProperty("verdict").GetString(), Is.EqualTo("yes"), answer.ToString());
        Assert.That(interval[0].GetDouble(), Is.AtMost(0.02152));
        Assert.That(interval[1].GetDouble(), Is.AtLeast(0.02152));
    }

    // The whole box takes 150 calls, so this searches a part that holds the best known design, off its centre.
    [Test]
    public void The_op_amp_is_confirmed_close_to_the_best_known()
    {
        var path = PathOf("opamp", "ngspice");
        var text = File.ReadAllText(path);
        var design = text[text.IndexOf("[design]", StringComparison.Ordinal)..text.IndexOf("[unc", StringComparison.Ordinal)];
        Folder.Write("opamp.cir", File.ReadAllText(Path.Combine(Path.GetDirectoryName(path)!, "opamp.cir")));
        var narrowed = Folder.Write("problem.toml", text.Edit(design, """
            [design]
            w_in = { min = 22e-6, max = 40e-6 }
            w_load = { min = 7e-6, max = 13e-6 }
            w_drive = { min = 700e-6, max = 1000e-6 }
            w_sink = { min = 75e-6, max = 150e-6 }
            cc = { min = 2.2e-12, max = 4e-12 }
            ibias = { min = 35e-6, max = 70e-6 }

            """));

        Assert.That(ConfirmedObjective(narrowed, calls: 40), Is.InRange(0.99 * 3.2263, 1.15 * 3.2263));
    }

    private double ConfirmedObjective(string problem, int calls)
    {
        var answer = JsonElement.Parse(CommandLine.Output(
            "optimize", problem, "--out", Folder.PathOf("out"), "--calls", $"{calls}", "--jobs", "1", "--format", "json"));

        Assert.That(answer.GetProperty("calls").EnumerateObject().Single().Value.GetInt32(), Is.InRange(calls / 2, calls));
        Assert.That(answer.GetProperty("verdict").GetString(), Is.EqualTo("yes"), answer.ToString());
        return answer.GetProperty("objective").GetDouble();
    }

    private static string PathOf(string example, string program)
    {
        if (new[] { program, "python3" }.FirstOrDefault(name => ProcessTree.Find(name, folder: null) is null) is { } missing)
            Assert.Ignore($"{missing} is not on the PATH.");
        return Repository.Path($"examples/{example}/problem.toml");
    }
}
