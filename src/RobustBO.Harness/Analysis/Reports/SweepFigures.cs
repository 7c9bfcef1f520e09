using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>A sweep's result against each of its settings, with a line for each combination of the others.</summary>
internal sealed class SweepFigures(StudyManifest manifest, IReadOnlyDictionary<string, Pen> pens)
{
    /// <summary>Over the graded problems, where there are several. Nothing else has one scale on them all.</summary>
    public IEnumerable<Figure> Of(StudyResults study) =>
        study.Problems.Where(problem => problem.HasGrades).ToList() is { Count: > 1 } graded ? Of(graded) : [];

    public IEnumerable<Figure> Of(ProblemResults problem) => Of([problem]);

    private IEnumerable<Figure> Of(List<ProblemResults> problems)
    {
        var members =
            from problem in problems
            from variant in manifest.Problem(problem.Name).Variants
            where variant.Sweep is not null
            select new Member(variant.Name, variant.Sweep!, problem);
        foreach (var sweep in members.GroupBy(member => member.Point.Of))
        {
            // A point that rested on other problems than its neighbours would show their difficulty, and not the setting.
            var names = sweep.DistinctBy(member => member.Variant).Count();
            var shared = sweep.Where(member => member.Losses.Length > 0).GroupBy(member => member.Problem.Name)
                .Where(problem => problem.Count() == names).SelectMany(problem => problem).ToList();
            foreach (var key in sweep.First().Point.Values.Keys)
            {
                if (shared.DistinctBy(member => member.Point.Values.GetValueOrDefault(key)).Count() > 1)
                    yield return Draw(sweep.Key, key, shared);
            }
        }
    }

    private Figure Draw(string sweep, string key, List<Member> members)
    {
        string Value(Member member) => member.Point.Values.GetValueOrDefault(key, "");
        string Others(Member member) => string.Join(
            ", ", member.Point.Values.Where(other => other.Key != key).Select(other => $"{other.Key} = {other.Value}"));

        var (problem, measure) = (members[0].Problem, RunMeasure.Final(members[0].Problem));
        var floor = problem.HasGrades ? RegretScale.Graded.Floor
            : problem.Facts.KnowsOptimum ? problem.Scale.Floor
            : double.NegativeInfinity;
        var (across, places) = Setting(key, [.. members.Select(Value).Distinct()]);
        var lines = members.GroupBy(Others).Select(line => new
        {
            Name = line.Key is "" ? sweep : line.Key,
            Pen = pens[line.First().Variant],
            Points = line.GroupBy(Value).OrderBy(point => places[point.Key]).Select(point => (
                X: places[point.Key],
                Y: measure.Quartiles(point.SelectMany(member => member.Losses).Select(loss => Math.Max(floor, loss))))).ToList(),
        }).ToList();

        var values = lines.SelectMany(line => line.Points).SelectMany(at => new[] { at.Y.Low, at.Y.Value, at.Y.High }).ToList();
        var up = problem.Facts.KnowsOptimum ? AxisScale.Log(measure.Name, values) : AxisScale.Over(measure.Name, values);
        var chart = new Chart(across, up.WithInfinities(values));
        for (var index = 0; index < lines.Count; index++)
        {
            var shift = 0.015 * (index - (lines.Count - 1) / 2.0) / Math.Max(1, lines.Count / 5.0);
            chart.Estimates(lines[index].Points, shift, lines[index].Pen, lines[index].Name);
        }

        var problems = members.Select(member => member.Problem.Name).Distinct().ToList();
        return Figure.Narrow(
            $"sweep-{sweep}-{key}",
            $"The recommendation's {measure.Name} against {key}, for {sweep}. Median and quartiles of the runs"
                + (problems.Count > 1 ? $" on {string.Join(", ", problems)}." : "."),
            chart);
    }

    /// <summary>Numbers lie at their size, on a log scale if they span a factor of eight. Words lie evenly.</summary>
    private static (AxisScale Scale, Dictionary<string, double> Places) Setting(string key, string[] values)
    {
        var numbers = Array.ConvertAll(values, value => Numbers.TryParse(value, out var number) ? number : double.NaN);
        var areNumbers = numbers.All(double.IsFinite) && numbers.Min() < numbers.Max();
        var places = values.Index().ToDictionary(each => each.Item, each => areNumbers ? numbers[each.Index] : each.Index);
        var isLog = areNumbers && numbers.Min() > 0 && numbers.Max() >= 8 * numbers.Min();
        (double At, string Label)[] ticks =
            [.. places.OrderBy(place => place.Value).Select(place => (isLog ? Math.Log10(place.Value) : place.Value, place.Key))];
        var room = (ticks[^1].At - ticks[0].At) * (areNumbers ? 0.08 : 0.5 / (ticks.Length - 1));
        return (new AxisScale(key, ticks[0].At - room, ticks[^1].At + room, ticks, isLog), places);
    }

    private sealed record Member(string Variant, SweepPoint Point, ProblemResults Problem)
    {
        public double[] Losses { get; } = RunMeasure.Final(Problem).Losses(Problem.Variant(Variant));
    }
}
