namespace RobustBO.Harness.Tests.Summaries;

/// <summary>Stored traces, not fresh runs: on another processor one flipped choice would change a whole run.</summary>
public class FrozenSummaryTests
{
    private static readonly string Study = Repository.Path("tests/samples/study-v1");
    private static readonly string Baseline = Repository.Path("tests/samples/baseline-v1.json");

    [TestCase("table", "txt")]
    [TestCase("markdown", "md")]
    [TestCase("latex", "tex")]
    [TestCase("csv", "csv")]
    [TestCase("json", "json")]
    [SetCulture("de-DE")]
    public Task The_summary_is_unchanged(string format, string extension) =>
        Snapshot.Match(CommandLine.Output("summary", Study, "--format", format), extension, format);

    [Test]
    public void A_baseline_of_format_1_still_opens_and_matches_its_traces()
    {
        Assert.That(CommandLine.Output("verify", Baseline, Study, "--exact"), Does.Contain("passed"));
        Assert.That(
            CommandLine.Output("summary", Baseline, "--format", "json"),
            Is.EqualTo(CommandLine.Output("summary", Study, "--format", "json")));
    }

    [Test]
    public void One_table_is_a_row_for_each_variant()
    {
        var lines = CommandLine.Output("summary", Study, "--table", "results", "--format", "csv").TrimEnd().Split('\n');
        Assert.That(lines.Select(line => line.Split(',')[1]), Is.EqualTo(new[] { "variant", "REF", "SMCS", "MMCU", "MMCS" }));
        Assert.That(CommandLine.Refusal("summary", Study, "--table", "result"), Does.Contain("Did you mean 'results'"));
    }
}
