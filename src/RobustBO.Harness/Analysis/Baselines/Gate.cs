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
    private const double Power = 0.8;
    private const int MostSeeds = 100_000;

    private enum Measure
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
        var trials = pairings.SelectMany(pairing => Trials(pairing, options)).ToList();
        var tests = trials.ConvertAll(trial => SignedRank.Test(trial.Changes));
        var worse = Holm.Adjust(tests.ConvertAll(test => test.Greater));
        var better = Holm.Adjust(tests.ConvertAll(test => test.Less));
        var findings = trials.Select((trial, index) =>
        {
            var mean = Mean.WithInterval(trial.Changes, confidence: 1 - 2 * Significance);
            return new Finding(trial, new Effect(mean.Value, new Interval(mean.Low, mean.High), worse[index], better[index]));
        }).ToLookup(finding => finding.Trial.Pairing);

        var strictestLevel = Significance / Math.Max(1, trials.Count);
        return new GateResult(
            [.. pairings.Select(pairing => Decide(pairing, [.. findings[pairing]], strictestLevel, options))], options);
    }

    private static IEnumerable<Trial> Trials(Pairing pairing, GateOptions options)
    {
        if (pairing.Obstacle is not null)
            yield break;
        if (pairing.Divergence is not null && !options.Exact)
        {
            var problem = pairing.Problem;
            yield return new(pairing, Measure.Area, pairing.Changes(problem.Area), options.AreaMargin);
            yield return new(
                pairing, Measure.Recommendation, pairing.Changes(problem.RecommendationScore), options.RecommendationMargin);
            yield return new(pairing, Measure.Infeasible, pairing.Changes(pairing.Unusable), options.FeasibleMargin);
        }
        if (options.MaxSlowdown is { } slowdown)
            yield return new(pairing, Measure.Time, pairing.Changes(Pairing.LogSeconds), Math.Log(slowdown));
    }

    private static Comparison Decide(Pairing pairing, List<Finding> findings, double strictestLevel, GateOptions options)
    {
        Finding? Find(Measure measure) => findings.Find(finding => finding.Trial.Measure == measure);
        var evidence = pairing.Describe() with
        {
            Area = Find(Measure.Area)?.Effect,
            Recommendation = Find(Measure.Recommendation)?.Effect,
            Infeasible = Find(Measure.Infeasible)?.Effect,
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
        if (findings.FindAll(finding => finding.IsWorse) is [_, ..] worse)
            return Call(Verdict.Regressed, $"Worse in {string.Join(" and ", worse)}.");

        var fewest = SignedRank.FewestPairs(strictestLevel);
        if (findings.Count > 0 && pairing.Runs.Count < fewest)
        {
            var reason = Invariant($"Too few seeds: with {pairing.Runs.Count} no test could ever fire. Use at least {fewest}.");
            return Call(Verdict.Inconclusive, reason) with { SeedsNeeded = fewest };
        }

        if (Find(Measure.Area) is not { } area)
            return Call(Verdict.Identical, "Every run matches.");

        if (area.Effect.Interval.Upper >= options.AreaMargin)
        {
            var needed = SeedsNeeded(area, strictestLevel);
            var advice = needed is null ? "The effect is so near the margin that more seeds would hardly help."
                : Invariant($"About {needed} seeds on both sides would settle it.");
            var reason = $"The curve area may have risen beyond its margin. {advice}";
            return Call(Verdict.Inconclusive, reason) with { SeedsNeeded = needed };
        }

        return findings.FindAll(finding => finding.IsBetter && finding.Trial.Measure != Measure.Time) is [_, ..] better
            ? Call(Verdict.Improved, $"Better in {string.Join(" and ", better)}.")
            : Call(Verdict.Equivalent, "The curve area is no worse than its margin allows.");
    }

    // Taking today's estimate as the truth: below the margin its upper bound must clear it, and above it the test must fire.
    private static int? SeedsNeeded(Finding area, double strictestLevel)
    {
        var (changes, margin, mean) = (area.Trial.Changes, area.Trial.Margin, area.Effect.Mean);
        var needed = mean < margin
            ? Mean.SampleSize(changes.StandardDeviation(), margin - mean, Significance, Power)
            : Mean.SampleSize(changes.StandardDeviation(), mean, strictestLevel, Power);
        return needed <= MostSeeds ? (int)Math.Max(needed, Math.Ceiling(1.25 * changes.Length)) : null;
    }

    private sealed record Trial(Pairing Pairing, Measure Measure, double[] Changes, double Margin);

    private sealed record Finding(Trial Trial, Effect Effect)
    {
        public bool IsWorse => Effect.PWorse <= Significance && Effect.Mean > Trial.Margin;

        public bool IsBetter => Effect.PBetter <= Significance && Effect.Mean < -Trial.Margin;

        public override string ToString() => Trial.Measure switch
        {
            Measure.Area => "curve area",
            Measure.Recommendation => "the recommendation",
            Measure.Infeasible => "the rate of feasible recommendations",
            _ => "time",
        } + $" (p = {Cell.Round(Math.Min(Effect.PWorse, Effect.PBetter), digits: 2)})";
    }
}
