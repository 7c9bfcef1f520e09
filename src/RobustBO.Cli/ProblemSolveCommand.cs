using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Problems.Solving;

namespace RobustBO.Cli;

internal static class ProblemSolveCommand
{
    public static Command Create()
    {
        var (problem, format, jobs) = (SharedOptions.Problem(), SharedOptions.Format(), SharedOptions.Jobs());
        var alpha = new Flag<string>("--alpha", "A", "Solve at this α instead of the problem's.");
        var samples = new Flag<int?>("--samples", "N", $"Default: {ScoringSample.DefaultSize}.");
        var command = new Command("solve", "Find the reference optimum of a cheap problem.")
        {
            problem, alpha, samples, format, jobs,
        };
        return command.Does((parse, cancellation) =>
        {
            var definition = parse.Problem(problem);
            if (parse.GetValue(alpha) is { } text)
                definition = definition.With(alpha: ProblemFile.Alpha(new TomlValue("alpha", alpha.Name, text)));
            definition.RequireEvaluable();
            if (!definition.IsCheap)
                throw new InputException(
                    definition.Name, "solving would call its programs millions of times", "Use 'robustbo optimize'.");

            var size = parse.InRange(samples, 1, InputLimits.ScoringSamples) ?? ScoringSample.DefaultSize;
            var truth = new Truth(definition, new ScoringSample(definition.Problem, size), parse.Jobs(jobs), cancellation);
            var solution = Solver.Solve(truth);
            parse.Output().Write(Listing.Measured(truth, solution.X, solution.Tally, solution.Objective, parse.GetValue(format)));
            if (!truth.IsFeasible(solution.Tally))
            {
                parse.Notify("No feasible design was found; this one comes nearest.");
                return ExitCode.Failed;
            }

            if (parse.GetValue(format) == ResultFormat.Table)
                parse.Output().Write(AsToml(solution));
            return ExitCode.Done;
        });
    }

    private static string AsToml(Solution solution) => TableWriter.Lines(
        "",
        "[optimum]",
        $"x = [{string.Join(", ", solution.X.Select(Numbers.Exact))}]",
        $"objective = {Numbers.Rounded(solution.Objective.Value, 10)}");
}
