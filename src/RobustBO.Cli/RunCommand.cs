using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Cluster;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var file = new Argument<string?>("study")
        {
            Description = "A study file, which flags override.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Flag<string>("--out", "DIR", "The folder for the traces.") { Required = true };
        var problems = new Flag<string[]>("--problem", "P", "A registered name or a file; repeatable.");
        var suites = new Flag<string[]>("--suite", "NAME", "Every problem of a registered suite; repeatable.");
        var variants = new Flag<string[]>(
            "--variant", "V", "Repeatable. Default: REF, SMCS, MMCU and MMCS; with a suite or format 2, auto and random.");
        var seeds = new Flag<string>("--seeds", "N|A-B", "1 to N, or A to B. Default: 10.");
        var budget = new Flag<int?>("--budget", "N", "Constraint evaluations after the initial design.");
        var calls = new Flag<int?>("--calls", "N", "Simulator calls in all, in place of a budget.");
        var (cost, tolerance) = (SharedOptions.Cost(), SharedOptions.Tolerance());
        var settings = new Flag<string[]>("--set", "KEY=VALUE", "A setting for every variant; repeatable.");
        var fresh = new Option<bool>("--fresh") { Description = "Delete the folder's runs and start again." };
        var renew = new Option<bool>("--renew")
        {
            Description = "Keep only the folder's runs that this study would repeat unchanged, and delete the rest.",
        };
        var timings = new Option<bool>("--timings") { Description = "Also print the time spent in each stage." };
        var (jobs, cluster) = (SharedOptions.Jobs(), new SlurmOptions());

        var command = new Command("run", "Run a study, or finish or extend one, and print its summary.")
        {
            file, folder, problems, suites, variants, seeds, budget, calls, cost, tolerance, settings,
            jobs, fresh, renew, timings,
        };
        cluster.AddTo(command);
        return command.Does((parse, cancellation) =>
        {
            var flags = new StudyFlags
            {
                Problems = parse.GetValue(problems) ?? [],
                Suites = parse.GetValue(suites) ?? [],
                Variants = parse.GetValue(variants) ?? [],
                Seeds = parse.GetValue(seeds),
                Budget = parse.GetValue(budget),
                Calls = parse.GetValue(calls),
                Rules = parse.Rules(tolerance, cost),
                Settings = parse.GetValue(settings) ?? [],
            };
            var study = StudyFile.Load(parse.GetValue(file), flags, parse.Registry(), parse.Warn);
            var (path, slurm) = (parse.GetRequiredValue(folder), cluster.Read(parse));

            // Reading back what was just written would be a tenth of a short run's time.
            var made = new Dictionary<RunKey, RunMetrics>();
            var options = new RunOptions
            {
                Jobs = parse.Jobs(jobs, slurm is null ? null : 1),
                Fresh = parse.GetValue(fresh),
                Renew = parse.GetValue(renew),
                Stored = (problem, trace) => made[trace.Key] = TraceMetrics.Of(problem, trace),
            };
            var outcome = ProgressDisplay.Show(parse, options, shown => slurm is null
                ? StudyRunner.Run(study, path, shown, cancellation)
                : SlurmRunner.Run(study, path, slurm, shown, cancellation));
            return outcome is null ? ExitCode.Done : Conclude(parse, outcome, made, parse.GetValue(timings));
        });
    }

    private static int Conclude(ParseResult parse, StudyOutcome outcome, Dictionary<RunKey, RunMetrics> made, bool showTimings)
    {
        parse.Notify(outcome is { Executed: 0, Failed: 0 }
            ? $"Every run was already in {outcome.Folder.Location}."
            : $"Wrote {outcome.Executed} run(s) to {outcome.Folder.Location}.");
        var results = TraceMetrics.Collect(
            outcome.Folder.Manifest, run => made.GetValueOrDefault(run) ?? TraceMetrics.Read(outcome.Folder, run));
        parse.Output().Write(TableWriter.Write(Summary.Brief(results), TableFormat.Table));
        if (showTimings && outcome.Timings.Count > 0)
            parse.Output().Write("\n" + TableWriter.Write([StageTimes.Tabulate(outcome.Timings)], TableFormat.Table));
        if (outcome.Failed == 0)
            return ExitCode.Done;

        parse.Notify($"{outcome.Failed} run(s) failed. The same command tries them again.");
        return ExitCode.Failed;
    }
}
