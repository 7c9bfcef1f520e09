using RobustBO.Harness.Studies;

namespace RobustBO.Cli;

internal static class MergeCommand
{
    public static Command Create()
    {
        var sources = new Argument<string[]>("dirs") { Description = "The studies' folders.", Arity = ArgumentArity.OneOrMore };
        var folder = new Flag<string>("--out", "DIR", "The folder for them all. A study there is extended.") { Required = true };
        var command = new Command("merge", "Join studies that were made apart into one.") { sources, folder };
        return command.Does((parse, cancellation) =>
        {
            var (merged, added) =
                StudyMerge.Into(parse.GetRequiredValue(folder), parse.GetRequiredValue(sources), parse.Warn, cancellation);
            parse.Notify($"Added {added} run(s) to {merged.Location}.");
            if (merged.Manifest.Runs().Count(run => !merged.IsFinished(run)) is > 0 and var missing)
                parse.Warn($"{missing} planned run(s) are in none of the studies. 'robustbo run' makes them.");
            return ExitCode.Done;
        });
    }
}
