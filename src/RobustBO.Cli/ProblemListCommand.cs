using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;

namespace RobustBO.Cli;

internal static class ProblemListCommand
{
    private static readonly Column[] Columns =
    [
        Column.Text("name"), new("design", "design"), new("uncertain", "uncertain"), new("constraints", "constraints"),
        new("alpha", "alpha"), new("budget", "budget"), Column.Text("description"),
    ];

    public static Command Create()
    {
        var command = new Command("list", "List the registered problems.");
        command.SetAction(parse =>
        {
            var table = new Table("problems", "Registered problems", Columns, [.. parse.Registry().LoadAll().Select(Row)]);
            parse.Output().Write(TableWriter.Write([table], TableFormat.Table));
        });
        return command;
    }

    private static Cell[] Row(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        return
        [
            problem.Name, problem.Design.Count, problem.Uncertain.Count, problem.Constraints.Count,
            problem.Alpha, problem.Budget, definition.Description ?? "",
        ];
    }
}
