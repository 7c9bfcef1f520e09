using System.Globalization;
using RobustBO.Calibration;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Baselines;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies;

// Measures how often the gate cries wolf, and how often it catches planted faults.
if (args is not [var studyFile, var folder, .. { Length: 0 or 2 } counts])
{
    Console.Error.WriteLine("usage: RobustBO.Calibration STUDY.toml FOLDER [SALT_PAIRS FAULT_TRIALS]");
    return 2;
}

var (pairs, faultTrials) = counts is [var first, var second]
    ? (int.Parse(first, CultureInfo.InvariantCulture), int.Parse(second, CultureInfo.InvariantCulture))
    : (100, 10);
var trials = new Trials(StudyFile.Load(studyFile, new StudyFlags(), ProblemRegistry.Nearest()), folder);
double[] otherMargins = [0.15, 0.2, 0.3];
double[] shifts = [0.2, 0.3, 0.4];

var table = new Table(
    "calibration",
    "The gate's verdicts",
    [
        Column.Text("change"),
        new("trials", "trials"),
        new("regressed", "regressed"),
        new("inconclusive", "cannot tell"),
        new("passed", "exit 0"),
        Column.Text("rise", "mean rise in curve area"),
    ],
    [
        Row(Fault.None.Description, pairs, salt => trials.Get(Fault.None, salt)),
        .. otherMargins.Select(margin => Row(
            $"the same, at an area margin of {Cell.Round(margin)}",
            pairs,
            salt => trials.Get(Fault.None, salt),
            new GateOptions { AreaMargin = margin })),
        .. Fault.Planted.Select(fault => Row($"fault: {fault.Description}", faultTrials, salt => trials.Get(fault, salt))),
        .. shifts.Select(shift => Row(
            $"one variant's regret times {Cell.Round(Math.Pow(10, shift), digits: 2)}",
            pairs,
            salt => Inflate(trials.Get(Fault.None, salt), shift))),
    ]);
Console.Write(Markdown.Grid(table));
return 0;

// Trial i judges salt 2i + 2 against salt 2i + 1, so no two trials of a row share a run.
Cell[] Row(string change, int count, Func<int, StudyResults> candidate, GateOptions? options = null)
{
    var results = Enumerable.Range(0, count)
        .Select(i => Gate.Judge(trials.Get(Fault.None, 2 * i + 1), candidate(2 * i + 2), options ?? new GateOptions()))
        .ToList();
    var (regressed, passed) = (results.Count(result => result.Regressed), results.Count(result => result.Passed));
    var rises = results.SelectMany(result => result.Comparisons).GroupBy(comparison => comparison.Variant)
        .Select(
            variant => $"{variant.Key} {Cell.Round(Math.Round(variant.Average(comparison => comparison.Area?.Mean ?? 0), 2))}");
    return [change, count, regressed, count - regressed - passed, passed, string.Join(", ", rises)];
}

// The first variant's best regrets, multiplied throughout its runs.
static StudyResults Inflate(StudyResults study, double decades)
{
    RunMetrics Worsen(RunMetrics run) =>
        run with { Curve = [.. run.Curve.Select(at => at with { Loss = at.Loss * Math.Pow(10, decades) })] };
    return new([.. study.Problems.Select(problem => problem with
    {
        Variants =
            [problem.Variants[0] with { Runs = [.. problem.Variants[0].Runs.Select(Worsen)] }, .. problem.Variants.Skip(1)],
    })]);
}
