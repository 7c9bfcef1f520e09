using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Studies;

/// <summary>The seconds that one variant's runs on one problem spent in each stage.</summary>
internal sealed class StageTimes(string problem, string variant)
{
    private readonly OrderedDictionary<string, double> stages = [];
    private int runs;
    private double seconds;

    public void Add(IEnumerable<KeyValuePair<string, TimeSpan>> timings, double runSeconds)
    {
        runs++;
        seconds += runSeconds;
        foreach (var (stage, time) in timings)
            stages[stage] = stages.GetValueOrDefault(stage) + time.TotalSeconds;
    }

    public static Table Tabulate(IReadOnlyList<StageTimes> times)
    {
        var stages = times.SelectMany(entry => entry.stages.Keys).Distinct().ToList();
        var columns = stages.Append("other").Append("total").Select(stage => new Column(stage, stage));
        return new Table(
            "timings",
            "Mean seconds a run, by stage",
            [Column.Text("problem"), Column.Text("variant"), .. columns],
            [.. times.Select(entry => entry.Row(stages))]);
    }

    private Cell[] Row(List<string> names) =>
    [
        problem,
        variant,
        .. names.Select(name => (Cell)(stages.GetValueOrDefault(name) / runs)),
        Math.Max(0, seconds - stages.Values.Sum()) / runs,
        seconds / runs,
    ];
}
