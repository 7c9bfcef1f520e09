namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>Turns losses into decades of regret, held between a floor and a cap so that every run has a finite score.</summary>
/// <param name="Origin">The loss that counts as no regret: 0, or with no known optimum the lowest loss seen.</param>
internal sealed record RegretScale(double Origin, double Floor, double Cap)
{
    private const double FloorOverCap = 1e-6;

    /// <summary>Graded regret is relative already. No optimum is known to better than the floor.</summary>
    public static RegretScale Graded { get; } = new(Origin: 0, Floor: 1e-4, Cap: 10);

    /// <summary>The cap is the objective's range over the box or, where that is unknown, the range of the losses seen.</summary>
    public static RegretScale For(ProblemFacts problem, IEnumerable<RunMetrics> runs)
    {
        if (problem.Graded)
            return Graded;

        double[] losses =
            [.. runs.SelectMany(run => run.Curve).Select(point => point.Loss).Where(double.IsFinite).DefaultIfEmpty(0)];
        var origin = problem.KnowsOptimum ? 0 : losses.Min();
        var cap = new[] { problem.Range ?? 0, losses.Max() - origin, 1 }.First(range => range > 0 && double.IsFinite(range));
        return new RegretScale(origin, FloorOverCap * cap, cap);
    }

    public double Clamp(double loss) => Math.Clamp(loss - Origin, Floor, Cap);

    /// <summary>The mean of log10 regret after 1, 2, … <paramref name="budget"/> evaluations.</summary>
    public double Area(RunMetrics run, int budget)
    {
        var (sum, next, level) = (0.0, 0, Math.Log10(Cap));
        var length = Math.Max(1, budget);
        for (var spent = 1; spent <= length; spent++)
        {
            for (; next < run.Curve.Count && run.Curve[next].Spent <= spent; next++)
                level = Math.Log10(Clamp(run.Curve[next].Loss));
            sum += level;
        }
        return Settle(sum / length);
    }

    /// <summary>
    /// The log10 regret of a feasible recommendation. An infeasible one scores the cap plus its shortfall in reliability,
    /// which puts it behind every feasible one, and a run without a recommendation comes last.
    /// </summary>
    public double Recommendation(RunMetrics run, double alpha) => Settle(run switch
    {
        { Feasible: true, Loss: { } loss } => Math.Log10(Clamp(loss)),
        { Failed: false, Reliability: { } reliability } => Math.Log10(Cap) + Math.Max(1e-6, 1 - alpha - reliability),
        _ => Math.Log10(Cap) + 1,
    });

    /// <summary>The log10 graded regret of a recommendation. A run without one comes last.</summary>
    public double GradedRecommendation(RunMetrics run) =>
        Settle(run is { Failed: false, Loss: { } loss } ? Math.Log10(Clamp(loss)) : Math.Log10(Cap) + 1);

    /// <summary>The loss whose regret is this share of the cap.</summary>
    public double Target(double share) => Origin + share * Cap;

    // Scores that differ only by rounding must tie.
    private static double Settle(double score) => Math.Round(score, 8);
}
