using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// One finite score for objective and reliability: (max(0, z − z*) + 2·λ·Σ max(0, β_target − β)) / |z*|. With λ the problem's own
/// price of reliability, a near miss costs about twice what it saved.
/// </summary>
/// <param name="Optimum">z*, in the user's sign.</param>
/// <param name="Price">λ = |dz*/dβ|, if it is known.</param>
/// <param name="Sign">1 when minimising, −1 when maximising.</param>
/// <param name="Range">The objective's spread over the box, which stands in for |z*| where that is near 0.</param>
internal sealed record GradedRegret(double Optimum, double? Price, int Sign, double? Range = null)
{
    private const double LeastPrice = 0.02;
    private const double LowestBeta = -5;

    // An objective can span many decades over the box, so only an optimum far below its spread counts as 0.
    private const double NearZero = 1e-9;

    /// <summary>What regrets are relative to.</summary>
    public double Scale => Range is > 0 and var range && Math.Abs(Optimum) <= NearZero * range ? range
        : Optimum == 0 ? 1
        : Math.Abs(Optimum);

    /// <summary>A broken rule counts as a target that always fails.</summary>
    public double Of(Assessment assessment) => Of(
        assessment.Objective.Value,
        assessment.Targets.Sum(target => Shortfall(target.Target.Alpha, target.Failure.Value))
            + assessment.BrokenRules.Count * Shortfall(assessment.Targets[0].Target.Alpha, 1));

    /// <summary>For a problem with one target.</summary>
    public double Of(double? objective, double reliability, double alpha) =>
        Of(objective ?? double.NaN, Shortfall(alpha, 1 - reliability));

    // An objective that is never finite fails every target, and is charged through them.
    private double Of(double objective, double shortfall) =>
        (double.IsFinite(objective) ? Math.Max(0, Sign * (objective - Optimum)) / Scale : 0)
        + 2 * Math.Max(LeastPrice, (Price ?? 0) / Scale) * shortfall;

    private static double Shortfall(double alpha, double failure) =>
        failure <= alpha ? 0 : Math.Min(-LowestBeta, Normal.quantile(Math.Min(1, failure))) - Normal.quantile(alpha);
}
