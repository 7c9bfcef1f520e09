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

    private static IEnumerable<(string, string?)> Lines(ProblemDefinition definition)
    {
        var problem = definition.Problem;
        string Function(ProblemFunction function)
        {
            var (evaluator, output) = definition.Locate(function.Name);
            return evaluator.Describe(output) + (function.Cost == 1 ? "" : Invariant($"  (cost {function.Cost})"));
        }

        return
        [
            ("name", problem.Name),
            ("description", definition.Description),
            ("source", definition.Source),
            ("alpha", Numbers.Exact(problem.Alpha)),
            ("initial", Numbers.Whole(problem.Initial)),
            ("budget", Numbers.Whole(problem.Budget)),
            .. problem.Design.Select(variable => ("design", Invariant($"{variable.Name} from {variable.Min} to {variable.Max}"))),
            .. problem.Uncertain.Select(variable => ("uncertain", $"{variable.Name} ~ {variable.Distribution}")),
            .. problem.Correlations.Select(link => ("correlation", Invariant($"{link.First}, {link.Second}: {link.Rho}"))),
            (problem.Sense == Sense.Maximize ? "maximize" : "minimize", Function(problem.Objective)),
            .. problem.Constraints.Select(constraint => ("constraint", $"{constraint.Name}: {Function(constraint)}")),
            ("optimum", definition.Optimum is var (x, best, _) ? Invariant($"{best} at {Listing.Design(problem, x)}") : null),
            ("fingerprint", Fingerprint.Of(definition)),
        ];
    }
}
