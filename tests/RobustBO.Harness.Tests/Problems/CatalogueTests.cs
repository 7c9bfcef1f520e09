using System.Text.Json.Nodes;
using ClosedXML.Excel;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Harness.Tests.Problems;

internal sealed class CatalogueTests : FolderFixture
{
    // β is (200·area − 500)/50: 10 for the first row, 2 for the second, 4 for the third and 6 for the last.
    private const string Bars = """
        name,area [mm2],price,note
        HE 300 B,5,9,in stock
        =1+1,3,2,
        "<b>, {{bar}}",3.5,4,
        007,4,6,
        """;

    private const string Rod = """
        format = 2
        beta = 3
        calls = 14
        objective = { formula = "bar.price", unit = "EUR" }
        [design]
        bar = { table = "bars.csv", start = "HE 300 B" }
        [uncertain]
        load = { distribution = "normal", mean = 500, sd = 50, unit = "N" }
        [simulator.fem]
        inputs = ["bar.area", "load"]
        outputs.stress = { unit = "MPa" }
        formulas.stress = "load/bar.area"
        [constraints]
        strong = "stress <= 200"
        """;

    private const string Best = "<b>, {{bar}}";
    private const string StandIn = "formulas.stress = \"load/bar.area\"";

    private string Out => Folder.PathOf("out");

    [Test]
    public void The_answer_and_its_review_name_the_row_and_the_units()
    {
        var answer = Json("optimize", Write(Rod), "--out", Out);
        File.Delete(Folder.PathOf("bars.csv"));

        Assert.That(((string?)answer["design"]!["bar"], (double)answer["x"]![0]!), Is.EqualTo((Best, 2)));
        Assert.That(answer["units"]!.ToJsonString(), Is.EqualTo(
            """{"bar.area":"mm2","load":"N","stress":"MPa","objective":"EUR"}"""));
        Assert.That(CommandLine.Output("recommend", Out), Does.Contain($"bar = {Best}").And.Contain("4 EUR"));
        var page = File.ReadAllText(CommandLine.Output("report", Out).Trim());
        Assert.That(page, Does.Contain("&lt;b&gt;, {{bar}}").And.Contain("stress (MPa)").And.Not.Contain("<b>, "));
        Assert.That(File.ReadAllLines(Path.Combine(Out, "report/tables/runners-up-1.csv"))[1..4], Has.Exactly(1)
            .StartsWith("'=1+1,2,-50,\"‘strong’ fails with probability 0.02").And.Exactly(1).EndsWith(",4,0,chosen")
            .And.Exactly(1).StartsWith("007,6,50,\"it seems to hold"));
    }

    [TestCase("HE 300 B, 2", 0)]
    [TestCase("he 300 b 2", 0)]
    [TestCase("HE\u00a0300\u00a0B,2", 0)]
    [TestCase(Best + ",2", 2)]
    [TestCase("7,2", 3)]
    public void A_design_is_typed_by_its_rows_name(string x, double place)
    {
        var path = Write(Rod.Edit("[uncertain]", "n = { values = [1, 2] }\n[uncertain]"));
        var found = Json("problem", "eval", path, "--x", x, "--samples", "16");
        Assert.That(found["x"]!.AsArray().Select(value => (double)value!), Is.EqualTo([place, 2]));
    }

    [Test]
    public void One_row_is_assessed()
    {
        var answer = Json("assess", Write(Rod), "--out", Out, "--x", "=1+1", "--precision", "0.2");
        Assert.That(((string?)answer["design"]!["bar"], (string?)answer["verdict"]), Is.EqualTo(("=1+1", "no")));
        Assert.That((double)answer["targets"]![0]!["achieved_beta"]!, Is.EqualTo(2).Within(0.05));
    }

    [Test]
    public void A_deck_gets_the_name_as_it_is()
    {
        Folder.Write("in.txt", "[{{bar:-14}}] {{bar.area}} {{finish}} {{load:.0f}}");
        var definition = ProblemFile.Load(Write(Rod
            .Edit("[uncertain]", "finish = { values = ['rau', 'glänzend'] }\n[uncertain]").Edit("\"load\"]", "'load', 'finish']")
            .Edit(StandIn, "command = ['solver', '{{bar}}.dat']\ntemplates = ['in.txt']")));
        var invocation = ((Harness.Execution.Simulators.CommandEvaluator)definition.Simulators[0]).Invocation;
        var own = Directory.CreateDirectory(Folder.PathOf("call")).FullName;

        var launch = invocation.Prepare(definition.Problem.GivenAt(0, [2, 1], [500]), own);

        Assert.That(File.ReadAllText(Path.Combine(own, "in.txt")), Is.EqualTo($"[{Best}  ] 3.5 glänzend 500"));
        Assert.That(invocation.Words([3.5, 500, 1, 2]), Is.EqualTo(["solver", Best + ".dat"]));
        Assert.That(
            JsonNode.Parse(launch.Input)!["inputs"]!.AsObject().Select(input => $"{input.Key} {input.Value}"),
            Is.EqualTo(["bar.area 3.5", "load 500", "finish glänzend", $"bar {Best}"]));
        Assert.That(definition.Warnings.Where(warning => warning.Contains("never reaches")), Is.Empty);
    }

    [Test]
    public void Calls_by_name_are_told_exported_and_kept_when_the_table_changes()
    {
        var byName = Rod.Edit(StandIn, "external = true").Edit("[\"bar.area\"", "[\"bar\"");
        var asked = CommandLine.Output("ask", Out, "--problem", Write(byName)).Split('\n');
        Assert.That(asked[..2], Is.EqualTo(["id,simulator,bar,load,stress", "0,fem,HE 300 B,500,"]));
        string Told(string row) => Folder.Write("told.csv", $"{asked[0]}\n{row}\n");

        Assert.That(CommandLine.Refusal("tell", Out, Told("0,fem,007,500,100")), Does.Contain("is not the 'HE 300 B'"));
        CommandLine.Output("tell", Out, Told(asked[1] + "100"));
        var table = Folder.Write("calls.csv", CommandLine.Output("export", Out, "calls"));
        var path = Write(byName, Bars.Edit("note\n", "note\nnew,9,20,\n"));

        Assert.That(CommandLine.Refusal("ask", Out, "--problem", path), Does.Contain("the table of 'bar' is not the one"));
        foreach (var source in new[] { Out, table })
        {
            var next = Folder.PathOf("from-" + Path.GetFileName(source));
            CommandLine.Output("ask", next, "--problem", path, "--import", source);
            Assert.That(CommandLine.Output("export", next, "calls"), Does.Contain("fem,ok,HE 300 B,500,100,"));
        }
    }

    [Test]
    public void An_imported_name_gives_its_columns()
    {
        var runs = Folder.Write("runs.csv", "bar,load,stress\n007,480,120\n");
        CommandLine.Output("ask", Out, "--problem", Write(Rod.Edit(StandIn, "external = true")), "--import", runs);
        Assert.That(CommandLine.Output("export", Out, "calls"), Does.Contain("fem,ok,007,4,480,120,"));
    }

    [Test]
    public void A_workbook_with_a_title_and_a_total_gives_the_same_rows()
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("bars");
        sheet.Cell("A1").Value = "Bars in stock";
        sheet.Cell("B3").InsertData(new object[][] { ["name", "area", "price"], ["a", 5, 9], ["b", 3, 2], ["Total", 8, 11] });
        book.SaveAs(Folder.PathOf("bars.xlsx"));

        var text = Rod.Edit("\"bars.csv\", start = \"HE 300 B\"", "'bars.xlsx', sheet = 'bars'");
        var rows = ProblemFile.Load(Write(text)).Problem.Design[0].Catalogue!;

        Assert.That(rows.Names, Is.EqualTo(["a", "b"]));
        Assert.That(rows.Columns["area"], Is.EqualTo([5, 3]));
    }

    [Test]
    public void A_row_of_units_is_no_choice() => Assert.That(
        ProblemFile.Load(Write(Rod, Bars.Edit("note\n", "note\n,mm2,€/m,\n"))).Problem.Design[0].Values, Has.Count.EqualTo(4));

    [TestCase("bar.price", "bar.prize", "p.toml:4", "'bar' has no column 'prize'. Did you mean 'price'?")]
    [TestCase("[\"bar.area\"", "[\"bar.mass\"", "p.toml:10", "no column 'mass'")]
    [TestCase("bar.price", "2*bar", "p.toml:4", "'bar' is a name")]
    [TestCase("bar.price", "bar.note", "bars.csv:2", "'in stock' under 'note' is not a number")]
    [TestCase("HE 300 B", "HE 300 C", "p.toml:6", "no choice 'HE 300 C'")]
    [TestCase("bars.csv", "rods.csv", "p.toml:6", "no such file")]
    [TestCase("start =", "min = 1, start =", "p.toml:6", "has no 'min'")]
    [TestCase("table = \"bars.csv\"", "values = ['a', 'b', 'a']", "p.toml:6", "Two rows are named 'a'")]
    [TestCase("table = \"bars.csv\"", "values = ['a', 2]", "p.toml:6", "mixes numbers and names")]
    [TestCase("sd = 50", "sd = 'bar.price - 2'", "p.toml:8", "at bar = =1+1, sd must be a positive")]
    [TestCase(StandIn, "command = ['solver', '{{bar:8.2f}}']", "p.toml:12", "writes a number")]
    [TestCase(StandIn, "command = ['solver', '{{bar:8}}']", "p.toml:12", "does not fit")]
    [TestCase(StandIn, "command = ['solver', '{{bar.price}}']", "p.toml:12", "add it to the simulator's 'inputs'")]
    public void A_fault_in_the_file_is_named_with_its_line(string part, string fault, string place, string cause) => Assert.That(
        CommandLine.Refusal("problem", "show", Write(Rod.Edit(part, fault))), Does.Contain(place + ":").And.Contain(cause));

    [TestCase("007,", "HE 300 B,", 5, "two rows are named 'HE 300 B', here and on line 2")]
    [TestCase("007,", ",", 5, "no name")]
    [TestCase("007,4", "007,", 5, "no number under 'area [mm2]'")]
    [TestCase("note", "price", 1, "several columns are named 'price'")]
    public void A_fault_in_the_table_is_named_with_its_line(string part, string fault, int line, string cause) => Assert.That(
        CommandLine.Refusal("problem", "show", Write(Rod, Bars.Edit(part, fault))),
        Does.Contain($"bars.csv:{line}:").And.Contain(cause));

    [Test]
    public void Ten_thousand_rows_are_the_limit()
    {
        static string Rows(int count) => "name,area,price\nHE 300 B,1,1\n"
            + string.Concat(Enumerable.Range(1, count - 1).Select(row => $"r{row},{row},{row}\n"));
        Assert.That(ProblemFile.Load(Write(Rod, Rows(10_000))).Problem.Design[0].Values, Has.Count.EqualTo(10_000));
        Assert.That(CommandLine.Refusal("problem", "show", Write(Rod, Rows(10_001))), Does.Contain("bars.csv:10002:"));
    }

    [Test]
    public void Solving_finds_the_cheapest_row_that_holds() =>
        Assert.That(Solver.Solve(ProblemFile.Load(Write(Rod)), Precision.Rough).X, Is.EqualTo([2]));

    // By Gauss–Hermite quadrature over the strength and the modulus, with the live load's tail exact.
    [Test]
    public void The_registered_beam_has_its_reliability_indices()
    {
        var beam = Sample.Registered("floor-beam");
        var found = new Assessor(beam, Precision.Rough).Measure([.. beam.Optimum!.X]);
        Assert.That(found.Objective.Value, Is.EqualTo(beam.Optimum.Objective).Within(1e-6));
        Assert.That(
            found.Targets.Select(target => -Numerics.Normal.quantile(target.Failure.Value)),
            Is.EqualTo([3.864, 4.323, 2.028]).Within(0.05));
    }

    [Test]
    public void The_registered_beam_is_found_among_its_640_designs()
    {
        var answer = Json("optimize", "floor-beam", "--out", Out, "--seed", "101", "--jobs", "1");
        Assert.That(
            (answer["design"]!.ToJsonString(), (string?)answer["verdict"]),
            Is.EqualTo(("""{"section":"IPE400","grade":"S275","braces":1}""", "yes")));
    }

    private static JsonNode Json(params string[] arguments) =>
        JsonNode.Parse(CommandLine.Output([.. arguments, "--format", "json"]))!;

    private string Write(string problem, string table = Bars)
    {
        Folder.Write("bars.csv", table);
        return Folder.Write("p.toml", problem);
    }
}
