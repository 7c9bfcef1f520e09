using System.Text;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Files;

namespace RobustBO.Harness.Tests.Execution.Simulators;

public class PatternTests : FolderFixture
{
    private const string Digits = @"y = ([\d.]+)";

    [TestCase(Digits, "y = 2.000000E+02", "2.000000E+02")]
    [TestCase(Digits, "y = 2.000000E+00 MPa", "2.000000E+00")]
    [TestCase(Digits, "y = 0.15D-03", "0.15D-03")]
    [TestCase(Digits, "y = 1.0-100", "1.0-100")]
    [TestCase(Digits, "y = 0.15E 03", "0.15E 03")]
    [TestCase(Digits, "y = 1.5 x 10^3", "1.5 x 10^3")]
    [TestCase(Digits, "y = 1.5k", "1.5k")]
    [TestCase(Digits, "y = 1.#INF00", "1.#INF00")]
    [TestCase(Digits, "y = 120,5", "120,5")]
    [TestCase(Digits, "y = 1,2E+02", "1,2E+02")]
    [TestCase(Digits, "y = 1,234.5, z = 2", "1,234.5")]
    [TestCase(Digits, "y = 1.234,5", "1.234,5")]
    [TestCase(Digits, "y = 1'234.5", "1'234.5")]
    [TestCase(Digits, "y = 1\u202F234.5", "1\u202F234.5")]
    [TestCase(@"y = (\S+)", "y = 1 234.5 N", "1 234.5")]
    [TestCase(@"y = (\d+)", "y = 199.9", "199.9")]
    [TestCase(@"y = (\d+)", "y = 2.000e5", "2.000e5")]
    [TestCase(@"y = (\d+\.\d\d)", "y = 1.23456", "1.23456")]
    [TestCase(@"y = ([\d.E]+)", "y = 1.5E+03", "1.5E+03")]
    [TestCase(@"y = (\S+E[+-]\d\d)", "y = 1.5E+003", "1.5E+003")]
    [TestCase(@"y\D*([\d.]+)", "y = -300.0", "-300.0")]
    [TestCase(@"y\D*([\d.]+)", "y = \u2212300.0", "\u2212300.0")]
    [TestCase(@"y\D*(\d[\d.]*)", "y = .5", ".5")]
    [TestCase(@"y = -?([\d.]+)", "y = -300.0", "-300.0")]
    [TestCase(@"y =.([\d.]+)", "y =-300.0", "-300.0")]
    [TestCase(@"y.*(\d+\.\d+)", "y = 125.5", "125.5")]
    [TestCase(@"([\d.]+) MPa", "y = 1.25E+02 MPa", "1.25E+02")]
    [TestCase(@"(-?[\d.]+) MPa", "y = 1.25E-02 MPa", "1.25E-02")]
    [TestCase(@"([\d.]+) MPa", "y = 1,250.5 MPa", "1,250.5")]
    public void A_part_of_a_number_fails_the_output_and_the_whole_is_shown(string pattern, string log, string whole) =>
        Assert.That(Read(pattern, log).Error, Does.Contain($"has '{whole}', of which the pattern takes only"));

    [TestCase(@"y = ([-+.\dE]+)", "step 1 y = 1.0E+02\nstep 2 y = NaN\nstep 3 y = NaN", "NaN")]
    [TestCase(Digits, "y = 1.5\nWARNING y = -nan(ind)", "-nan(ind)")]
    [TestCase(Digits, "y = 1.5\ny = +Infinity", "+Infinity")]
    [TestCase(Digits, "y = 1.5\ny = inf", "inf")]
    [TestCase(Digits, "y = 1.5\ny = N/A", "N/A")]
    [TestCase(Digits, "y = 1.5\ny = -7.5", "-7.5")]
    [TestCase(@"y =\s+([\d.]+)", "y =    1.5\ny =*******", "*******")]
    [TestCase(@"y =\s+(\S+)", "y = 99.5\ny =100.5", "100.5")]
    [TestCase(@"y\s+([\d.]+)", "y    1.5\ny ******", "******")]
    [TestCase(@"y = (\d\.\d+E[+-]\d+)", "y = 1.5E+99\ny = 1.5+105", "1.5+105")]
    [TestCase(@"^ 7 +[\d.]+ +([\d.]+)", " 7 1.0 2.0\n 7 NaN NaN", "NaN")]
    [TestCase(@"([\d.]+) MPa", "step 1 y 1.5 MPa\nstep 2 y ***** MPa", "*****")]
    [TestCase(@"U\n +7 +([\d.]+)", "U\n 7 1.5\nU\n 7 NaN", "NaN")]
    [TestCase(@"y\D*([\d.]+)", "y = NaN at node 17", "NaN")]
    [TestCase(@"y\D*([\d.]+)", "y = ****** at node 17", "******")]
    public void A_value_that_the_pattern_passes_over_fails_the_output(string pattern, string log, string value) =>
        Assert.That(Read(pattern, log).Error, Does.Contain($"has '{value}', which the pattern passes over"));

    [TestCase(@"y = (\S+)", "y = \u22121.5e\u22123", -1.5e-3)]
    [TestCase(@"y = (\S+)", "y = NaN\ny = 2", 2)]
    [TestCase(@"y = (\S+)", "y = 2\nz = NaN\nyield = inf\n******\n*** y is done ***", 2)]
    [TestCase(@"y = (\S+)", "y = 200 345.6 7", 200)]
    [TestCase(@"y = (\S+) \S+", "y = 200 345.6", 200)]
    [TestCase(Digits, "y = 200MPa", 200)]
    [TestCase(Digits, "y = 2.5mm, 3.5mm", 2.5)]
    [TestCase(Digits, "y = 2.5m/s", 2.5)]
    [TestCase(Digits, "y = 2.5eV", 2.5)]
    [TestCase(Digits, "y = 2.5,3.5", 2.5)]
    [TestCase(Digits, "y = 2.5+-0.1", 2.5)]
    [TestCase(Digits + "m", "y = 2.5m", 2.5)]
    [TestCase(@"y = (\d+)", "y = 12.", 12)]
    [TestCase(@"y = (\d+)", "y = 12.0", 12)]
    [TestCase(@"y = \+?([\d.]+)", "y = +12.5", 12.5)]
    [TestCase(@"y\.+([\d.]+)", "y.......12.5", 12.5)]
    [TestCase(@"No\.(\d+)", "No.12", 12)]
    [TestCase(@"y = -([\d.]+)", "y = -300", 300)]
    [TestCase(@"modes \d+-(\d+)", "modes 1-5", 5)]
    [TestCase(@"^\d+,([^,\n]+)", "step,y\n100,250.5", 250.5)]
    [TestCase(@"^([^,\n]+)", "100,250.5", 100)]
    [TestCase(@"^last,([\d.]+)", "last,100,250", 100)]
    [TestCase(@"^ -1 7(.{12})", " -1 7 1.00000E+00-2.00000E+00", 1)]
    [TestCase(@"^ -1 7.{12}(.{12})", " -1 7 1.00000E+00-2.00000E+00", -2)]
    [TestCase(@"^(.{7})", "123.456789.012", 123.456)]
    [TestCase(@"^.{7}(.{7})", "123.456789.012", 789.012)]
    [TestCase(@"^.{7}(.{8})", "123.456-189.012", -189.012)]
    [TestCase(@"^ 7 +([\d.]+)", " 7 1.5\n 8 NaN\n 9 -2.5", 1.5)]
    [TestCase(@"^ 7 +\S+ +(\S+)", " 7 NaN 1.5", 1.5)]
    [TestCase(@"norm\D*([\d.]+)", "norm (inf) = 3.5\nnorm info follows", 3.5)]
    [TestCase(@"^\s*([\d.]+)\s*$", "1.5\n**********************************************", 1.5)]
    public void A_whole_number_is_read_whatever_stands_beside_it(string pattern, string log, double value) =>
        Assert.That(Read(pattern, log), Is.EqualTo(new Outcome(value)));

    [Test]
    public void A_decimal_comma_is_not_guessed_at() =>
        Assert.That(Read(@"y = (\S+)", "y = 1,234").Error, Does.Contain("A comma is not read"));

    [Test]
    public void A_step_that_diverges_far_down_a_long_log_is_seen()
    {
        var filler = string.Concat(Enumerable.Repeat("the residual is still too large to go on with\n", 50_000));

        Assert.That(Read(Digits, $"y = 1\n{filler}y = NaN\n{filler}").Error, Does.Contain("line 50002, has 'NaN'"));
        Assert.That(Read(Digits, $"y = 1\ny = NaN\n{filler}y = 2\n").Value, Is.EqualTo(2));
    }

    [TestCase(1200, "Température")]
    [TestCase(1201, "Température")]
    [TestCase(28591, "Température")]
    [TestCase(65001, "Température")]
    [TestCase(850, "Température")]
    [TestCase(1252, "Cœur")]
    [TestCase(1200, "Нагрев")]
    [TestCase(1251, "Нагрев")]
    [TestCase(932, "温度")]
    public void A_log_is_searched_in_its_own_encoding(int codePage, string label)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var log = encoding.GetBytes($"{label} = 85.5 °C\r\n");

        Assert.That(Read($@"{label} = (\S+) °C$", log), Is.EqualTo(new Outcome(85.5)));
        Assert.That(
            () => Read(@"= (\S+)", log, $"failure_pattern = '{label}'"),
            Throws.TypeOf<EvaluationException>().With.Message.Contains("matches failure_pattern"));
    }

    [Test]
    public void A_log_that_several_programs_wrote_is_read_throughout()
    {
        byte[] log =
        [
            .. Encoding.UTF8.GetBytes("größe = 1\n" + new string('.', 2000)), .. Encoding.Latin1.GetBytes("\nmaß = 2\n"),
            .. Encoding.Unicode.GetBytes("y = 3\r\n"),
        ];
        string[] labels = ["größe", "maß", "y"];

        Assert.That(labels.Select(label => Read($@"{label} = (\S+)", log).Value), Is.EqualTo(Enumerable.Range(1, 3)));
    }

    private Outcome Read(string pattern, string log) => Read(pattern, Encoding.UTF8.GetBytes(log + "\n"));

    private Outcome Read(string pattern, byte[] log, string keys = "")
    {
        File.WriteAllBytes(Folder.PathOf(Launch.OutputFile), log);
        Folder.Write(Launch.ErrorFile, "");
        var reader = new OutputReader(
            TomlFile.Parse($"outputs.y = {{ pattern = '{pattern}' }}\n{keys}", "p.toml"), [new DeclaredOutput("y", 0, null)]);
        return reader.Read(new Ending(0, [""], ""), Folder.Root, (_, _) => false).Single().Outcome;
    }
}
