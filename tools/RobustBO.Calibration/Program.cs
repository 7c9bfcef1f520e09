using System.Globalization;
using RobustBO.Calibration;
using RobustBO.Harness.Baselines;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Summaries;
using RobustBO.Harness.Tables;

// Measures how often the gate cries wolf, and how often it catches planted faults.
if (args is not [var studyFile, var folder, .. { Length: 0 or 2 or 3 } counts])
{
    Console.Error.WriteLine("usage: RobustBO.Calibration STUDY.toml FOLDER [SALT_PAIRS FAULT_TRIALS [AREA_MARGIN]]");
    return 2;
}

double Argument(int index, double otherwise) => index < counts.Length ? double.Parse(counts[index], CultureInfo.InvariantCulture) : otherwise;
var (pairs, faultTrials) = ((int)Argument(0, 100), (int)Argument(1, 10));
var options = new GateOptions { AreaMargin = Argument(2, new GateOptions().AreaMargin) };
var trials = new Trials(StudyFile.Load(studyFile, new StudyFlags(), ProblemRegistry.Nearest()), folder);

// Trial i judges salt 2i + 2 against salt 2i + 1, so no two trials of a row share a run.
Cell[] Row(string change, int count, Func<int, StudyResults> candidate)
{
    var results = Enumerable.Range(0, count)
        .Select(trial => Gate.Judge(trials.Get(Fault.None, 2 * trial + 1), candidate(2 * trial + 2), options)).ToList();
    var rises = results.SelectMany(result => result.Comparisons).GroupBy(comparison => comparison.Variant)
        .Select(variant => $"{variant.Key} {variant.Average(comparison => comparison.Area!.Mean).ToString("0.00", CultureInfo.InvariantCulture)}");
    return
    [
        change,
        count,
        results.Count(result => result.Regressed),
        results.Count(result => !result.Regressed && !result.Passed),
        results.Count(result => result.Passed),
        string.Join(", ", rises),
    ];
}

// The first variant's best regrets, multiplied throughout its runs.
static StudyResults Inflate(StudyResults study, double decades)
{
    RunMetrics Worsen(RunMetrics run) => run with { Curve = [.. run.Curve.Select(at => at with { Loss = at.Loss * Math.Pow(10, decades) })] };
    return new([.. study.Problems.Select(problem => problem with
    {
        Variants = [problem.Variants[0] with { Runs = [.. problem.Variants[0].Runs.Select(Worsen)] }, .. problem.Variants.Skip(1)],
    })]);
}

double[] shifts = [0.1, 0.2, 0.3, 0.4, 0.5];
var table = new Table(
    "calibration",
    $"The gate at an area margin of {Cell.Round(options.AreaMargin)}",
    [
        Column.Text("change"), new("trials", "trials"), new("regressed", "exit 1"), new("undecided", "exit 3"), new("passed", "exit 0"),
        Column.Text("rise", "mean rise in curve area"),
    ],
    [
        .. Fault.Planted.Select(fault => Row(fault.Description, faultTrials, salt => trials.Get(fault, salt))),
        Row(Fault.None.Description, pairs, salt => trials.Get(Fault.None, salt)),
        .. shifts.Select(shift => Row(
            $"one variant's regret times {Cell.Round(Math.Pow(10, shift), digits: 2)}", pairs, salt => Inflate(trials.Get(Fault.None, salt), shift))),
    ]);
Console.Write(Markdown.Write(table));
return 0;
