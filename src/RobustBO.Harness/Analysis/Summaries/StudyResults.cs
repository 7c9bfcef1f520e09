using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>
/// A study's outcome without its bulk. It comes from a folder of traces or from a baseline, and is the same from both.
/// </summary>
internal sealed record StudyResults(IReadOnlyList<ProblemResults> Problems)
{
    public ProblemResults Problem(string name) => Problems.First(problem => problem.Name == name);

    public IEnumerable<(RunKey Key, RunMetrics Run)> Runs() =>
        from problem in Problems
        from variant in problem.Variants
        from run in variant.Runs
        select (new RunKey(problem.Name, variant.Name, run.Seed), run);

    public StudyResults WithScales(Func<string, RegretScale> scale) =>
        new([.. Problems.Select(problem => problem with { Scale = scale(problem.Name) })]);

    /// <summary>The problems on which every variant of the study has runs. Only on those can all be ranked together.</summary>
    public IReadOnlyList<ProblemResults> Complete()
    {
        var variants = Problems.SelectMany(problem => problem.Variants).DistinctBy(variant => variant.Name).Count();
        return [.. Problems.Where(problem => problem.Variants.Count == variants && problem.CommonSeeds().Count > 0)];
    }
}

internal sealed record ProblemResults(ProblemFacts Facts, RegretScale Scale, IReadOnlyList<VariantResults> Variants)
{
    public string Name => Facts.Name;

    public double Area(RunMetrics run) => Scale.Area(run, Facts.Budget);

    public double RecommendationScore(RunMetrics run) => Scale.Recommendation(run, Facts.Alpha);

    public IReadOnlyList<int> CommonSeeds() =>
        [.. Variants.Select(variant => variant.Runs.Select(run => run.Seed)).Aggregate((seeds, more) => seeds.Intersect(more))];
}

/// <param name="Seeds">Those that the study plans.</param>
/// <param name="Runs">Those that have ended, well or not, by seed.</param>
internal sealed record VariantResults(
    string Name, IReadOnlyDictionary<string, string> Settings, IReadOnlyList<int> Seeds, IReadOnlyList<RunMetrics> Runs)
{
    public int Unfinished => Seeds.Count - Runs.Count;

    /// <summary>The runs of the seeds that both have.</summary>
    public IReadOnlyList<(RunMetrics Ours, RunMetrics Theirs)> PairWith(VariantResults other) =>
        [.. Runs.Join(other.Runs, run => run.Seed, run => run.Seed, (ours, theirs) => (ours, theirs))];
}

/// <summary>What the meaning of a problem's metrics depends on.</summary>
/// <param name="Optimum">The optimal objective, if it is known and runs are scored against it.</param>
/// <param name="Range">Of the mean objective over the box, if it is known.</param>
/// <param name="Predicted">The functions are too slow to score, so the metrics are the optimiser's own predictions.</param>
internal sealed record ProblemFacts(
    string Name,
    string Fingerprint,
    double Alpha,
    int Initial,
    int Budget,
    IReadOnlyList<string> Constraints,
    double? Optimum,
    double? Range,
    Sense Sense = Sense.Minimize,
    bool Predicted = false)
{
    public bool KnowsOptimum => Optimum is not null;

    public string BudgetUnit => Constraints.Count == 0 ? "objective evaluations" : "constraint evaluations";

    /// <summary>What tables call a loss once <see cref="Shown"/> has given it the user's sign.</summary>
    public string Measure => KnowsOptimum ? "regret" : "objective";

    public double Shown(double loss) => !KnowsOptimum && Sense == Sense.Maximize ? -loss : loss;
}
