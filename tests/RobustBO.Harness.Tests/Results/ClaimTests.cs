using RobustBO.Harness.Files.Printing;
using RobustBO.Paper;

namespace RobustBO.Harness.Tests.Results;

public class ClaimTests
{
    [TestCase(0.65, 0.75, "holds")]
    [TestCase(0.55, 0.75, "cannot tell")]
    [TestCase(0.5, 0.9, "cannot tell")]
    [TestCase(double.NaN, double.NaN, "cannot tell")]
    [TestCase(0.85, 0.9, "does not hold")]
    [TestCase(0.6, 0.6, "does not hold")]
    public void The_verdict_follows_from_the_whole_interval(double low, double high, string verdict) =>
        Assert.That(
            new Claim("", "", new Estimate((low + high) / 2, low, high), Above: 0.6, Below: 0.8).Verdict, Is.EqualTo(verdict));
}
