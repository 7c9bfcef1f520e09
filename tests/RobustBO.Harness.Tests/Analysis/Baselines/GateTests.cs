using System.Xml.Linq;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Baselines;
using static RobustBO.Harness.Tests.Analysis.Summaries.Synthetic;

namespace RobustBO.Harness.Tests.Analysis.Baselines;


public class GateTests
{
    private static readonly RunMetrics[] Before = Runs(50, salt: 1);

    private static readonly GateOptions Margins = new() { AreaMargin = 0.25, RecommendationMargin = 0.3, FeasibleMargin = 0.1 };

    private static Comparison Judge(StudyResults after, GateOptions? options = null) =>
        Gate.Judge(Study(Before), after, options ?? Margins).Comparisons.Single();

    private static Comparison Judge(IEnumerable<RunMetrics> after, GateOptions? options = null) => Judge(Study(after), options);

    [Test]
    public void The_same_runs_are_identical_whatever_their_time()
    {
        var comparison = Judge(Before.Select(run => run with { Seconds = 3 }));
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Identical));
        Assert.That(comparison.TimeRatio, Is.EqualTo(3).Within(1e-12));
    }

    [TestCase(3, Verdict.Regressed)]
    [TestCase(1.2, Verdict.Identical)]
    public void Time_gates_on_request(double seconds, Verdict expected) => Assert.That(
        Judge(Before.Select(run => run with { Seconds = seconds }), Margins with { MaxSlowdown = 1.5 }).Verdict,
        Is.EqualTo(expected));

    [TestCase(0, Verdict.Equivalent)]
    [TestCase(0.6, Verdict.Regressed)]
    [TestCase(-0.6, Verdict.Improved)]
    public void The_verdict_follows_the_shift(double shift, Verdict expected)
    {
        var comparison = Judge(Runs(50, salt: 2, shift));
        Assert.That(comparison.Verdict, Is.EqualTo(expected));
        Assert.That(comparison.Area!.Mean, Is.EqualTo(shift).Within(0.15));
    }

    [Test]
    public void A_significant_change_within_the_margin_is_no_regression()
    {
        var comparison = Judge(Before.Select(run => Run(run.Seed, 1.01 * run.Loss!.Value)));
        Assert.That(comparison.Area!.PWorse, Is.LessThan(1e-10));
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Equivalent));
    }

    [Test]
    public void Equivalence_is_not_assumed_and_the_seeds_advised_settle_it()
    {
        Comparison With(int seeds) =>
            Gate.Judge(Study(Runs(seeds, 1, spread: 1)), Study(Runs(seeds, 4, spread: 1)), Margins).Comparisons.Single();

        var few = With(12);
        Assert.That(few.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(With(few.SeedsNeeded!.Value).Verdict, Is.EqualTo(Verdict.Equivalent));
    }

    [Test]
    public void An_estimate_on_the_margin_is_still_told_how_many_seeds_it_takes()
    {
        var after = Before[..12].Select(run => Run(run.Seed, run.Loss!.Value * Math.Pow(10, 0.2499 + (run.Seed % 2 - 0.5))));
        var comparison = Gate.Judge(Study(Before[..12]), Study(after), Margins).Comparisons.Single();

        // The mean stays within 1.645·sd/√n below the margin with probability Φ(1.645·√(12/(n − 12))) − ½, which is 0.1 at 518.
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Inconclusive));
        Assert.That(comparison.SeedsNeeded, Is.InRange(518, 550));
    }

    [Test]
    public void The_seeds_advised_settle_about_nine_cases_in_ten()
    {
        Comparison With(int seeds, int trial) => Gate.Judge(
            Study(Runs(seeds, 2 * trial)), Study(Runs(seeds, 2 * trial + 1, mean: trial % 6 * 0.1)), Margins)
            .Comparisons.Single();
        var settled = (
            from trial in Enumerable.Range(0, 300)
            let advice = With(10, trial).SeedsNeeded
            where advice is not null
            select With(advice.Value, trial).Verdict == Verdict.Inconclusive ? 0.0 : 1).ToList();

        Assert.That(settled, Has.Count.GreaterThan(100));
        Assert.That(settled.Average(), Is.InRange(0.8, 0.97));
    }

    [Test]
    public void A_worse_recommendation_regresses_on_the_same_curve()
    {
        var comparison = Judge(Before.Select(run => run with { Loss = 5 * run.Loss, Digest = "other" }));
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Regressed));
        Assert.That(comparison.Reason, Does.StartWith("Worse in the recommendation"));
    }

    [Test]
    public void Fewer_feasible_recommendations_regress_on_the_same_curve()
    {
        var comparison = Judge(
            Before.Select(run => run.Seed <= 10 ? Infeasible(run) : run), Margins with { RecommendationMargin = 9 });
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Regressed));
        Assert.That(comparison.Infeasible!.Mean, Is.EqualTo(0.2).Within(1e-12));
    }

    [Test]
    public void One_new_failure_regresses() =>
        Assert.That(Judge([Failed(Before[0]), .. Before[1..]]).Verdict, Is.EqualTo(Verdict.Regressed));

    [Test]
    public void Too_few_seeds_cannot_pass_even_when_they_agree()
    {
        var result = Gate.Judge(Study(Before[..5]), Study(Before[..5].Select(run => run with { Digest = "other" })), Margins);
        Assert.That((result.Passed, result.Regressed, result.Comparisons[0].SeedsNeeded), Is.EqualTo((false, false, 6)));
        Assert.That(result.ToString(), Does.Contain("Too few seeds"));
    }

    [Test]
    public void Exact_names_the_first_run_and_step_that_differ()
    {
        var comparison = Judge(
            Before.Select(run => run.Seed >= 7 ? run with { Steps = "AABB" } : run), Margins with { Exact = true });
        Assert.That(comparison.Verdict, Is.EqualTo(Verdict.Diverged));
        Assert.That(comparison.Reason, Does.Contain("seed 7 at step 1"));
    }

    [Test]
    public void Changed_problems_and_missing_runs_are_incomparable()
    {
        var same = Variant("MMCS", Before);
        StudyResults[] studies =
        [
            Study(Facts with { Fingerprint = "other" }, same),
            Study(Facts with { Budget = 11 }, same),
            Study(Facts with { Optimum = 4 }, same),
            Study(Facts with { Name = "other" }, same),
            Study(Facts, same with { Name = "REF" }),
            Study(Facts, same with { Runs = Before[1..] }),
            Study([Run(51, 1)]),
        ];
        Assert.That(studies.Select(study => Judge(study).Verdict), Is.All.EqualTo(Verdict.Incomparable));
    }

    [Test]
    public void Without_an_optimum_both_sides_are_scored_from_the_baselines_best()
    {
        var facts = Facts with { Optimum = null };
        var worse = Before.Select(run => Run(run.Seed, run.Loss!.Value + 100));
        var result = Gate.Judge(Study(facts, Variant("MMCS", Before)), Study(facts, Variant("MMCS", worse)), Margins);
        Assert.That(result.Regressed);
    }

    [TestCase(GateFormat.Table, "txt")]
    [TestCase(GateFormat.Markdown, "md")]
    [TestCase(GateFormat.Json, "json")]
    [TestCase(GateFormat.JUnit, "xml")]
    [SetCulture("de-DE")]
    public Task Each_format_gives_verdicts_and_evidence(GateFormat format, string extension)
    {
        // Regrets that are whole powers of ten have the same logarithm on every platform.
        static RunMetrics[] Decades(Func<int, int> power) =>
            [.. Enumerable.Range(1, 16).Select(seed => Run(seed, Math.Pow(10, power(seed))))];
        var before = Decades(_ => 1);
        string[] names = ["same", "worse <b>|", "unsure", "better", "gone"];
        var after = Study(
            Facts,
            Variant(names[0], before),
            Variant(names[1], Decades(_ => 2)) with { Settings = new Dictionary<string, string> { ["samples"] = "30" } },
            Variant(names[2], Decades(seed => seed % 2 * 2)),
            Variant(names[3], Decades(_ => 0)));
        var text = Gate.Judge(Study(Facts, [.. names.Select(name => Variant(name, before))]), after, Margins).ToString(format);
        if (format == GateFormat.JUnit)
            Assert.That((int)XElement.Parse(text).Attribute("failures")!, Is.EqualTo(1));
        return Snapshot.Match(text, extension, $"{format}");
    }
}
