using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Cli;

internal static class ProblemSolveCommand
{
    public static Command Create()
    {
        var (problem, format, jobs) = (SharedOptions.Problem(), SharedOptions.Format(), SharedOptions.Jobs());
        var alpha = new Flag<string>("--alpha", "A", "Solve at this α instead of the problem's.");
        var beta = new Flag<string>("--beta", "B", "Solve with the first target at this β, and the others moved by as much.");
        var samples = new Flag<int?>("--samples", "N", $"The answer's sample. Default: up to {Precision.Solving.MostDraws}.");
        var command = new Command("solve", "Find the reference optimum of a cheap problem.")
        {
            problem, alpha, beta, samples, format, jobs,
        };
        return command.Does((parse, cancellation) =>
        {
            var definition = parse.Problem(problem).RequireOptimisable();
            if (parse.GetValue(alpha) is not null && parse.GetValue(beta) is not null)
                throw new InputException(beta.Name, "--alpha sets a target too", "Give one of the two.");
            if (parse.Number(beta) is { } first)
                definition = definition.AtBeta(first, beta.Name);
            if (parse.GetValue(alpha) is { } text)
                definition = definition.With(alpha: ProblemFile.Alpha(new TomlValue("alpha", alpha.Name, text)));
            definition.RequireEvaluable();
            if (!definition.IsCheap)
                throw new InputException(
                    definition.Name, "solving would call its programs millions of times", "Use 'robustbo optimize'.");

            var precision = parse.InRange(samples, 1, InputLimits.ScoringSamples) is { } size
                ? Precision.Of(size)
                : Precision.Solving;
            var solution = Solver.Solve(definition, precision, parse.Jobs(jobs), cancellation);
            parse.Output().Write(
                Listing.Measured(definition, solution.X, solution.Assessment, parse.GetValue(format), solution.Price));
            if (!solution.Assessment.IsFeasible)
            {
                parse.Notify("No feasible design was found; this one comes nearest.");
                return ExitCode.Failed;
            }

            if (parse.GetValue(format) == ResultFormat.Table)
                parse.Output().Write(AsToml(definition.Problem, solution));
            return ExitCode.Done;
        });
    }

    private static string AsToml(DesignVariable variable, double value) => variable.Catalogue is { } rows
        ? $"\"{rows.NameAt(value).Replace(@"\", @"\\").Replace("\"", "\\\"")}\""
        : Numbers.Exact(value);

    private static string AsToml(Problem problem, Solution solution) => TableWriter.Lines(
        "",
        "[optimum]",
        $"x = [{string.Join(", ", problem.Design.Zip(solution.X, AsToml))}]",
        $"objective = {Numbers.Rounded(solution.Assessment.Objective.Value, 10)}",
        $"price = {Numbers.Rounded(solution.Price, 3)}");
}
