using System.Text.RegularExpressions;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Manual;

/// <summary>The blocks of the manual that follow from what is committed, so that tests can hold the pages to it.</summary>
internal sealed partial class Figures(string root)
{
    private readonly Pages pages = new(root);
    private readonly Published suite = new(root, "suite");
    private readonly Published harder = new(root, "auto");
    private readonly Verdicts verdicts = new(root);

    [GeneratedRegex(@"^analytic-4d [A-Z]+, CPU time")]
    private static partial Regex PublishedVariant { get; }

    private IEnumerable<Assertions> OfAuto =>
        suite.Assertions.Concat(harder.Assertions).Where(said => said.Run.Variant == Variant.Auto.Name);

    public IEnumerable<(string Name, string Text)> Blocks()
    {
        (string Name, Table Table)[] tables =
        [
            ("analytic-4d", Summary.Brief(suite.Results.Problem("analytic-4d")).Single(table => table.Name == "results")),
            ("suite", Overview()),
            ("assertions", Coverage()),
            ("ablation", Ablation.Tabulate(new Published(root, "ablation"))),
        ];
        return
        [
            .. tables.Select(block => (block.Name, Markdown.Grid(block.Table).TrimEnd())),
            ("verdicts", verdicts.Tables()),
            ("headlines", string.Join('\n', new[] { verdicts.Headline(), Headlines() }.OfType<string>())),
            ("settings", SettingsTable.AsMarkdown()),
        ];
    }

    private static double Number(string text) =>
        Numbers.TryParse(text, out var value) ? value : throw new FormatException($"'{text}' in the manual is no number.");

    private static double RegretInPerCent(ProblemResults problem, VariantResults variant) =>
        100 * Quantile.Median(variant.Runs.Select(run => run.FeasibleLoss())) / Math.Abs(problem.Facts.Optimum!.Value);

    private static string Share(IEnumerable<bool?> outcomes) =>
        Invariant($"{outcomes.Count(outcome => outcome == true)} of {outcomes.Count(outcome => outcome is not null)}");

    private Table Overview()
    {
        string[] names = [.. suite.Results.Problems.SelectMany(problem => problem.Variants).Select(arm => arm.Name).Distinct()];
        Cell Describe(ProblemResults problem, string name) => problem.Variants.FirstOrDefault(arm => arm.Name == name) is { } arm
            ? Invariant($"{Cell.Round(RegretInPerCent(problem, arm), digits: 2)} ({arm.Runs.Count(run => run.Feasible)})")
            : "";
        Cell[] Row(ProblemResults problem) =>
            [problem.Name, problem.CommonSeeds().Count, .. names.Select(name => Describe(problem, name))];
        return new Table(
            "suite",
            "The suite",
            [Column.Text("problem"), .. names.Prepend("seeds").Select(name => new Column(name, name))],
            [.. suite.Results.Problems.Select(Row)]);
    }

    private Table Coverage() => new(
        "assertions",
        "How far auto's claims hold",
        [Column.Text("claim"), new("true", "true in")],
        [
            ["the design is feasible", Share(OfAuto.Select(said => said.Feasible))],
            ["the 95% interval holds the objective", Share(OfAuto.Select(said => said.Objective))],
            ["the 95% interval holds the reliability", Share(OfAuto.Select(said => said.Reliability))],
        ]);

    private string Headlines()
    {
        var regret = suite.Results.Problems
            .Max(problem => RegretInPerCent(problem, problem.Variants.Single(arm => arm.Name == Variant.Auto.Name)));
        var ratios = pages.Rows("speed").Where(row => PublishedVariant.IsMatch(row[0])).Select(row => Number(row[3])).ToList();
        var alarms = pages.Rows("calibration").Single(row => row[0] == "only salt differs");
        var faults = pages.Rows("calibration").Where(row => row[0].StartsWith("fault: ", StringComparison.Ordinal)).ToList();
        var (planted, caught) = (faults.Sum(row => Number(row[1])), faults.Sum(row => Number(row[2])));
        var feasible = Share(OfAuto.Select(said => said.Feasible));
        var (least, most) = (Math.Floor(ratios.Min()), Math.Floor(ratios.Max()));
        return Invariant($"""
            - On the paper's and the smooth problems, `auto` with `structure = false` was right in {feasible} claims.
              Its median regret is at most {Cell.Round(regret, digits: 2)}% of the optimum on each
              ([results](docs/results.md#the-papers-and-the-smooth-problems)).
            - The published variants run {least} to {most} times faster than vectorised NumPy,
              start-up included ([performance](docs/performance.md)).
            - The regression gate raised {alarms[2]} false alarms in {alarms[1]} trials,
              and caught {caught} of {planted} planted faults ([calibration](docs/regression-testing.md#calibration)).
            """);
    }
}
