using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Tests.Problems;

internal sealed class LawTests : FolderFixture
{
    private const string Uniform = "distribution = \"uniform\", min = 0, max = 1";

    // SciPy 1.10's quantiles at 0.05 and 0.9999.
    [TestCase("gamma", "mean = 500, cov = 0.2", 347.6425168, 959.6874848)]
    [TestCase("gamma", "shape = 2, scale = 3, shift = 1", 2.066084532, 36.26911367)]
    [TestCase("exponential", "rate = 0.5", 0.1025865888, 18.42068074)]
    [TestCase("exponential", "mean = 150, shift = 50", 55.12932944, 971.0340372)]
    [TestCase("exponential", "mean = 150, cov = 0.2", 121.5387988, 396.3102112)]
    [TestCase("exponential", "fractile = { p = 0.95, value = 10 }", 0.1712212231, 30.74487147)]
    [TestCase("gumbel", "location = 5, scale = 2", 2.805622599, 23.42058074)]
    [TestCase("gumbel_min", "location = 5, scale = 2", -0.9403904981, 9.440653613)]
    [TestCase("weibull", "mean = 500, cov = 0.2, shift = 300", 354.9396416, 949.5796595)]
    [TestCase("lognormal", "mean = 50, sd = 5, shift = 30", 42.94129018, 78.47841851)]
    [TestCase("lognormal", "fractile = { p = 0.05, value = 355 }, cov = 0.07", 355, 516.5282397)]
    [TestCase("normal", "fractile = { p = 0.05, value = '10*x' }, sd = 2", 20, 30.72774022)]
    [TestCase("weibull", "fractile = { p = 0.05, value = 40 }, sd = 12", 40, 96.05025979)]
    [TestCase("gamma", "fractile = { p = 0.98, value = 3 }, cov = 0.9", 0.06923343717, 6.726021483)]
    public void Each_spelling_gives_SciPys_law(string name, string keys, double low, double high)
    {
        var law = Sample.Parse(With(name, keys)).Problem.Uncertain[0].DistributionAt([2]);
        Assert.That(new[] { 0.05, 0.9999 }.Select(law.Quantile), Is.EqualTo([low, high]).Within(1e-6).Percent);
    }

    [TestCase("gamma", "shape = 2, mean = 3", "'shape' and 'mean' exclude each other")]
    [TestCase("gamma", "mean = 3", "'sd' is missing")]
    [TestCase("weibull", "shape = 3", "'scale' is missing")]
    [TestCase("exponential", "mean = -3", "mean must be a positive number")]
    [TestCase("exponential", "mean = 3, sd = 1, shift = 1", "sets its shift")]
    [TestCase("normal", "mean = 3, sd = 1, shift = 1", "takes no shift")]
    [TestCase("lognormal", "mean = 3, sd = 1, shift = 4", "must be above it")]
    [TestCase("normal", "mean = 3, sd = 1, fractile = { p = 0.05, value = 2 }", "exclude each other")]
    [TestCase("normal", "sd = 1, fractile = 355", "a probability and a value")]
    [TestCase("normal", "sd = 1, fractile = { p = 5, value = 2 }", "strictly between 0 and 1")]
    [TestCase("normal", "cov = 0.7, fractile = { p = 0.05, value = 2 }", "No law of that kind")]
    public void A_fault_is_named_with_its_line(string name, string keys, string cause) => Assert.That(
        () => Sample.Parse(With(name, keys)),
        Throws.TypeOf<InputException>().With.Message.StartsWith("p.toml:10:").And.Message.Contains(cause));

    [Test]
    public void A_fitted_law_is_stored_whole(
        [Values("gamma", "exponential", "gumbel_min")] string name, [Values("exact", "predictive")] string fit)
    {
        Folder.Write("d.csv", "v\n13.1\n12.4\n10.5\n11.9\n15.7\n12.6\n");
        var shift = name == "gumbel_min" ? "" : ", shift = 10";
        var text = With(name, $"data = 'd.csv', column = 'v', fit = '{fit}', max = 40{shift}");
        var read = ProblemFile.Load(Folder.Write("p.toml", text));
        File.Delete(Folder.PathOf("d.csv"));

        var again = ProblemFile.Parse(text, Folder.PathOf("p.toml"), kept: read.Origin!.Laws);

        var law = again.Problem.Uncertain[0].Distribution;
        Assert.That(Fingerprint.Of(again), Is.EqualTo(Fingerprint.Of(read)));
        Assert.That(law.ToString(), Does.Contain(name + "("));
        Assert.That(law.Quantile(0.5), Is.InRange(11.8, 13.2));
        Assert.That((law.Min, law.Max), Is.EqualTo((name == "gumbel_min" ? double.NegativeInfinity : 10, 40)));
    }

    private static string With(string name, string keys) =>
        ("format = 2\n" + Sample.Ramp).Edit(Uniform, $"distribution = '{name}', {keys}");
}
