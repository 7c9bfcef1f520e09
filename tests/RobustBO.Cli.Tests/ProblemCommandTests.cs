using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RobustBO.Cli.Tests;

internal sealed partial class ProblemCommandTests
{
    [GeneratedRegex(@"^```(?<kind>sh|toml) ?(?<file>.*)\n(?<body>(.*\n)*?)```", RegexOptions.Multiline)]
    private static partial Regex CodeBlock { get; }

    [Test]
    public void Lists_and_shows_problems()
    {
        Assert.That(CommandLine.Output("problem", "list"), Does.Match(@"side-impact +7 +11 +10 +0\.05 +300"));
        Assert.That(
            CommandLine.Output("problem", "show", "short-column"),
            Does.Contain("Y ~ lognormal(mean 5, sd 0.5)").And.Contain("P, M: 0.5"));
    }

    [Test]
    public void Lists_suites_and_traits_and_shows_the_whole_of_format_2()
    {
        Assert.That(
            CommandLine.Output("problem", "list"),
            Does.Match(@"flange +4 +2 +3 .* 40 +language +simulator, known rules, 2 targets, rare failure, discrete")
                .And.Match(@"stall .* rough +jump"));
        var shown = CommandLine.Run("problem", "show", Repository.Path("tests/samples/problem-v2/bracket.toml"));
        Assert.That(shown.Error, Does.Contain("far beyond what 30 measurements of 'strength' can support"));
        Assert.That(
            shown.Output,
            Does.Contain("w from 0.001 to 1  (log scale, start 0.05)").And.Contain("bolts among 2, 4, 6, 8")
                .And.Contain("width ~ normal(mean w, cov 0.02)")
                .And.Contain("30 values of 'yield' in coupons.csv; log-likelihood")
                .And.Contain("fem: made, t, bolts, load -> stress, sag  (cost 10, 2 at once, crashes ignored)")
                .And.Contain("strong: alpha 7.235E-05, beta 3.8").And.Match("must hold +fits").And.Match("calls +60"));
    }

    [Test]
    public void Eval_agrees_with_quadrature()
    {
        var result = JsonNode.Parse(
            CommandLine.Output("problem", "eval", "analytic-4d", "--x", "-2.724401618,-3.662109973", "--format", "json"))!;

        Assert.That((double)result["objective"]!, Is.EqualTo(62.89206347).Within(1e-5));
        Assert.That((double)result["reliability"]!, Is.EqualTo(0.95).Within(5e-5));
        Assert.That((double)result["reliability_error"]!, Is.InRange(1e-7, 5e-5));
    }

    [Test]
    public void Solve_prints_an_optimum_that_can_be_pasted_into_the_file()
    {
        using var folder = new TemporaryFolder();

        var output = CommandLine.Output("problem", "solve", folder.Write("ramp.toml", Sample.Ramp), "--alpha", "0.001");

        var optimum = Sample.Parse(Sample.Ramp + output[output.IndexOf("[optimum]", StringComparison.Ordinal)..]).Optimum!;
        Assert.That(new[] { optimum.X[0], optimum.Objective }, Is.EqualTo(new[] { 0.999, 1.499 }).Within(1e-4));

        // The optimum is Φ(β) + 0.5, so its price is φ(3.09).
        Assert.That(optimum.Price, Is.EqualTo(0.003367).Within(5).Percent);
    }

    [TestCase("--beta 5.3", "it would put a target at β = 5.3")]
    [TestCase("--beta 2 --alpha 0.1", "Give one of the two.")]
    public void Solve_refuses_a_target_that_it_cannot_set(string flags, string message) =>
        Assert.That(CommandLine.Refusal(["problem", "solve", "analytic-4d", .. flags.Split(' ')]), Does.Contain(message));

    [Test]
    public void Solve_says_when_nothing_is_feasible()
    {
        using var folder = new TemporaryFolder();
        var result = CommandLine.Run(
            "problem", "solve", folder.Write("p.toml", Sample.Ramp.Edit("u - x", "u - x/4")), "--samples", "4096");
        Assert.That((result.ExitCode, result.Error), Is.EqualTo((1, "No feasible design was found; this one comes nearest.\n")));
    }

    [Test]
    public void New_never_overwrites_a_file()
    {
        using var folder = new TemporaryFolder();
        var path = folder.Write("beam.toml", "mine");

        Assert.That(CommandLine.Refusal("problem", "new", folder.PathOf("beam")), Does.Contain("already exists"));
        Assert.That(File.ReadAllText(path), Is.EqualTo("mine"));
    }

    [Test]
    [NonParallelizable]
    public void The_tutorial_works_as_written()
    {
        using var folder = new TemporaryFolder();
        var (home, outputs) = (Environment.CurrentDirectory, new List<string>());
        Environment.CurrentDirectory = folder.Root;
        try
        {
            foreach (Match block in CodeBlock.Matches(File.ReadAllText(Repository.Path("docs/tutorial.md"))))
            {
                var body = block.Groups["body"].Value;
                if (block.Groups["kind"].Value == "toml")
                    folder.Write(block.Groups["file"].Value, body);
                else
                    outputs.AddRange(body.TrimEnd().Split('\n').Select(line => CommandLine.Output(line.Split(' ')[1..])));
            }
        }
        finally
        {
            Environment.CurrentDirectory = home;
        }

        Assert.That(outputs, Has.Some.Contains("No warnings.").And.Some.Contains("[optimum]"));
        Assert.That(outputs, Has.Some.Contains("| mmcs-gaussian"));
    }
}
