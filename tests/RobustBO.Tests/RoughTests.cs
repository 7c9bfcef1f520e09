using MathNet.Numerics.Distributions;

namespace RobustBO.Tests;

/// <summary>The habits of real simulators, on a rod whose true failure probability is known.</summary>
internal sealed class RoughTests
{
    private static readonly double Alpha = ReliabilityTarget.AlphaOf(2);

    [TestCase(double.NaN)]
    [TestCase(1e10)]
    [TestCase(-1e10)]
    public void A_crash_in_the_harmless_tail_is_found_and_paid_for(double crash)
    {
        // Loads below 5.4 are 1.07% of all, which leaves the stress about half of α.
        var answer = Rod.Start(Rod.Problem((area, load) => load < 5.4 ? crash : Rod.Stress(area, load), calls: 50)).Run();
        Rod.IsTrueYes(answer, Rod.Optimum(-Normal.InvCDF(0, 1, Alpha - Normal.CDF(10, 2, 5.4))), regret: 0.05);
    }

    [Test]
    public void Crashes_that_alone_exceed_alpha_allow_no_yes_unless_they_are_declared_harmless([Values] bool ignored)
    {
        var problem = Rod.Problem(
            (area, load) => load < 7 ? double.NaN : Rod.Stress(area, load), calls: 30,
            change: simulator => simulator with { IgnoreFailures = ignored });
        Assert.That(Rod.Start(problem).Run().Feasible, Is.EqualTo(ignored));
    }

    [Test]
    public void A_crash_that_does_not_repeat_is_only_reported()
    {
        var calls = 0;
        var answer = Rod.Start(Rod.Problem(
            (area, load) => ++calls % 7 == 2 ? double.NaN : Rod.Stress(area, load), calls: 34)).Run();
        Rod.IsTrueYes(answer, Rod.Optimum(2));
        Assert.That(answer.Warnings, Has.One.Contains("do not repeat"));
    }

    // 1 − 0.05^(1/20) = 13.9%.
    [Test]
    public void A_yes_says_what_share_of_scattered_crashes_it_could_have_missed() => Assert.That(
        Rod.Start(Rod.Problem(calls: 20).WithTolerance(0)).Run().Evidence,
        Does.Contain("crashes scattered over 13.9% of all runs"));

    [Test]
    public void A_clipped_output_is_read_as_a_bound() => Rod.IsTrueYes(
        Rod.Start(Rod.Problem((area, load) => Math.Max(15, Rod.Stress(area, load)), calls: 30)).Run(),
        Rod.Optimum(2), regret: 0.01);

    [Test]
    public void A_test_that_only_passes_or_fails_is_bracketed() => Rod.IsTrueYes(
        Rod.Start(Rod.Problem((area, load) => load / area > 20 ? 100 : 0, calls: 50)).Run(), optimum: 14.0 / 20, regret: 0.04);

    [Test]
    public void A_cliff_beside_the_optimum_is_kept_clear_of() => Rod.IsTrueYes(
        Rod.Start(Rod.Problem((area, load) => load / area * (load / area > 15 ? 2 : 1), calls: 60)).Run(),
        optimum: 14.0 / 15, regret: 0.04);

    [Test]
    public void Scatter_counts_against_reliability_unless_it_is_an_error_of_measurement()
    {
        Recommendation With(bool measurement)
        {
            var random = new Random(5);
            return Rod.Start(Rod.Problem(
                (area, load) => Rod.Stress(area, load) * (1 + Normal.Sample(random, 0, 0.1)), calls: 70,
                change: simulator => simulator with { MeasurementNoise = measurement })).Run();
        }

        // With that scatter the optimum is 0.747, by 4 million draws in NumPy; without it, 0.712.
        var (counted, averaged) = (With(false), With(true));
        Rod.IsTrueYes(counted, optimum: 0.747, regret: 0.15);
        Rod.IsTrueYes(averaged, Rod.Optimum(2), regret: 0.15);
        Assert.That(averaged.X[0], Is.LessThan(counted.X[0]));
        Assert.That(counted.Warnings, Has.One.Contains("scatters"));
    }

    [Test]
    public void A_mistyped_value_is_named_and_repeated_and_can_be_corrected()
    {
        var optimizer = Rod.Start(Rod.Problem(calls: 30).WithTolerance(0));
        Request? mistyped = null;
        while (optimizer.Ask() is [var request, ..])
        {
            mistyped = request.Id == 14 ? request : mistyped;
            optimizer.Tell(request, [optimizer.Call(request)[0] * (request.Id == 14 ? 0.1 : 1)]);
        }

        var answer = optimizer.Recommend();
        Rod.IsTrueYes(answer, Rod.Optimum(2));
        Assert.That(answer.Warnings, Has.One.Contains("of request 14 contradicts its neighbours"));
        Assert.That(optimizer.Evaluations.Count(call => call.Request.Inputs.SequenceEqual(mistyped!.Inputs)), Is.EqualTo(2));

        optimizer.Correct(mistyped!, optimizer.Call(mistyped!));
        Assert.That(optimizer.Recommend().Warnings, Is.Empty);
    }

    [Test]
    public void Bounds_over_decades_are_searched_in_the_logarithm_unasked() =>
        Rod.IsTrueYes(Rod.Start(Rod.Problem(area: new DesignVariable("area", 1e-3, 1e5), calls: 26)).Run(), Rod.Optimum(2));
}
