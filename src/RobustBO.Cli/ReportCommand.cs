using RobustBO.Harness.Analysis.Reports;
using RobustBO.Harness.Optimisation;

namespace RobustBO.Cli;

internal static class ReportCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("dir") { Description = "A study's or an optimisation's folder, or a baseline." };
        var pdf = new Option<bool>("--pdf") { Description = "Also write the figures as PDF, and a LaTeX page that shows them." };
        var choice = new StudyChoice();
        var command = new Command("report", "Write DIR/report/index.html, with its tables and figures beside it.")
        {
            source, pdf,
        };
        return choice.AddTo(command).Does((parse, cancellation) =>
        {
            var path = parse.GetRequiredValue(source);
            string[] flags = [.. choice.Words(parse), .. parse.GetValue(pdf) ? new[] { pdf.Name } : []];
            var page = !OptimizationPlan.IsIn(path)
                ? Report.Write(choice.Open(parse, path, cancellation), flags, parse.GetValue(pdf), cancellation)
                : flags is [var flag, ..]
                    ? throw new InputException(flag, "this is for a study, and the folder is an optimisation", "Leave it out.")
                    : DesignReview.Write(path, cancellation);
            parse.Output().WriteLine(Names.Printable(page));
            return ExitCode.Done;
        });
    }
}
