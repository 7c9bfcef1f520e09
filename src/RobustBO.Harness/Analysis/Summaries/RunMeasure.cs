using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>One number for each run of a problem, by which variants are compared. Lower is better.</summary>
/// <param name="Loss">NaN where the run does not tell.</param>
/// <param name="Score">What is tested: a rising function of the loss, which is level where losses cannot be told apart.</param>
/// <param name="Shown">A loss with the user's sign.</param>
/// <param name="Text">A shown median of these runs, for people.</param>
internal sealed record RunMeasure(
    string Name,
    Func<RunMetrics, double> Loss,
    Func<double, double> Score,
    Func<double, double> Shown,
    Func<double, VariantResults, string> Text)
{
    public const double CallsTarget = 0.01;

    /// <summary>How good the final recommendation is: by graded regret wherever every run has one.</summary>
    public static RunMeasure Final(ProblemResults problem)
    {
        if (problem.HasGrades)
        {
            return new(
                "graded regret",
                problem.GradedRegret,
                loss => Math.Round(Math.Log10(Math.Max(loss, RegretScale.Graded.Floor)), 8),
                loss => loss,
                (median, _) => Scorecard.Percent(median));
        }

        var facts = problem.Facts;
        return new(
            facts.Predicted ? "predicted objective" : facts.Measure,
            run => facts.Predicted && run is { Failed: false, Loss: null } ? double.NaN : problem.FinalLoss(run),
            loss => Math.Round(Math.Log10(Math.Max(loss - problem.Scale.Origin, problem.Scale.Floor)), 8),
            facts.Shown,
            (median, _) => Cell.Round(median, facts.KnowsOptimum ? 3 : 5));
    }

    /// <summary>The calls to a truly feasible design within <see cref="CallsTarget"/>, on a problem that has grades.</summary>
    public static RunMeasure CallsToTarget()
    {
        var target = RunGrades.Targets.ToList().IndexOf(CallsTarget);
        return new(
            "calls",
            run => run.Grades!.CallsToTargets[target] ?? double.PositiveInfinity,
            Math.Log10,
            calls => calls,
            (median, variant) =>
                double.IsFinite(median) ? Cell.Round(median) : Invariant($"> {variant.Grades.Max(run => run.Calls)}"));
    }

    public double[] Losses(VariantResults variant) => [.. variant.Runs.Select(Loss).Where(loss => !double.IsNaN(loss))];

    /// <summary>The median between its quartiles, with the user's sign.</summary>
    public Band Quartiles(IEnumerable<double> losses)
    {
        var (median, low, high) = Quantile.Quartiles(losses);
        return new(Shown(median), Math.Min(Shown(low), Shown(high)), Math.Max(Shown(low), Shown(high)));
    }
}
