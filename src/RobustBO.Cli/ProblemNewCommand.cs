using RobustBO.Harness.Problems;

namespace RobustBO.Cli;

internal static class ProblemNewCommand
{
    public static Command Create()
    {
        var name = new Argument<string>("name") { Description = "The problem's name, which may start with a folder." };
        var command = new Command("new", "Write NAME.toml, a small working problem to edit.") { name };
        command.SetAction(parse =>
            parse.Notify($"Wrote {ProblemTemplate.Write(parse.GetRequiredValue(name))}. Edit it, then check it."));
        return command;
    }
}
