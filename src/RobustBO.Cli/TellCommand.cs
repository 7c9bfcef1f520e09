using System.CommandLine;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Studies.Live;

namespace RobustBO.Cli;

internal static class TellCommand
{
    public static Command Create()
    {
        var (folder, sheet) = (LiveOptions.Folder(), SharedOptions.Sheet());
        var results = new Argument<string>("results") { Description = "The table from 'ask', with some or all values given." };
        var command = new Command("tell", "Record the values of requests: all, or none if a row is bad.")
        {
            folder, results, sheet,
        };
        return command.Does((parse, _) =>
        {
            using var run = Optimization.Open(
                parse.GetRequiredValue(folder), definition: null, PlanFlags.None, threads: 1, parse.Warn);
            var answers = new Answers(new TableSource(parse.GetRequiredValue(results), parse.GetValue(sheet)), run, parse.Warn);
            run.Journal.Append(answers.Fresh);
            run.CatchUp();

            if (answers.Fresh.Count + answers.Repeated == 0)
                parse.Warn("no row has a value.");
            var failed = answers.Fresh.Count(answer => answer.Value is null);
            parse.Notify($"Recorded {answers.Fresh.Count} value(s), of which {failed} failed; {answers.Repeated} were known "
                + $"already, and {run.Pending.Count} request(s) are still pending.");
            return ExitCode.Done;
        });
    }
}
