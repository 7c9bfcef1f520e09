using System.CommandLine;
using RobustBO.Harness.Studies.Live;

namespace RobustBO.Cli;

internal static class TellCommand
{
    public static Command Create()
    {
        var folder = LiveOptions.Folder();
        var results = new Argument<string>("results") { Description = "The CSV from 'ask', with some or all values filled in." };
        var command = new Command("tell", "Record the values of requests: all, or none if a row is bad.") { folder, results };
        return command.Does((parse, _) =>
        {
            using var run = Optimization.Open(parse.GetRequiredValue(folder), definition: null, PlanFlags.None, threads: 1);
            var answers = new Answers(parse.GetRequiredValue(results), run, parse.Warn);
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
