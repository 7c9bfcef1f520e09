using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Tests.Analysis.Statistics;

public class StatisticsTests
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public sealed record Example(double[] Values, double[] Other, double[] Levels, double[] Expected);

    private static IEnumerable<TestCaseData> Oracle(string name) =>
        JsonNode.Parse(File.ReadAllText(Repository.Path("tests/oracles/statistics.json")))![name].Deserialize<Example[]>(Options)!
            .Select((example, index) => new TestCaseData(example).SetArgDisplayNames($"{index}"));

    private static double[] Parts(Band estimate) => [estimate.Value, estimate.Low, estimate.High];

    [TestCaseSource(nameof(Oracle), new object[] { "quantile" })]
    public void Quantiles_match_NumPy(Example example) =>
        Assert.That(
            example.Levels.Select(level => Quantile.Of(example.Values, level)), Is.EqualTo(example.Expected).Within(1e-12));

    [TestCaseSource(nameof(Oracle), new object[] { "ranks" })]
    public void Ranks_match_SciPy(Example example) => Assert.That(Ranks.Of(example.Values), Is.EqualTo(example.Expected));

    [TestCaseSource(nameof(Oracle), new object[] { "signedRank" })]
    public void Signed_rank_p_values_match_SciPy(Example example)
    {
        var test = SignedRank.Test(SignedRank.Differences(example.Values, example.Other));
        Assert.That(new[] { test.Greater, test.Less, test.TwoSided }, Is.EqualTo(example.Expected).Within(1e-10));
    }

    [TestCaseSource(nameof(Oracle), new object[] { "holm" })]
    public void Holm_matches_statsmodels(Example example) =>
        Assert.That(Holm.Adjust(example.Values), Is.EqualTo(example.Expected).Within(1e-15));

    [TestCaseSource(nameof(Oracle), new object[] { "improvement" })]
    public void Probability_of_improvement_matches_SciPy(Example example) =>
        Assert.That(Ranks.ProbabilityOfImprovement(example.Values, example.Other), Is.EqualTo(example.Expected[0]).Within(1e-15));

    [TestCaseSource(nameof(Oracle), new object[] { "student" })]
    public void Student_intervals_match_SciPy(Example example) =>
        Assert.That(Parts(Mean.WithInterval(example.Values, 0.9)), Is.EqualTo(example.Expected).Within(1e-7));

    [TestCaseSource(nameof(Oracle), new object[] { "bootstrapMean" })]
    public void Bootstrap_means_match_SciPy_within_the_resampling_error(Example example)
    {
        // With 2,000 resamples an end's standard error is 1.5% of the interval's width.
        var tolerance = 0.045 * (example.Expected[2] - example.Expected[1]);
        Assert.That(Parts(Bootstrap.Mean(example.Values)), Is.EqualTo(example.Expected).Within(tolerance));
    }

    [TestCaseSource(nameof(Oracle), new object[] { "bootstrapMedian" })]
    public void Bootstrap_medians_match_SciPy(Example example) =>
        Assert.That(Parts(Bootstrap.Median(example.Values)), Is.EqualTo(example.Expected).Within(1e-12));

    [Test]
    public void Equal_samples_give_no_evidence() =>
        Assert.That(SignedRank.Test([0, 0, 0]), Is.EqualTo(new SignedRank(1, 1)));

    [TestCase(0.05)]
    [TestCase(0.05 / 12)]
    [TestCase(0.125)]
    public void The_fewest_pairs_can_just_reach_the_level(double level)
    {
        var pairs = SignedRank.FewestPairs(level);
        Assert.That(SignedRank.Test(Enumerable.Repeat(1.0, pairs)).Greater, Is.AtMost(level));
        Assert.That(SignedRank.Test(Enumerable.Repeat(1.0, pairs - 1)).Greater, Is.GreaterThan(level));
    }
}
