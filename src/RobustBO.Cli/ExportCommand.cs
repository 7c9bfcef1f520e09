using RobustBO.Harness.Studies.Live;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        var folder = SharedOptions.Folder();
        var table = new Argument<string>("table") { Description = "runs, evaluations or progress." };
        var command = new Command("export", "Print one of a study's tables, or an optimisation's evaluations, as CSV.")
        {
            folder, table,
        };
        command.SetAction(parse =>
        {
            var name = new TomlValue("table", "robustbo export", parse.GetRequiredValue(table)).AsChoice(StudyFolder.Tables);
            if (OptimizationPlan.IsIn(parse.GetRequiredValue(folder)))
                parse.Output().Write(Optimization.Export(parse.GetRequiredValue(folder), name));
            else
                TraceExport.Write(StudyFolder.Open(parse.GetRequiredValue(folder)), name, parse.Output());
        });
        return command;
    }
}
