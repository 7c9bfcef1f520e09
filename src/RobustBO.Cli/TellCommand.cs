using System.CommandLine;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation;

namespace RobustBO.Cli;

internal static class TellCommand
{
    public static Command Create()
    {
        var (folder, sheet) = (LiveOptions.Folder(), SharedOptions.Sheet());
        var results = new Argument<string>("results") { Description = "The table from 'ask', with some or all values given." };
        var correct = new Option<bool>("--correct") { Description = "Replace values told before; the journal keeps both." };
        var command = new Command("tell", "Record the values of requests: all, or none if a row is bad.")
        {
            folder, results, correct, sheet,
        };
        return command.Does((parse, _) =>
        {
            using var work = parse.Doing("recording and checking the values");
            using var run = Optimization.Open(
                parse.GetRequiredValue(folder), definition: null, PlanFlags.None, threads: 1, parse.Warn);
            var table = new TableSource(parse.GetRequiredValue(results), parse.GetValue(sheet));
            var answers = new AnswerSheet(table, run, parse.GetValue(correct), parse.Warn);
            run.Record(answers.Fresh);

            if (answers.Fresh.Count + answers.Repeated == 0)
                parse.Warn("no row has a value.");
            var crashed = answers.Fresh.Count(answer => answer.Outputs.Contains(null));
            var corrected = answers.Fresh.Count(answer => answer.Replaces) is > 0 and var count
                ? $" and {count} replaced another"
                : "";
            parse.Notify($"Recorded {answers.Fresh.Count} value(s), of which {crashed} crashed{corrected}; "
                + $"{answers.Repeated} were known already, and {run.Pending.Count} request(s) are still pending.");
            if (answers.Fresh.Count > 0 && run.UsesStructure)
                run.Recommend().Warnings.ToList().ForEach(parse.Warn);
            return ExitCode.Done;
        });
    }
}
