using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Cli;

internal static class ProblemCheckCommand
{
    public static Command Create()
    {
        var (problem, jobs) = (SharedOptions.Problem(), SharedOptions.Jobs());
        var command = new Command("check", "Validate a problem, sample its functions, and warn of trouble.") { problem, jobs };
        return command.Does((parse, cancellation) =>
        {
            var definition = parse.Problem(problem);
            var (table, warnings, rehearsals) = ProblemCheck.Run(definition, parse.Jobs(jobs), cancellation);
            var shown = rehearsals.SelectMany(call => call.Describe(definition.Problem, parse.Jobs(jobs)));
            parse.Output().Write(string.Concat(shown.Select(line => Names.Printable(line) + "\n")));
            var verdict = warnings.Select(warning => TableWriter.OneLine($"warning: {warning}")).DefaultIfEmpty("No warnings.");
            parse.Output().Write(TableWriter.Write([table], TableFormat.Table) + TableWriter.Lines(verdict));
            return ExitCode.Done;
        });
    }
}
