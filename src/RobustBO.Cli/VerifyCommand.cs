using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Cli;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("baseline") { Description = "A file that 'record' wrote." };
        var folder = new Argument<string?>("dir")
        {
            Description = "The study to judge. Without it, the baseline's study is run again.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var problems = new Flag<string[]>("--problem", "P", "Check only this problem; repeatable.");
        var variants = new Flag<string[]>("--variant", "V", "Check only this variant; repeatable.");
        var seeds = new Flag<string>("--seeds", "N|A-B", "Check only these seeds.");
        var keep = new Flag<string>("--out", "DIR", "Keep the new traces here, or resume from them.");
        var jobs = SharedOptions.Jobs();
        var flags = new GateFlags();

        var command = new Command("verify", "Say whether today's results are worse than a baseline's.")
        {
            file, folder, problems, variants, seeds, keep, jobs,
        };
        return flags.AddTo(command).Does((parse, cancellation) =>
        {
            var options = flags.Read(parse);
            if (parse.GetValue(folder) is not null && parse.GetValue(keep) is not null)
                throw new InputException("--out", "nothing is run when a folder to judge is given", "Leave out one of the two.");

            var whole = Baseline.Open(parse.GetRequiredValue(file), cancellation);
            var baseline = Sample(whole, parse.GetValue(problems)!, parse.GetValue(variants)!, parse.GetValue(seeds));
            var candidate = parse.GetValue(folder) is { } path
                ? Baseline.Open(path, cancellation).Results
                : ProgressDisplay.Show(
                    parse,
                    new RunOptions { Jobs = parse.Jobs(jobs) },
                    shown => baseline.RunAgain(parse.GetValue(keep), shown, cancellation));
            return flags.Conclude(parse, Gate.Judge(baseline.Results, candidate, options));
        });
    }

    private static Baseline Sample(Baseline baseline, string[] problems, string[] variants, string? seeds)
    {
        var all = baseline.Manifest.Runs().ToList();
        var problem = Chooser("problem", problems, all.Select(run => run.Problem));
        var variant = Chooser("variant", variants, all.Select(run => run.Variant));
        var chosenSeeds = seeds is null ? null : Seeds.Parse(seeds, "--seeds").ToHashSet();
        var sample = baseline.Where(
            run => problem(run.Problem) && variant(run.Variant) && chosenSeeds?.Contains(run.Seed) != false);
        return sample.Manifest.Problems.Count > 0
            ? sample
            : throw new InputException(
                baseline.Place, "none of its runs matches the flags", "Widen --problem, --variant or --seeds.");
    }

    private static Func<string, bool> Chooser(string kind, string[] chosen, IEnumerable<string> known) =>
        chosen.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown
            ? throw InputException.Unknown($"--{kind}", kind, unknown, known)
            : name => chosen is [] || chosen.Contains(name, StringComparer.OrdinalIgnoreCase);
}
