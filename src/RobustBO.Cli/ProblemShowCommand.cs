using RobustBO.Harness.Problems;
using static System.FormattableString;

namespace RobustBO.Cli;

internal static class ProblemShowCommand
{
    public static Command Create()
    {
        var problem = SharedOptions.Problem();
        var command = new Command("show", "Print a problem as it was understood, with its defaults filled in.") { problem };
        command.SetAction(parse => parse.Output().Write(Listing.Of(Lines(parse.Problem(problem)))));
        return command;
    }

    private static IEnumerable<(string, string?)> Lines(ProblemDefinition definition) =>
    [
        .. ProblemOutline.Of(definition),
        ("optimum", definition.Optimum is var (x, best, _)
            ? $"{Numbers.Exact(best).In(definition.Problem.ObjectiveUnit())} at {Listing.Design(definition.Problem, x)}"
            : null),
        ("price", definition.Optimum?.Price is { } price ? Invariant($"{price}") : null),
        ("fingerprint", Fingerprint.Of(definition)),
    ];
}
