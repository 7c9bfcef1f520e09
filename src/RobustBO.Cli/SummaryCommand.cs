using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Cli;

internal static class SummaryCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("dir") { Description = "A folder that 'run' wrote, or a baseline." };
        var format = new Flag<TableFormat>("--format", "table|markdown|latex|csv|json", "How to print it.");
        var only = new Flag<string[]>(
            "--table", "NAME", $"Print only this table; repeatable: {string.Join(", ", Summary.TableNames)}.");
        var target = new Flag<string>(
            "--target", "VALUE", "The regret, or with no known optimum the objective, for the table of targets.");
        return new Command("summary", "Print a study's tables.") { source, format, only, target }.Does((parse, cancellation) =>
        {
            string[] names =
                [.. parse.GetValue(only)!.Select(name => new TomlValue("table", "--table", name).AsChoice(Summary.TableNames))];
            var goal = parse.Number(target);
            var tables = Summary.Tables(Baseline.Open(parse.GetRequiredValue(source), cancellation).Results, goal);
            parse.Output().Write(
                TableWriter.Write([.. tables.Where(table => names is [] || names.Contains(table.Name))], parse.GetValue(format)));
            return ExitCode.Done;
        });
    }
}
