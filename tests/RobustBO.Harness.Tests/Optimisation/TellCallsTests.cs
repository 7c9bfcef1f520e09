using RobustBO.Harness.Files;
using RobustBO.Harness.Optimisation;

namespace RobustBO.Harness.Tests.Optimisation;

public class TellCallsTests : CallsFixture
{
    [Test]
    public void Calls_that_are_asked_and_told_give_the_run_that_optimize_gives()
    {
        WriteRig(StandIn, calls: 7);
        var direct = Solve(Folder.PathOf("direct"));
        WriteRig(External, calls: 7);

        var table = CommandLine.Output("ask", Run, "--problem", ProblemPath);
        Assert.That(table, Does.Match(@"^id,simulator,a,y,z\n0,rig,[^,]+,,\n"));
        for (var rows = Ask(); rows.Length > 0; rows = Ask())
            CommandLine.Output(Tell([.. rows.Reverse().Select(Filled)]));

        Assert.That(Recommend(Run).ToJsonString(), Is.EqualTo(direct.ToJsonString()));
    }

    [Test]
    public void A_mistake_is_warned_of_and_corrected_and_the_journal_keeps_both()
    {
        WriteRig(External, calls: 24);
        Folder.Write("margin.toml", "initial = 12\n" + File.ReadAllText(ProblemPath));
        var rows = Ask("--problem", ProblemPath).OrderBy(row => Number(row[2])).ToArray();
        var wrong = rows[6];

        var told = CommandLine.Run(Tell([.. rows.Where(row => row != wrong).Select(Filled), $"{wrong[0]},,,32.5,0"]));
        Assert.That(told.Error, Does.Contain($"y = 32.5 of request {wrong[0]} contradicts its neighbours"));
        Assert.That(CommandLine.Refusal(Tell(Filled(wrong))), Does.Contain("has the value 32.5").And.Contain("--correct"));
        Ask();
        var corrected = CommandLine.Run([.. Tell(Filled(wrong)), "--correct"]);

        Assert.That(corrected.Error, Does.Contain("1 replaced another").And.Not.Contain("contradicts"));
        Assert.That(Rows(Calls(Run)).Select(row => Number(row[3]) + Number(row[4])).ToList(), Has.Count.EqualTo(12).And.All.Zero);
        Assert.That(File.ReadAllText(Path.Combine(Run, Optimization.JournalName)), Does.Contain("[32.5,0]"));
        using var run = Optimization.Read(Run);
        Assert.That(run.Evaluations.Select(done => done.Value + done.Request.Inputs[0]), Is.All.Zero);
    }

    [TestCase("G6", 0)]
    [TestCase("G1", 2)]
    [TestCase("G2", 2)]
    public void A_row_whose_input_was_rounded_to_a_few_digits_is_refused(string format, int code)
    {
        WriteRig(External);
        var row = Ask("--problem", ProblemPath).MaxBy(asked => Number(asked[2]))!;
        var shown = Number(row[2]).ToString(format, System.Globalization.CultureInfo.InvariantCulture);

        var result = CommandLine.Run(Tell($"{row[0]},rig,{shown},1,2"));

        Assert.That((result.ExitCode, result.Error.Contains("under 'a' is not the")), Is.EqualTo((code, code == 2)));
    }

    [Test]
    public void A_call_needs_every_output_unless_it_failed()
    {
        WriteRig(External);
        Ask("--problem", ProblemPath);

        Assert.That(CommandLine.Refusal(Tell("0,,,1,")), Does.Contain("request 0 lacks 'z'"));
        CommandLine.Output(Tell("0,,,failed,", "1,,,1,Crashed", "2,,,,"));

        Assert.That(Rows(Calls(Run)).Select(row => row[2]), Is.EqualTo(new[] { "failed", "partial" }));
    }

    [Test]
    public void The_frozen_sample_of_format_2_opens_and_goes_on()
    {
        CopySample("optimization-v2", to: "run");

        var calls = Rows(Calls(Run));
        Assert.That(calls.Select(row => $"{row[0]} {row[2]}"), Is.EqualTo(new[] { " ok", "2 ok", "3 failed", "1 ok" }));
        Assert.That(calls[0][3..6], Is.EqualTo(new[] { "0.5", "-0.5", "1" }));
        Assert.That(Ask(), Is.Not.Empty);
        for (var rows = Ask(); rows.Length > 0; rows = Ask())
            CommandLine.Output(Tell([.. rows.Select(Filled)]));
        Assert.That((int)Recommend(Run)["calls"]!["rig"]!, Is.EqualTo(8));
    }

    private static string Filled(string[] row) =>
        $"{string.Join(',', row[..3])},{Numbers.Exact(-Number(row[2]))},{Numbers.Exact(2 * Number(row[2]))}";

    private string[][] Ask(params string[] flags) => Rows(CommandLine.Output(["ask", Run, .. flags]));

    private string[] Tell(params string[] rows) =>
        ["tell", Run, Folder.Write("results.csv", string.Join('\n', rows.Prepend("id,simulator,a,y,z")))];
}
