using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>Boils traces down to results.</summary>
internal static class TraceMetrics
{
    /// <summary>Holds one run's traces at a time on each thread, and checks each against its digest.</summary>
    public static StudyResults Read(StudyFolder folder, CancellationToken cancellation = default) =>
        Read(folder, threads: 1, cancellation);

    public static StudyResults Read(StudyFolder folder, int threads, CancellationToken cancellation)
    {
        var runs = folder.Manifest.Runs().ToList();
        var metrics = new RunMetrics?[runs.Count];
        Numerics.Workers.For(threads, runs.Count, index =>
        {
            cancellation.ThrowIfCancellationRequested();
            metrics[index] = Read(folder, runs[index]);
        });
        var places = Enumerable.Range(0, runs.Count).ToDictionary(index => runs[index]);
        return Collect(folder.Manifest, run => metrics[places[run]]);
    }

    /// <summary>Null if the run has not ended.</summary>
    public static RunMetrics? Read(StudyFolder folder, RunKey run) =>
        folder.IsFinished(run) ? Of(folder.Manifest.Problem(run.Problem), folder.Read(run)) : null;

    /// <param name="find">A run's metrics, or null if it has not ended.</param>
    public static StudyResults Collect(StudyManifest manifest, Func<RunKey, RunMetrics?> find) =>
        new([.. manifest.Problems.Select(problem => Collect(problem, find))]);

    private static ProblemResults Collect(ProblemRecord problem, Func<RunKey, RunMetrics?> find)
    {
        VariantResults[] variants =
        [
            .. from variant in problem.Variants
               let runs = variant.Seeds.Select(seed => find(new RunKey(problem.Name, variant.Name, seed))).OfType<RunMetrics>()
               select new VariantResults(variant.Name, variant.Settings, variant.Seeds, [.. runs]),
        ];
        var facts = Facts(problem);
        return new ProblemResults(facts, RegretScale.For(facts, variants.SelectMany(variant => variant.Runs)), variants);
    }

    public static RunMetrics Of(ProblemRecord problem, RunTrace trace)
    {
        var (run, failed) = (trace.Run, trace.Run.Status == Status.Failed);
        var loss = IsGraded(problem) ? run.GradedRegret
            : problem.IsScored ? Loss(problem, run.Regret, run.Objective)
            : Loss(problem, null, run.PredictedObjective);
        var grades = RunGrades.Of(problem, trace);
        var reliability = problem.IsScored ? run.Reliability : run.PredictedReliability;
        var calls = trace.Evaluations.Where(row => row.Step > 0).CountBy(row => row.Function).ToDictionary();
        return new RunMetrics
        {
            Seed = run.Seed,
            Failed = failed,
            Loss = loss,
            Reliability = reliability,
            Feasible = problem.HasTargets
                ? grades?.TrulyFeasible ?? run.FeasibleFound
                : !failed && loss is not null && reliability >= 1 - problem.Alpha,
            Calls =
                [run.ObjectiveEvaluations, .. problem.Constraints.Select(constraint => calls.GetValueOrDefault(constraint.Name))],
            Cost = run.Cost,
            Seconds = Math.Round(run.Seconds, 3),
            Curve = failed ? [] : [.. Curve(problem, trace.Progress)],
            Digest = run.Digest,
            Steps = StepMarks.Of(trace),
            Grades = grades,
        };
    }

    private static ProblemFacts Facts(ProblemRecord problem) => new(
        Name: problem.Name,
        Fingerprint: problem.Fingerprint,
        Alpha: problem.Alpha,
        Initial: problem.Initial,
        Budget: MostCalls(problem) ?? problem.Budget,
        Constraints: [.. problem.Constraints.Select(constraint => constraint.Name)],
        Sense: problem.Maximize ? Sense.Maximize : Sense.Minimize,
        Optimum: problem.IsScored ? problem.Optimum?.Objective : null,
        Range: problem.ObjectiveRange,
        Predicted: !problem.IsScored,
        ByCalls: MostCalls(problem) is not null,
        HasTargets: problem.HasTargets);

    private static bool IsGraded(ProblemRecord problem) => problem is { HasTargets: true, IsScored: true, Optimum: not null };

    // Null where progress is measured in evaluations. Under a budget, a step makes at most one call of each simulator.
    private static int? MostCalls(ProblemRecord problem) =>
        problem.Calls ?? (problem.Initial + problem.Budget) * problem.Simulators?.Count;

    private static double? Loss(ProblemRecord problem, double? regret, double? objective) =>
        (regret ?? (problem.Maximize ? -objective : objective)) is { } loss && double.IsFinite(loss) ? loss : null;

    // Without true scores, the curve follows the latest recommendation that was predicted to be feasible.
    private static IEnumerable<CurvePoint> Curve(ProblemRecord problem, IEnumerable<ProgressRow> progress)
    {
        double? previous = null;
        foreach (var row in progress)
        {
            var latest = IsGraded(problem) ? row.GradedRegret
                : problem.IsScored ? Loss(problem, row.BestRegret, row.BestObjective)
                : row.PredictedReliability >= 1 - problem.Alpha ? Loss(problem, null, row.PredictedObjective)
                : null;
            if (latest is not { } loss || loss == previous)
                continue;

            previous = loss;
            var spent = MostCalls(problem) is not null && row.Calls is { } calls
                ? calls
                : ProgressRow.Spent(problem.Constraints.Count, row.ObjectiveEvaluations, row.ConstraintEvaluations);
            var distance = IsGraded(problem) ? row.Distance : row.BestDistance;
            yield return new CurvePoint(spent, row.Cost, loss, Math.Round(distance ?? double.NaN, 7));
        }
    }
}
