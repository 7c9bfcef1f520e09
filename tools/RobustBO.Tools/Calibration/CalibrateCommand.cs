using System.Globalization;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Baselines;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;

namespace RobustBO.Tools.Calibration;

/// <summary>Measures how often the gate cries wolf, and how often it catches planted faults.</summary>
internal static class CalibrateCommand
{
    public static int Run(string[] args)
    {
        if (args is not [var studyFile, var folder, .. { Length: 0 or 2 } counts])
        {
            Console.Error.WriteLine("usage: RobustBO.Tools calibrate STUDY.toml FOLDER [SOUND FAULTY]");
            return 2;
        }

        var study = StudyFile.Load(studyFile, new StudyFlags(), ProblemRegistry.Nearest());
        var isOfAuto = study.Problems.SelectMany(problem => problem.Arms)
            .All(arm => arm.Algorithm.Variant?.UsesStructure == true);

        var (soundCount, faultyCount) = counts is [var first, var second]
            ? (int.Parse(first, CultureInfo.InvariantCulture), int.Parse(second, CultureInfo.InvariantCulture))
            : isOfAuto ? (5, 1) : (100, 10);
        var trials = new Trials(study, folder);

        // A study of auto is dear, so its counts are of studies, and its trials share them: each is judged against every sound
        // one. Each faulty study has a salt of its own.
        var salts = Enumerable.Range(1, soundCount).ToList();
        var sound = isOfAuto ? [.. from a in salts from b in salts where a != b select (a, b)] : Apart(soundCount);
        List<(int, int)> Faulty(int fault) => isOfAuto
            ? [.. from a in salts from b in Enumerable.Range(100 * (fault + 1), faultyCount) select (a, b)]
            : Apart(faultyCount);
        double[] otherMargins = isOfAuto ? [] : [0.15, 0.2, 0.3];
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
                Row(Fault.None.Description, sound, salt => trials.Get(Fault.None, salt)),
                .. otherMargins.Select(margin => Row(
                    $"the same, at an area margin of {Cell.Round(margin)}",
                    sound,
                    salt => trials.Get(Fault.None, salt),
                    new GateOptions { AreaMargin = margin })),
                .. (isOfAuto ? Fault.InAuto : Fault.InThePapersMethod)
                    .Select((fault, index) => Row($"fault: {fault.Description}", Faulty(index), salt => trials.Get(fault, salt))),
                .. shifts.Select(shift => Row(
                    $"one variant's regret times {Cell.Round(Math.Pow(10, shift), digits: 2)}",
                    sound,
                    salt => Inflate(trials.Get(Fault.None, salt), shift))),
            ]);
        Console.Write(Markdown.Grid(table));
        return 0;

        Cell[] Row(
            string change, List<(int Before, int After)> judged, Func<int, StudyResults> candidate, GateOptions? options = null)
        {
            var results = judged.ConvertAll(
                pair => Gate.Judge(trials.Get(Fault.None, pair.Before), candidate(pair.After), options ?? new GateOptions()));
            var (regressed, passed) = (results.Count(result => result.Regressed), results.Count(result => result.Passed));
            var rises = results.SelectMany(result => result.Comparisons).GroupBy(comparison => comparison.Variant)
                .Select(
                    variant => $"{variant.Key} {Cell.Round(Math.Round(variant.Average(pair => pair.Area?.Mean ?? 0), 2))}");
            return [change, results.Count, regressed, results.Count - regressed - passed, passed, string.Join(", ", rises)];
        }
    }

    // Trial i judges salt 2i + 2 against salt 2i + 1, so no two trials of a row share a run.
    private static List<(int Before, int After)> Apart(int count) =>
        [.. Enumerable.Range(0, count).Select(i => (2 * i + 1, 2 * i + 2))];

    // The first variant's best regrets, multiplied throughout its runs.
    private static StudyResults Inflate(StudyResults study, double decades)
    {
        RunMetrics Worsen(RunMetrics run) =>
            run with { Curve = [.. run.Curve.Select(at => at with { Loss = at.Loss * Math.Pow(10, decades) })] };
        return new([.. study.Problems.Select(problem => problem with
        {
            Variants =
                [problem.Variants[0] with { Runs = [.. problem.Variants[0].Runs.Select(Worsen)] }, .. problem.Variants.Skip(1)],
        })]);
    }
}
