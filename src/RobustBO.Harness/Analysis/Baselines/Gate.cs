using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Baselines;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Baselines;

/// <summary>Turns two studies into verdicts. docs/regression-testing.md states the rules and their calibration.</summary>
internal static class Gate
{
    private const double Significance = 0.05;
    private const double Power = 0.9;

    private enum Metric
    {
        Area,
        Recommendation,
        Infeasible,
        Time,
    }

    public static GateResult Judge(StudyResults baseline, StudyResults candidate, GateOptions options)
    {
        var pairings = baseline.Problems
            .SelectMany(problem => problem.Variants.Select(variant => new Pairing(problem, variant, candidate))).ToList();
        var tests = pairings.SelectMany(pairing => Tests(pairing, options)).ToList();
        var ranks = tests.ConvertAll(test => SignedRank.Test(test.Changes));
        var worse = Holm.Adjust(ranks.ConvertAll(rank => rank.Greater));
        var better = Holm.Adjust(ranks.ConvertAll(rank => rank.Less));
        var results = tests.Select((test, index) =>
        {
            var mean = Mean.WithInterval(test.Changes, confidence: 1 - 2 * Significance);
            return new TestResult(test, new Effect(mean.Value, new Interval(mean.Low, mean.High), worse[index], better[index]));
        }).ToLookup(result => result.Test.Pairing);

        var strictestLevel = Significance / Math.Max(1, tests.Count);
        return new GateResult(
            [.. pairings.Select(pairing => Decide(pairing, [.. results[pairing]], strictestLevel, options))], options);
    }

    private static IEnumerable<PairedTest> Tests(Pairing pairing, GateOptions options)
    {
        if (pairing.Obstacle is not null)
            yield break;
        if (pairing.Divergence is not null && !options.Exact)
        {
            var problem = pairing.Problem;
            yield return new(pairing, Metric.Area, pairing.Changes(problem.Area), options.AreaMargin);
            yield return new(
                pairing, Metric.Recommendation, pairing.Changes(problem.RecommendationScore), options.RecommendationMargin);
            yield return new(pairing, Metric.Infeasible, pairing.Changes(pairing.Unusable), options.FeasibleMargin);
        }
        if (options.MaxSlowdown is { } slowdown)
            yield return new(pairing, Metric.Time, pairing.Changes(Pairing.LogSeconds), Math.Log(slowdown));
    }

    private static Comparison Decide(Pairing pairing, List<TestResult> results, double strictestLevel, GateOptions options)
    {
        TestResult? Find(Metric metric) => results.Find(result => result.Test.Metric == metric);
        var evidence = pairing.Describe() with
        {
            Area = Find(Metric.Area)?.Effect,
            Recommendation = Find(Metric.Recommendation)?.Effect,
            Infeasible = Find(Metric.Infeasible)?.Effect,
        };
        Comparison Call(Verdict verdict, string reason) => evidence with { Verdict = verdict, Reason = reason };

        if (pairing.Obstacle is { } obstacle)
            return Call(Verdict.Incomparable, obstacle);
        if (options.Exact && pairing.Divergence is { } place)
            return Call(Verdict.Diverged, $"The first difference is in {place}.");
        if (options.Exact && pairing.Omitted > 0)
            return Call(Verdict.Incomparable, Invariant($"The new study lacks {pairing.Omitted} of the baseline's seeds."));

        var failures = pairing.Runs.Count(pair => pair.After.Failed);
        var earlierFailures = pairing.Runs.Count(pair => pair.Before.Failed);
        if (failures > earlierFailures)
            return Call(Verdict.Regressed, Invariant($"Failed runs rose from {earlierFailures} to {failures}."));
        if (pairing.FalseClaims is var (before, after) && after > before)
            return Call(Verdict.Regressed, Invariant($"False claims of feasibility rose from {before} to {after}."));
        if (results.FindAll(result => result.IsWorse) is [_, ..] worse)
            return Call(Verdict.Regressed, $"Worse in {string.Join(" and ", worse)}.");

        if (pairing is { LacksScores: true, Divergence: not null })
            return Call(Verdict.Incomparable, "The runs are not scored, and predict too little. Give 'scoring_samples'.");

        var fewest = SignedRank.FewestPairs(strictestLevel);
        if (results.Count > 0 && pairing.Runs.Count < fewest)
        {
            var reason = Invariant($"Too few seeds: with {pairing.Runs.Count} no test could ever fire. Use at least {fewest}.");
            return Call(Verdict.Inconclusive, reason) with { SeedsNeeded = fewest };
        }

        if (Find(Metric.Area) is not { } area)
            return Call(Verdict.Identical, "Every run matches.");

        if (area.Effect.Interval.Upper >= options.AreaMargin)
        {
            var needed = SeedsNeeded(area, strictestLevel);
            var reason = "The curve area may have risen beyond its margin. "
                + Invariant($"About {needed} seeds on both sides would settle it.");
            return Call(Verdict.Inconclusive, reason) with { SeedsNeeded = needed };
        }

        return results.FindAll(result => result.IsBetter && result.Test.Metric != Metric.Time) is [_, ..] better
            ? Call(Verdict.Improved, $"Better in {string.Join(" and ", better)}.")
            : Call(Verdict.Equivalent, "The curve area is no worse than its margin allows.");
    }

    // The fewest seeds n that give a verdict with probability Power. Today's estimate is not the truth: given these m seeds, the
    // mean over n is normal about it, with variance sd²·(1/m − 1/n). The band of means that settle nothing narrows with √n.
    private static int SeedsNeeded(TestResult area, double strictestLevel)
    {
        var (seeds, margin, mean) = (area.Test.Changes.Length, area.Test.Margin, area.Effect.Mean);
        var sd = Math.Max(area.Test.Changes.StandardDeviation(), 1e-9 * margin);
        double Unsettled(double n)
        {
            double Bound(double level) => StudentT.InvCDF(0, sd / Math.Sqrt(n), n - 1, 1 - level);
            var future = new Normal(mean, sd * Math.Sqrt(1.0 / seeds - 1 / n));
            return future.CumulativeDistribution(Math.Max(margin, Bound(strictestLevel)))
                - future.CumulativeDistribution(margin - Bound(Significance));
        }

        var needed = Math.Ceiling(1.25 * seeds);
        while (Unsettled(needed) > 1 - Power)
            needed = Math.Ceiling(1.05 * needed);
        return (int)needed;
    }

    private sealed record PairedTest(Pairing Pairing, Metric Metric, double[] Changes, double Margin);

    private sealed record TestResult(PairedTest Test, Effect Effect)
    {
        public bool IsWorse => Effect.PWorse <= Significance && Effect.Mean > Test.Margin;

        public bool IsBetter => Effect.PBetter <= Significance && Effect.Mean < -Test.Margin;

        public override string ToString() => Test.Metric switch
        {
            Metric.Area => "curve area",
            Metric.Recommendation => "the recommendation",
            Metric.Infeasible => "the rate of feasible recommendations",
            _ => "time",
        } + $" (p = {Cell.Round(Math.Min(Effect.PWorse, Effect.PBetter), digits: 2)})";
    }
}
