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

    /// <summary>Those of them whose runs have a graded regret.</summary>
    public IReadOnlyList<ProblemResults> Graded() => [.. Complete().Where(problem => problem.HasGrades)];
}

internal sealed record ProblemResults(ProblemFacts Facts, RegretScale Scale, IReadOnlyList<VariantResults> Variants)
{
    public string Name => Facts.Name;

    /// <summary>Whether all its runs' claims were stored and checked. A baseline may keep some runs of format 1.</summary>
    public bool HasClaims => !Facts.Predicted && Variants.Any(variant => variant.Grades.Count > 0)
        && Variants.All(variant => variant.Grades.Count == variant.Runs.Count);

    public bool HasGrades => HasClaims && Facts.KnowsOptimum;

    public VariantResults Variant(string name) => Variants.First(variant => variant.Name == name);

    /// <summary>The recommendation's loss. Unless that is graded, it is +∞ for an infeasible one.</summary>
    public double FinalLoss(RunMetrics run) => Facts.Graded ? run.Loss ?? RegretOfFailure() : run.FeasibleLoss();

    public double GradedRegret(RunMetrics run) => run.Grades?.GradedRegret ?? RegretOfFailure();

    /// <summary>The graded regret of a run with no answer: finite, and a decade behind the cap and every answer.</summary>
    public double RegretOfFailure() => 10 * Variants.SelectMany(variant => variant.Grades)
        .Select(run => run.GradedRegret ?? 0).Append(RegretScale.Graded.Cap).Max();

    /// <summary>The same problem with those of these variants that it has, in this order.</summary>
    public ProblemResults Only(params IEnumerable<string> names) =>
        this with { Variants = [.. names.SelectMany(name => Variants.Where(variant => variant.Name == name))] };

    public double Area(RunMetrics run) => Scale.Area(run, Facts.Budget);

    public double RecommendationScore(RunMetrics run) =>
        Facts.Graded ? Scale.GradedRecommendation(run) : Scale.Recommendation(run, Facts.Alpha);

    public IReadOnlyList<int> CommonSeeds() =>
        [.. Variants.Select(variant => variant.Runs.Select(run => run.Seed)).Aggregate((seeds, more) => seeds.Intersect(more))];
}

/// <param name="Seeds">Those that the study plans.</param>
/// <param name="Runs">Those that have ended, well or not, by seed.</param>
internal sealed record VariantResults(
    string Name, IReadOnlyDictionary<string, string> Settings, IReadOnlyList<int> Seeds, IReadOnlyList<RunMetrics> Runs)
{
    public int Unfinished => Seeds.Count - Runs.Count;

    public IReadOnlyList<RunGrades> Grades => [.. Runs.Select(run => run.Grades).OfType<RunGrades>()];

    /// <summary>The runs of the seeds that both have.</summary>
    public IReadOnlyList<(RunMetrics Ours, RunMetrics Theirs)> PairWith(VariantResults other) =>
        [.. Runs.Join(other.Runs, run => run.Seed, run => run.Seed, (ours, theirs) => (ours, theirs))];
}

/// <summary>What the meaning of a problem's metrics depends on.</summary>
/// <param name="Optimum">The optimal objective, if it is known and runs are scored against it.</param>
/// <param name="Range">Of the mean objective over the box, if it is known.</param>
/// <param name="Predicted">The functions are too slow to score, so the metrics are the optimiser's own predictions.</param>
/// <param name="ByCalls">Whether the budget counts simulator calls from the first.</param>
/// <param name="HasTargets">Whether it is of format 2, where α is only one of its targets.</param>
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
    bool Predicted = false,
    bool ByCalls = false,
    bool HasTargets = false)
{
    public bool KnowsOptimum => Optimum is not null;

    /// <summary>Whether curves and losses are the recommendation's graded regret.</summary>
    public bool Graded => HasTargets && KnowsOptimum;

    public string BudgetUnit => ByCalls ? "calls" : Constraints.Count == 0 ? "objective evaluations" : "constraint evaluations";

    /// <summary>What tables call a loss once <see cref="Shown"/> has given it the user's sign.</summary>
    public string Measure => Graded ? "graded regret" : KnowsOptimum ? "regret" : "objective";

    /// <summary>What a curve shows.</summary>
    public string CurveMeasure => Graded ? Measure : $"best feasible {Measure}";

    /// <summary>The keys of a recommendation's loss and of a curve's, in tables for programs.</summary>
    public (string Final, string Curve) Keys => Graded ? ("graded_regret", "graded_regret") : (Measure, $"best_{Measure}");

    public double Shown(double loss) => !KnowsOptimum && Sense == Sense.Maximize ? -loss : loss;
}
