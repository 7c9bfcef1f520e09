using RobustBO.Harness.Optimisation;

namespace RobustBO.Cli;

internal static class AskCommand
{
    public static Command Create()
    {
        var (folder, live) = (LiveOptions.Folder(), new LiveOptions(assesses: null));
        var problem = new Flag<string>("--problem", "P", "Starts the folder: a registered name or a file.");
        var count = new Flag<int?>("--count", "N", "Decide ahead until this many requests are pending.");
        var command = new Command("ask", "Print the pending requests as CSV, to be filled in.") { folder, problem, count };
        return live.AddTo(command).Does((parse, cancellation) =>
        {
            var wanted = parse.InRange(count, 1, 1000) ?? 1;
            var definition = parse.GetValue(problem) is { } reference ? parse.Registry().Resolve(reference, problem.Name) : null;
            using var run = live.Open(parse, parse.GetRequiredValue(folder), definition);

            // Beside external functions, formulas are worked out here. With none, the user means to evaluate everything.
            var hasExternal = run.Definition.HasExternal;
            var formulas = new LiveRun(run, evaluator => hasExternal && evaluator.IsCheap, parse.Warn, cancellation);
            run.AskAhead(wanted, () => formulas.Drive(jobs: 1));

            parse.Output().Write(run.Problem.Simulators.Count > 0
                ? new CallSheet(run.Problem).Requests(run.Pending)
                : EvaluationSheet.Requests(run.Problem, run.Pending));
            if (run.Pending.Count == 0)
            {
                var best = run.Optimizer.Recommend();
                parse.Notify($"The {(run.Assesses ? "assessment" : "optimisation")} is over"
                    + (best.Stopped is null ? "" : $": {RunWording.Stopped(run, best)}")
                    + ". 'robustbo recommend' gives its answer.");
            }

            return ExitCode.Done;
        });
    }
}
