using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Progress against the budget.</summary>
internal sealed class CurveFigures(IReadOnlyDictionary<string, Pen> pens)
{
    private const int MostSteps = 200;

    /// <summary>Over the problems on which every variant ran.</summary>
    public IEnumerable<Figure> Of(StudyResults study)
    {
        if (study.Graded() is [_, ..] graded)
            yield return Reach(graded);
        if (study.Complete().Where(problem => !problem.Facts.Graded).ToList() is [_, ..] others)
            yield return Attainment(others);
    }

    public IEnumerable<Figure> Of(ProblemResults problem)
    {
        var facts = problem.Facts;
        var runs = problem.Variants.SelectMany(variant => variant.Runs).ToList();
        var spent = AxisScale.Linear(facts.BudgetUnit, 0, facts.Budget, whole: true);
        double[] budgets = [.. Steps(facts.Budget).Select(at => Math.Round(at)).Distinct()];

        var (subject, design, start) = facts.Graded
            ? ("The recommendation's graded regret", "recommended", "a recommendation")
            : ($"The best feasible {facts.Measure}", "best feasible", "found a feasible design");
        var bands = $"Median and quartile band; a line starts once most runs have {start}, "
            + "and hides earlier ones where they coincide.";

        double Shown(CurvePoint point) =>
            facts.KnowsOptimum ? Math.Max(point.Loss, problem.Scale.Floor) : facts.Shown(point.Loss);
        AxisScale Losses(IEnumerable<double> values) =>
            facts.KnowsOptimum ? AxisScale.Log(facts.CurveMeasure, values) : AxisScale.Over(facts.CurveMeasure, values);

        yield return Figure.Narrow(
            "convergence",
            $"{subject} so far. {bands}",
            Curves(problem, spent, budgets, (run, at) => Shown(run.After((int)at)), Losses));

        var costliest = runs.Select(run => run.Cost).DefaultIfEmpty(0).Max();
        if (costliest > 0 && runs.Any(run => run.Cost != costliest))
        {
            yield return Figure.Narrow(
                "convergence-by-cost",
                $"{subject} against the cost of all evaluations, the objective's included. {bands}",
                Curves(
                    problem,
                    AxisScale.Linear("cost", 0, costliest),
                    [.. Steps(costliest)],
                    (run, at) => Shown(run.AfterCost(at)),
                    Losses));
        }

        if (facts.KnowsOptimum)
        {
            yield return Figure.Narrow(
                "distance",
                $"The distance from the {design} design to the optimum, in the unit box. {bands}",
                Curves(
                    problem,
                    spent,
                    budgets,
                    (run, at) => Math.Max(1e-6, run.After((int)at).Distance),
                    values => AxisScale.Log("distance to the optimum", values)));
        }
    }

    // Here and in the next figure each problem weighs the same, whatever its number of seeds.
    private Figure Reach(IReadOnlyList<ProblemResults> problems)
    {
        var runs = problems.SelectMany(problem => problem.Variants).SelectMany(arm => arm.Grades).ToList();
        var first = Math.Max(1, Math.Floor(0.8 * (runs.Min(run => run.CallsToTargets.Min()) ?? 1)));
        var last = 1.2 * (runs.Max(run => run.Calls) + 2);
        double[] places = [.. Steps(1).Select(share => Math.Round(first * Math.Pow(last / first, share))).Distinct()];
        var chart = new Chart(AxisScale.Log("calls", places), AxisScale.Linear("share of targets reached", 0, 1));
        foreach (var name in problems[0].Variants.Select(variant => variant.Name))
        {
            var hits = problems
                .Select(problem => problem.Variant(name).Grades.SelectMany(run => run.CallsToTargets).ToList()).ToList();
            double Share(double at) => hits.Average(calls => (double)calls.Count(count => count <= at) / calls.Count);
            chart.Curve(Staircase(places, at => new(Share(at), 0, 0)).Select(step => (step.X, step.Y.Value)), pens[name], name);
        }

        return Figure.Narrow(
            "reach",
            "The share of targets reached, over problems and seeds. Each run has five: a recommendation that stays truly "
                + "feasible and within 10%, 3%, 1%, 0.3% and 0.1% of the optimum. A line is level once its runs have ended.",
            chart);
    }

    private Figure Attainment(List<ProblemResults> problems)
    {
        double[] targetShares = [.. Enumerable.Range(2, 9).Select(half => Math.Pow(10, -half / 2.0))];
        var chart = new Chart(AxisScale.Linear("share of the budget", 0, 1), AxisScale.Linear("share of targets reached", 0, 1));
        var entries = problems.SelectMany(problem => problem.Variants.Select(variant => (problem, variant)));
        foreach (var group in entries.GroupBy(entry => entry.variant.Name))
        {
            var hits = group.Select(entry => (double[])
            [
                .. from run in entry.variant.Runs
                   from share in targetShares
                   select run.SpentToReach(entry.problem.Scale.Target(share)) / Math.Max(1, entry.problem.Facts.Budget),
            ]).ToList();
            var points = Steps(1)
                .Select(at => (at, hits.Average(times => (double)times.Count(time => time <= at) / times.Length)));
            chart.Curve(points, pens[group.Key], group.Key);
        }

        return Figure.Narrow(
            "targets",
            "The share of targets reached. Each run has nine: best regrets from 10% to 0.001% of the objective's range. "
                + $"Over the problems on which every variant ran: {string.Join(", ", problems.Select(problem => problem.Name))}.",
            chart);
    }

    private static IEnumerable<double> Steps(double end) =>
        Enumerable.Range(0, MostSteps + 1).Select(step => end * step / MostSteps);

    private Chart Curves(
        ProblemResults problem,
        AxisScale x,
        double[] places,
        Func<RunMetrics, double, double> value,
        Func<IEnumerable<double>, AxisScale> y)
    {
        var curves = problem.Variants.Where(variant => variant.Runs.Count > 0)
            .Select(variant =>
                (variant.Name, Steps: Staircase(places, at => Quantile.Quartiles(variant.Runs.Select(run => value(run, at))))))
            .ToList();
        var values = curves.SelectMany(curve => curve.Steps).SelectMany(step => new[] { step.Y.Low, step.Y.Value, step.Y.High })
            .ToList();
        var blank = !curves.Exists(curve => curve.Steps.Exists(step => double.IsFinite(step.Y.Value)));
        var chart = new Chart(x, y(values), blank ? "no feasible design in most runs" : null);
        foreach (var (name, steps) in curves)
        {
            chart.Band(
                [.. steps.Where(step => double.IsFinite(step.Y.Value)).Select(step => (step.X, step.Y.Low, step.Y.High))],
                pens[name],
                opacity: (byte)Math.Clamp(150 / curves.Count, 14, 36));
            chart.Curve(steps.Select(step => (step.X, step.Y.Value)), pens[name], name);
        }
        return chart;
    }

    // The corners of a curve that keeps each value until the next place where it changes.
    private static List<(double X, Band Y)> Staircase(double[] places, Func<double, Band> value)
    {
        List<(double X, Band Y)> corners = [(places[0], value(places[0]))];
        foreach (var at in places.Skip(1))
        {
            var (earlier, now) = (corners[^1].Y, value(at));
            if (now != earlier || at == places[^1])
                corners.AddRange([(at, earlier), (at, now)]);
        }
        return corners;
    }
}
