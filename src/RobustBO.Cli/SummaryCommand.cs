using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Cli;

internal static class SummaryCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("dir") { Description = "A folder that 'run' wrote, or a baseline." };
        var format = new Flag<TableFormat>("--format", "table|markdown|latex|csv|json", "How to print it.");
        string[] known = [.. Summary.TableNames, .. MethodTables.Names];
        var only = new Flag<string[]>(
            "--table", "NAME", $"Print only this table; repeatable: {string.Join(", ", known)}.");
        var target = new Flag<string>(
            "--target", "VALUE", "The regret, or with no known optimum the objective, for the table of targets.");
        var choice = new StudyChoice();
        var command = new Command("summary", "Print a study's tables.") { source, format, only, target };
        return choice.AddTo(command).Does((parse, cancellation) =>
        {
            string[] names =
                [.. parse.GetValue(only)!.Select(name => new TomlValue("table", "--table", name).AsChoice(known))];
            var goal = parse.Number(target);
            var study = choice.Open(parse, parse.GetRequiredValue(source), cancellation);
            var tables = Summary.Tables(study.Study.Results, goal);
            if (names is not [])
                tables = [.. tables.Concat(study.Comparisons()).Where(table => names.Contains(table.Name))];
            parse.Output().Write(TableWriter.Write(tables, parse.GetValue(format)));
            return ExitCode.Done;
        });
    }
}
