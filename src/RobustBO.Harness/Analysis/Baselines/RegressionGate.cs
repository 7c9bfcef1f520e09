using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Baselines;

/// <summary>The commands <c>record</c>, <c>verify</c> and <c>compare</c>, for use in your own tests.</summary>
/// <example>
/// <code>
/// var result = RegressionGate.Verify("baseline.json");
/// Assert.That(result.Passed, result.ToString());
/// </code>
/// </example>
public static class RegressionGate
{
    /// <summary>Writes the baseline of a finished study.</summary>
    /// <exception cref="InputException">The study is unfinished or damaged, or the file exists and is no baseline.</exception>
    public static void Record(string studyFolder, string baselinePath, CancellationToken cancellation = default) =>
        BaselineFile.Write(Baseline.Of(StudyFolder.Open(studyFolder), cancellation), baselinePath);

    /// <summary>Runs a baseline's study again, on every core, and judges the outcome against it.</summary>
    /// <exception cref="InputException">The baseline is damaged or too new, or its study was defined in a program.</exception>
    public static GateResult Verify(string baselinePath, GateOptions? options = null, CancellationToken cancellation = default)
    {
        var baseline = Baseline.Open(baselinePath, cancellation);
        return Gate.Judge(
            baseline.Results, baseline.RunAgain(folder: null, new RunOptions(), cancellation), options ?? new GateOptions());
    }

    /// <summary>Judges one study against an earlier one. Each is a baseline's file or a folder of traces.</summary>
    /// <exception cref="InputException">A baseline or trace is damaged or too new.</exception>
    public static GateResult Compare(
        string before, string after, GateOptions? options = null, CancellationToken cancellation = default) =>
        Gate.Judge(
            Baseline.Open(before, cancellation).Results,
            Baseline.Open(after, cancellation).Results,
            options ?? new GateOptions());
}
