using MathNet.Numerics.Distributions;

namespace RobustBO.Tests;

/// <summary>Each switch takes out the part that it names, which shows on a problem that needs the part.</summary>
internal sealed class AblationTests
{
    private static IEnumerable<AutoPart> Retired => [AutoPart.Compromises, AutoPart.Narrowing, AutoPart.Securing, AutoPart.Pricing];

    private static IEnumerable<AutoPart> Parts => Enum.GetValues<AutoPart>().Except([AutoPart.None, .. Retired]);

    [Test]
    public void A_smooth_rod_needs_none_of_the_parts([Values] AutoPart part) =>
        Rod.IsTrueYes(Without(part, Rod.Problem(calls: 30)).Run(), Rod.Optimum(2));

    // A part may have no say in one run, so up to three seeds are tried.
    [TestCaseSource(nameof(Parts))]
    public void A_switch_changes_the_calls_where_its_part_is_needed(AutoPart part)
    {
        IEnumerable<string> Calls(AutoPart without, int seed)
        {
            var optimizer = Without(without, Needing(part), seed);
            while (optimizer.Ask() is [var request, ..])
            {
                yield return string.Join(' ', request.Inputs);
                optimizer.Tell(request, optimizer.Call(request));
            }
        }

        Assert.That(Enumerable.Range(1, 3).Any(seed => !Calls(part, seed).SequenceEqual(Calls(AutoPart.None, seed))));
    }

    [TestCaseSource(nameof(Retired))]
    public void A_part_that_the_method_no_longer_has_is_accepted_with_a_warning(AutoPart part) =>
        Assert.That(Without(part, Rod.Problem()).Run().Warnings, Has.One.Contains("no longer has that part"));

    [Test]
    public void Without_crashes_a_crashed_call_is_not_counted()
    {
        Assert.That(Without(AutoPart.Crashes, Needing(AutoPart.Crashes)).Run().Reliability, Is.GreaterThan(0.97));
        Assert.That(Without(AutoPart.Jumps, Needing(AutoPart.Crashes)).Run().Reliability, Is.LessThan(0.95));
    }

    [TestCase(AutoPart.Jumps, "has a jump")]
    [TestCase(AutoPart.Scatter, "scatters")]
    [TestCase(AutoPart.Screening, "contradicts its neighbours")]
    public void A_habit_is_found_only_with_its_part(AutoPart part, string warning)
    {
        Assert.That(Without(AutoPart.None, Needing(part)).Run().Warnings, Has.One.Contains(warning));
        Assert.That(Without(part, Needing(part)).Run().Warnings, Has.None.Contains(warning));
    }

    private static Optimizer Without(AutoPart part, Problem problem, int seed = 1) =>
        new(problem, Toy.Named("auto") with { Without = part }, seed);

    private static Problem Needing(AutoPart part)
    {
        var (random, calls) = (new Random(5), 0);
        return part switch
        {
            AutoPart.Crashes => Rod.Problem((area, load) => load < 7 ? double.NaN : load / area, calls: 30),
            AutoPart.Plateaus => Rod.Problem((area, load) => Math.Max(15, load / area), calls: 30),
            AutoPart.Jumps => Rod.Problem((area, load) => load / area * (load / area > 15 ? 2 : 1), calls: 40),
            AutoPart.Screening =>
                Rod.Problem((area, load) => load / area * (++calls == 15 ? 0.1 : 1), calls: 30).WithTolerance(0),
            AutoPart.Scatter => Rod.Problem((area, load) => load / area * Normal.Sample(random, 1, 0.1), calls: 40),
            AutoPart.Early => Rod.Problem((area, load) => (load / area) + Math.Sin(area * load), calls: 40),
            AutoPart.LastChance => Rod.Problem(calls: 14).WithTolerance(0),
            AutoPart.TrustRegion => WideBox(),
            _ => throw new ArgumentException($"Add a problem that needs {part}.", nameof(part)),
        };
    }

    /// <summary>Eight sizes, each over three decades.</summary>
    private static Problem WideBox()
    {
        static double Gain(ReadOnlySpan<double> v) =>
            Math.Log10(v[0] * v[1]) + (0.1 * v[8]) + (0.3 * Math.Sin(Math.Log(v[2] * v[3])));
        string[] sizes = [.. Enumerable.Range(0, 8).Select(i => $"x{i}")];
        return Problem.Of(
            "wide",
            [.. sizes.Select(name => new DesignVariable(name, 1, 1000))],
            [new UncertainVariable("u", Distribution.Normal(0, 1))],
            [new ProblemSimulator("spice", [.. sizes, "u"], ["gain"], (v, y) => y[0] = Gain(v))],
            new ProblemFunction("objective") { Formula = new(["x0", "x1"], v => v[0] + v[1]) },
            [new ProblemFunction("enough") { Formula = new(["gain"], v => 4 - v[0]) }]).With(calls: 40);
    }
}
