using RobustBO.Harness.Analysis.Reports;

namespace RobustBO.Cli;

internal static class ReportCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("dir") { Description = "A folder that 'run' wrote, or a baseline." };
        var command = new Command("report", "Write DIR/report/index.html, with its tables and figures beside it.") { source };
        return command.Does((parse, cancellation) =>
        {
            parse.Output().WriteLine(Names.Printable(Report.Write(parse.GetRequiredValue(source), cancellation)));
            return ExitCode.Done;
        });
    }
}
