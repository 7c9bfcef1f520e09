using System.Diagnostics;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Optimisation;

namespace RobustBO.Cli;

internal static class OptimizeCommand
{
    private static readonly TimeSpan BetweenReports = TimeSpan.FromSeconds(1);

    public static Command Create() =>
        Driving(new Command("optimize", "Optimise one problem, or resume."), new LiveOptions(assesses: false));

    /// <summary>Has a command start or resume a folder, make its calls and print its answer.</summary>
    public static Command Driving(Command command, LiveOptions live)
    {
        var (problem, format) = (SharedOptions.Problem(), SharedOptions.Format());
        var folder = new Flag<string>("--out", "DIR", "The folder that keeps every evaluation.") { Required = true };
        live.Jobs.Description = "How many simulators run at once, and the cap on threads. Default: every core.";
        command.Add(problem);
        Array.ForEach<Option>([folder, format], command.Add);
        var site = SlurmOptions.ForCalls(mayDetach: true);
        site.AddTo(command);
        return live.AddTo(command).Does((parse, cancellation) =>
        {
            var definition = parse.Registry().Resolve(parse.GetRequiredValue(problem), $"robustbo {command.Name}");
            var slurm = site.Read(parse);
            if (slurm is null)
                ClusterRun.RequireNoJobs(parse.GetRequiredValue(folder));
            using var run = live.Open(parse, parse.GetRequiredValue(folder), definition);
            var task = run.Assesses
                ? $"Assessing {AssessDesignCommand.Subject(run)}"
                : $"Optimising {definition.Name} with {run.Plan.Variant}";
            parse.Notify($"{task}; {run.Evaluations.Count} evaluation(s) are recorded.");
            if (SecondChances.OnResuming(run, slurm) is > 0 and var again)
                parse.Notify($"{again} crashed call(s) are made again, and count only once.");
            var calls = new LiveRun(run, evaluator => evaluator is not ExternalEvaluator, parse.Warn, cancellation)
            {
                Advanced = Reporter(parse, run),
            };
            var jobs = parse.Jobs(live.Jobs);
            if (slurm is null)
                calls.Drive(jobs);
            else if (!ClusterRun.Drive(run, calls, slurm, new(parse.Notify, cancellation), jobs, parse.Notify, cancellation))
                return ExitCode.Done;

            if (calls.Broken is { } broken)
            {
                parse.Notify($"error: {Names.Quote(broken.Simulator)} has crashed {SecondChances.CrashesToStop} times and never "
                    + $"answered. Mend it and repeat the command; those calls will not count. The last time, {broken.Error}");
                return ExitCode.Failed;
            }

            if (run.Pending.Count == 0)
                return RecommendCommand.Print(parse, run, parse.GetValue(format));
            parse.Notify(
                $"{run.Pending.Count} request(s) are for external functions. Use 'robustbo ask' and 'robustbo tell'.");
            return ExitCode.Done;
        });
    }

    private static Action Reporter(ParseResult parse, Optimization run)
    {
        var (clock, reported) = (Stopwatch.StartNew(), run.Evaluations.Count);
        return () =>
        {
            if (clock.Elapsed < BetweenReports || run.Evaluations.Count == reported)
                return;
            parse.Notify(Progress(run));
            reported = run.Evaluations.Count;
            clock.Restart();
        };
    }

    private static string Progress(Optimization run)
    {
        var spending = Spending.Of(run);
        var calls = $"calls: {RecommendCommand.Calls(run, spending)}";
        if (run.Pending.Count(request => request.Step == 0) is > 0 and var left)
            return $"initial design: {run.Evaluations.Count} of {run.Evaluations.Count + left} evaluations; {calls}";
        if (run.Assesses)
            return $"{calls}; {RunWording.Assessing(run)}";

        return (run.Problem.Calls is null ? $"budget: {spending.Spent} of {spending.Allowed}; " : "")
            + $"{calls}; {RunWording.Optimising(run.Problem, run.Incumbent())}";
    }
}
