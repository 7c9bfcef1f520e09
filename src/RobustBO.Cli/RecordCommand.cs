using System.CommandLine;
using RobustBO.Harness.Baselines;

namespace RobustBO.Cli;

internal static class RecordCommand
{
    public static Command Create()
    {
        var folder = SharedOptions.Folder();
        var file = new Option<string>("--to") { Description = "The file to write.", HelpName = "BASELINE.json", Required = true };
        return new Command("record", "Write a finished study's baseline.") { folder, file }.Does((parse, cancellation) =>
        {
            RegressionGate.Record(parse.GetRequiredValue(folder), parse.GetRequiredValue(file), cancellation);
            parse.Notify($"Wrote {parse.GetRequiredValue(file)}.");
            return ExitCode.Done;
        });
    }
}
