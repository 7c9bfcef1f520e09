using RobustBO.Harness.Baselines;

namespace RobustBO.Cli;

internal static class RecordCommand
{
    public static Command Create()
    {
        var folder = SharedOptions.Folder();
        var file = new Flag<string>("--to", "BASELINE.json", "The file to write.") { Required = true };
        return new Command("record", "Write a finished study's baseline.") { folder, file }.Does((parse, cancellation) =>
        {
            RegressionGate.Record(parse.GetRequiredValue(folder), parse.GetRequiredValue(file), cancellation);
            parse.Notify($"Wrote {parse.GetRequiredValue(file)}.");
            return ExitCode.Done;
        });
    }
}
