using System.Diagnostics;
using RobustBO.Harness.Studies;
using Spectre.Console;

namespace RobustBO.Cli;

/// <summary>
/// Shows a study's progress on standard error: a bar in a terminal, and an occasional plain line anywhere else.
/// </summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(10);

    /// <summary>Does the work with options whose progress and messages are displayed.</summary>
    public static T Show<T>(ParseResult parse, RunOptions options, Func<RunOptions, T> work) =>
        parse.IsInteractive() ? WithBar(options, work) : WithLines(parse, options, work);

    private static T WithBar<T>(RunOptions options, Func<RunOptions, T> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return work(options with
                {
                    Progress = progress => (bar.Description, bar.Value) = (Count(progress), progress.Share),
                    Notify = message => console.WriteLine(Names.Printable(message)),
                });
            });
    }

    private static T WithLines<T>(ParseResult parse, RunOptions options, Func<RunOptions, T> work)
    {
        var (clock, due) = (Stopwatch.StartNew(), TimeSpan.Zero);
        void Print(StudyProgress progress)
        {
            if (clock.Elapsed < due && progress.Finished < progress.Total)
                return;
            parse.Notify($"{Count(progress)}, {(int)(100 * progress.Share)}%, {(int)clock.Elapsed.TotalSeconds} s");
            due = clock.Elapsed + LineInterval;
        }

        return work(options with { Progress = Print, Notify = parse.Notify });
    }

    private static string Count(StudyProgress progress) => $"{progress.Finished}/{progress.Total} runs";
}
