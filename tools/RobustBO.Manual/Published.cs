using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Manual;

/// <summary>Whether what a run said of its answer was true; null where it said no such thing.</summary>
internal sealed record Assertions(RunKey Run, string Digest, bool? Feasible, bool? Objective, bool? Reliability);

/// <summary>One folder under results: its baseline, and runs.csv for the intervals that a baseline lacks.</summary>
internal sealed class Published(string root, string name)
{
    public string Name => name;

    public bool Exists => File.Exists(PathOf("baseline.json"));

    public StudyResults Results => field ??= BaselineFile.Read(PathOf("baseline.json")).Results;

    public IReadOnlyList<Assertions> Assertions => field ??= Read(PathOf("runs.csv"));

    private string PathOf(string file) => Path.Combine(root, "results", name, file);

    private List<Assertions> Read(string path)
    {
        var metrics = Results.Runs().ToDictionary();
        var sheet = new TableSource(path).Read(heading => heading == "problem", Console.Error.WriteLine);
        return
        [
            .. sheet.Rows.Select(row =>
            {
                string Text(string column) => row.Cells[sheet.Column(column)];
                double Number(string column) => sheet.Number(row, sheet.Column(column));
                bool? Covers(string column) => Text($"{column}_low") == ""
                    ? null
                    : Number($"{column}_low") <= Number(column) && Number(column) <= Number($"{column}_high");

                var run = new RunKey(Text("problem"), Text("variant"), (int)Number("seed"));
                bool? feasible = Text("feasible_found") == "true" ? metrics[run].Feasible : null;
                return new Assertions(run, Text("digest"), feasible, Covers("objective"), Covers("reliability"));
            }),
        ];
    }
}
