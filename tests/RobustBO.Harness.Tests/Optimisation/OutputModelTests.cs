using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace RobustBO.Harness.Tests.Optimisation;

/// <summary>The manual's examples of a vector and of two fidelities, and what is refused of the latter.</summary>
public class OutputModelTests : FolderFixture
{
    private string Run => Folder.PathOf("run");

    // At beta 2 the load is 2600 N. The lightest straight taper touches the fully stressed parabola at mid-length.
    [Test]
    public void The_cantilever_is_the_lightest_and_its_review_names_the_critical_station()
    {
        var answer = Answer("optimize", Example("vectors"));
        var (root, tip) = ((double)answer["design"]!["root"]!, (double)answer["design"]!["tip"]!);
        double Stress(int station) =>
            6 * 2600 * (1200 - (50.0 * station)) / (20 * Math.Pow(root + ((tip - root) * station / 24), 2));
        var stations = Enumerable.Range(0, 21).ToList();

        Assert.That((string?)answer["verdict"], Is.EqualTo("yes"));
        Assert.That(stations.Max(Stress), Is.AtMost(355));
        Assert.That((double)answer["objective"]!, Is.InRange(6.8404, 1.005 * 6.8404));
        Assert.That(Figure("vector-1"), Does.Contain("s (mm)").And.Contain("stress (MPa)").And.Contain("limit of strong"));
        var critical = Rows("critical-elements")[0];
        Assert.That(Stress(int.Parse(critical[1]["stress[".Length..^1], CultureInfo.InvariantCulture) - 1),
            Is.EqualTo(stations.Max(Stress)).Within(0.2).Percent);
        Assert.That(critical[4], Is.EqualTo("355 MPa"));
    }

    // At beta 3 the moment is 1.2e6, which 40 mm carries at just 225 MPa. The coarse stress there is 0.9·45/48 of that.
    [Test]
    public void The_shaft_is_safe_on_the_fine_mesh_and_its_review_gives_the_costs_and_the_bias()
    {
        var answer = Answer("optimize", Example("fidelities"));
        var (fine, coarse) = ((int)answer["calls"]!["fine"]!, (int)answer["calls"]!["coarse"]!);

        Assert.That((string?)answer["verdict"], Is.EqualTo("yes"));
        Assert.That((double)answer["design"]!["d"]!, Is.InRange(40, 40.2));
        Assert.That((20 * fine) + coarse, Is.AtMost(200));
        Assert.That(Figure("bias-1"), Does.Contain("at calls of fine"));
        Assert.That(Rows("fidelities").Select(row => Number(row[3])), Is.EqualTo(new[] { 20 * fine, coarse }));
        Assert.That(Rows("biases")[0][2], Is.EqualTo("yes"));
        Assert.That(Number(Rows("biases")[0][4]), Is.EqualTo(-15.625).Within(0.5));
    }

    // The shaft of 39 mm carries a moment of 1.1075e6, which is 2.075 standard deviations above the mean.
    [TestCase("9*moment/d^3*(1 + 5/d)")]
    [TestCase("100 + 50*sin(moment)")]
    [TestCase("sqrt(-moment)")]
    public void A_design_that_only_the_coarse_mesh_passes_is_refused(string coarse)
    {
        var answer = Answer("assess", Example("fidelities").Edit("9*moment/d^3*(1 + 5/d)", coarse), "--x", "39");
        var interval = answer["targets"]![0]!["failure_probability_interval"]!;

        Assert.That((string?)answer["verdict"], Is.EqualTo("no"));
        Assert.That((double)interval[0]!, Is.AtMost(0.01901));
        Assert.That((double)interval[1]!, Is.AtLeast(0.01897));
    }

    // The middle element is the largest, at 1.2·load/x, so at beta 2 the least x is 1.2·12/4. Calls overlap.
    [Test]
    public void The_library_takes_a_vector_on_two_fidelities()
    {
        static SimulatorCall Strip(double bias) =>
            (v, y) => (y[0], y[1], y[2]) = (bias * v[1] / v[0], 1.2 * bias * v[1] / v[0], bias * v[1] / (v[0] + 1));
        var stress = new VectorOutput("stress", 3);
        var fine = new ProblemSimulator("fine", ["x", "load"], ["stress"], Strip(1)) { Vectors = [stress], Cost = 10 };
        var problem = Problem.Of(
            "strip", [new DesignVariable("x", 1, 9)], [new UncertainVariable("load", Distribution.Normal(10, 1))],
            [fine, fine.Approximation("coarse", cost: 1, Strip(0.8))],
            new ProblemFunction("objective") { Formula = Formula.Of("x") },
            [new ProblemFunction("strong") { Formula = new(stress.Elements, y => y.ToArray().Max() - 4) }],
            ReliabilityTarget.AlphaOf(2)).WithCost(150);

        var optimizer = new Optimizer(problem, Variant.Auto, seed: 1);
        while (optimizer.Ask() is [var request, ..])
        {
            if (optimizer.Pending.Count == 1)
                optimizer.AskAhead();
            var outputs = new double[3];
            problem.Simulators.First(simulator => simulator.Name == request.Function).Call!([.. request.Inputs], outputs);
            optimizer.Tell(request, outputs);
            optimizer = Optimizer.Load(problem, optimizer.Save());
        }

        Assert.That(optimizer.Recommend(), Has.Property("Feasible").True.And.Property("Objective").InRange(3.6, 3.62));
    }

    [Test]
    public void Imported_rows_must_say_their_fidelity_and_coarse_ones_verify_nothing()
    {
        var problem = Folder.Write("p.toml", Example("fidelities"));
        var rows = Enumerable.Range(0, 21).Select(i => 400_000 + (50_000 * i)).Select(m => $"50,{m},{m * 792 / 10}e-6").ToList();
        string[] Import(string header, string prefix) =>
        [
            "assess", problem, "--out", Run, "--x", "50", "--calls", "0", "--format", "json",
            "--import", Folder.Write("runs.csv", string.Join('\n', rows.Select(row => prefix + row).Prepend(header))),
        ];

        Assert.That(CommandLine.Refusal(Import("d,moment,stress", "")), Does.Contain("runs.csv:2").And.Contain("'simulator'"));
        Assert.That(CommandLine.Run(Import("simulator,d,moment,stress", "coarse,")).Output, Does.Not.Contain("\"yes\""));
        Assert.That(CommandLine.Output("export", Run, "calls").Split(",coarse,"), Has.Length.EqualTo(1 + rows.Count));
    }

    [TestCase("approximates = \"fine\"", "approximates = \"fin\"", "p.toml:19: unknown simulator 'fin'")]
    [TestCase("approximates = \"fine\"", "approximates = \"coarse\"", "p.toml:19: 'coarse' approximates 'coarse'")]
    [TestCase("cost = 20\n", "approximates = \"coarse\"\n", "'fine' approximates 'coarse', which approximates 'fine'")]
    [TestCase("cost = 1\n", "cost = 20\n", "p.toml:21: 'coarse' approximates 'fine', but is no cheaper")]
    [TestCase("cost = 1\n", "inputs = [\"d\"]\n", "p.toml:21: the inputs differ")]
    [TestCase("cost = 1\n", "outputs = [\"sag\"]\n", "p.toml:21: the outputs differ")]
    [TestCase("cost = 1\n", "outputs.stress = { size = 2 }\n", "p.toml:21: 'stress' has another size")]
    public void A_bad_approximation_is_refused_with_its_line(string old, string now, string message) => Assert.That(
        CommandLine.Refusal("problem", "show", Folder.Write("p.toml", Example("fidelities").Edit(old, now))),
        Does.Contain(message));

    private static string Example(string page) =>
        File.ReadAllText(Repository.Path($"docs/{page}.md")).Split("```toml\n")[1].Split("```")[0];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private JsonNode Answer(string command, string problem, params string[] more) => JsonNode.Parse(CommandLine.Run(
        [command, Folder.Write("p.toml", problem), "--out", Run, "--jobs", "1", "--format", "json", .. more]).Output)!;

    /// <summary>Writes the report, and gives the words in one of its figures.</summary>
    private string Figure(string name) => XDocument.Load(
        Path.Combine(Path.GetDirectoryName(CommandLine.Output("report", Run).TrimEnd())!, "figures", $"{name}.svg")).Root!.Value;

    private List<string[]> Rows(string table) =>
        [.. File.ReadLines(Path.Combine(Run, "report", "tables", $"{table}.csv")).Skip(1).Select(line => line.Split(','))];
}
