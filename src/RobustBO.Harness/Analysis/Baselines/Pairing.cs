using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Baselines;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Baselines;

/// <summary>
/// The runs of one problem and variant beside the baseline's, and all that can be said of them without statistics.
/// </summary>
internal sealed class Pairing
{
    // What a setting meant before it was added.
    private static readonly IReadOnlyDictionary<string, string> Plain = new Variant().Settings;

    private readonly VariantResults before;
    private readonly VariantResults? after;

    public Pairing(ProblemResults problem, VariantResults variant, StudyResults candidate)
    {
        var counterpart = candidate.Problems.FirstOrDefault(other => other.Name == problem.Name);
        (Problem, before) = (problem, variant);
        after = counterpart?.Variants.FirstOrDefault(
            other => other.Name.Equals(variant.Name, StringComparison.OrdinalIgnoreCase));
        Runs = after?.PairWith(before) ?? [];
        Obstacle =
            counterpart is null || after is null ? "The baseline has this problem and variant, and the new study does not."
            : Change(problem.Facts, counterpart.Facts) is { } change
                ? $"The problem has changed: {change}. Record the baseline again."
            : before.Unfinished + after.Unfinished is > 0 and var missing
                ? Invariant($"Runs still to come: {missing}. Finish the study first.")
            : Runs.Count == 0 ? "The two studies have no seed in common."
            : null;
        Divergence = Runs.Select(pair => Diverge(pair.Before, pair.After)).FirstOrDefault(place => place is not null);
    }

    /// <summary>The baseline's, whose scale scores both sides.</summary>
    public ProblemResults Problem { get; }

    public IReadOnlyList<(RunMetrics After, RunMetrics Before)> Runs { get; }

    /// <summary>Why no comparison can be made; null if one can.</summary>
    public string? Obstacle { get; }

    /// <summary>The first run and step that differ; null if none does.</summary>
    public string? Divergence { get; }

    /// <summary>Whether there is nothing to judge by: no true scores, and no prediction in their place on one side.</summary>
    public bool LacksScores =>
        Problem.Facts.Predicted && (Runs.All(pair => pair.Before.Curve.Count == 0) || Runs.All(pair => pair.After.Loss is null));

    /// <summary>The baseline's seeds that the new study does not plan.</summary>
    public int Omitted => before.Runs.Count - Runs.Count;

    /// <summary>
    /// The false claims that came with a verdict or a confidence, or from an outside algorithm; null if a side did not store its
    /// claims. The paper's expectation is wrong about half the time, and is left to the test of feasible recommendations.
    /// </summary>
    public (int Before, int After)? FalseClaims => Runs.All(pair => pair is { Before.Grades: not null, After.Grades: not null })
        ? (Runs.Count(pair => IsFalseClaim(pair.Before)), Runs.Count(pair => IsFalseClaim(pair.After)))
        : null;

    public double[] Changes(Func<RunMetrics, double> measure) =>
        [.. Runs.Select(pair => measure(pair.After) - measure(pair.Before))];

    /// <summary>1 if a recommendation is infeasible, or comes with no yes from a variant that gave some; otherwise 0.</summary>
    public double Unusable(RunMetrics run) =>
        !run.Feasible || (run.Grades is { Assured: false } && before.Runs.Any(old => old.Grades is { Assured: true })) ? 1 : 0;

    /// <summary>A comparison that still lacks its verdict.</summary>
    public Comparison Describe() => new(Problem.Name, before.Name)
    {
        Seeds = Runs.Count,
        Omitted = Obstacle is null ? Omitted : 0,
        TimeRatio = Runs.Count == 0 ? null : Math.Exp(Changes(LogSeconds).Average()),
        ChangedSettings =
        [
            .. from setting in after?.Settings ?? before.Settings
               let earlier = before.Settings.GetValueOrDefault(setting.Key) ?? Plain.GetValueOrDefault(setting.Key, "unset")
               where earlier != setting.Value
               select $"{setting.Key}: {earlier} -> {setting.Value}",
        ],
    };

    public static double LogSeconds(RunMetrics run) => Math.Log(Math.Max(1e-3, run.Seconds));

    private static bool IsFalseClaim(RunMetrics run) => run.Grades is { Assured: true, TrulyFeasible: false };

    private static string? Diverge(RunMetrics before, RunMetrics after) =>
        before.Digest == after.Digest && before.Steps == after.Steps && before.Failed == after.Failed ? null
        : StepMarks.FirstDifference(before.Steps, after.Steps) is { } step ? Invariant($"seed {before.Seed} at step {step}")
        : Invariant($"seed {before.Seed} at its end");

    private static string? Change(ProblemFacts before, ProblemFacts after) =>
        before.Alpha != after.Alpha ? Invariant($"alpha was {before.Alpha} and is {after.Alpha}")
        : before.Budget != after.Budget ? Invariant($"the budget was {before.Budget} and is {after.Budget}")
        : before.Initial != after.Initial ? Invariant($"the initial design had {before.Initial} points and has {after.Initial}")
        : before.Fingerprint != after.Fingerprint ? "its definition or its functions differ"
        : before.Predicted != after.Predicted ? "only one side has true scores"
        : before.KnowsOptimum != after.KnowsOptimum
            || Math.Abs((before.Optimum - after.Optimum) ?? 0) > 1e-9 * Math.Abs(before.Optimum ?? 0)
            ? "its optimum differs"
        : null;
}
