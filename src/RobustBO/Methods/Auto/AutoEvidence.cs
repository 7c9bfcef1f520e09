using static System.FormattableString;

namespace RobustBO;

/// <summary>The reasons for a verdict of <c>auto</c> or <c>assess</c>, in words.</summary>
internal sealed class AutoEvidence(Run run, Auto.RunState state, Auto.Models models, Auto.Answer answer)
{
    /// <summary>The forecasts whose record the evidence quotes.</summary>
    private const int LatestForecasts = 10;

    private readonly Problem problem = run.Problem;
    private readonly Auto.LimitAnalysis[] limits = answer.Limits;

    private string Confidence => Invariant($"{100 * run.Variant.Confidence:0.##}% confidence");

    public static string Counted(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    public string Text(StopReason? stopped)
    {
        var isOpen = answer.Ruling == Auto.Ruling.Undecided && models.Latents.Length > 0;
        var remedy = stopped == StopReason.Budget && isOpen && models.Scattered.IsEmpty ? "Allow more calls." : "";
        var support = models.Latents.Length == 0 ? "Every formula is known, so no call was needed."
            : Coverage() is { Length: > 0 } coverage ? $"{Record()} {coverage} {Crashes()}".TrimEnd()
            : "No uncertain input reaches a simulator, so the probability is sampled from known values.";
        return $"{Finding(stopped)} {support} {remedy}".TrimEnd();
    }

    private string Finding(StopReason? stopped) => answer.Ruling switch
    {
        _ when !problem.HasTargets => "There is no target, and so no verdict.",
        Auto.Ruling.Holds when !run.Variant.Confirmation && !run.Variant.Assesses =>
            $"The models meet every target with {Confidence}, and no call was made to confirm that.",
        Auto.Ruling.Holds => $"The design meets every target with {Confidence}.",
        Auto.Ruling.Fails when run.Variant.Assesses => $"The design misses its target for {Missed()} with {Confidence}.",
        Auto.Ruling.Fails =>
            "No design meets the targets even with the models 4 standard deviations in its favour; this one comes nearest.",
        _ when Auto.RunStateModule.isInDoubt(state) => "The verdict waits for a strange value or a crash to be tried again.",
        _ when !models.Scattered.IsEmpty =>
            $"Scattered crashes count as failures, and with them the targets cannot be shown to hold with {Confidence}.",
        _ when !run.Variant.Assesses && double.IsNaN(answer.Gap) =>
            $"No design can be shown to meet the targets with {Confidence}, but none has been ruled out; this one comes nearest.",
        _ when limits.Any(limit => limit is { Ruling: not Auto.Ruling.Undecided, Untested.Length: > 0 }) =>
            "The models have an answer, but calls on the edge of failure have not yet tested them.",
        _ when !run.Variant.Assesses =>
            "The models expect the design to meet every target, but the calls that would verify it have not all been made.",
        _ when stopped == StopReason.Converged => $"The design is too near a target to be judged with {Confidence}.",
        _ => $"The calls so far cannot show with {Confidence} whether the design meets its targets.",
    };

    private string Missed() => string.Join(
        ", ",
        limits.Where(limit => limit.Ruling == Auto.Ruling.Fails).SelectMany(limit => Auto.Verification.constraintsOf(limit.Limit))
            .Select(p => problem.Constraints[p].Name).DefaultIfEmpty("its objective"));

    private string Record()
    {
        var errors = models.Latents.Where(latent => !Auto.Crash.isFailures(latent.Series))
            .Where(latent => models.Problem.Simulators[latent.Series.Simulator].Approximates is null)
            .SelectMany(latent => latent.Errors.TakeLast(LatestForecasts)).ToList();
        return errors.Count == 0
            ? "No forecast has been checked yet."
            : Invariant($"{errors.Count(error => error <= 2)} of the last {errors.Count} forecasts ")
                + "were within 2 standard deviations.";
    }

    private string Coverage()
    {
        var covered = limits.SelectMany(limit => limit.Open).Select(open => open.Item1).Where(c => c.Basis.Length > 0).ToList();
        if (covered.Count == 0)
            return "";
        var unseen = limits.Max(limit => limit.Unseen);
        var directions = covered.TrueForAll(coverage => coverage.Basis.Length <= Auto.CoverageModule.Coverable)
            ? "in every direction"
            : "along each input, though not along every combination of them,";
        return unseen >= 0.5
            ? "Some tail of an input has had no call yet, and the interval allows for that."
            : unseen == 0 ? $"Calls at or near the design have gone {directions} until they met a limit."
            : $"Calls at or near the design have gone {directions} until they met a limit, or so far that a region beyond them "
                + Invariant($"has a probability of at most {unseen:G2}.");
    }

    // With no crash in n calls, their share is below 1 − 0.05^(1/n) at 95% confidence, and nothing more can be said of it.
    private string Crashes()
    {
        var simulators = problem.Structure.Simulators;
        if (!models.Scattered.IsEmpty)
        {
            return string.Join(" ", models.Scattered.Select(found => Invariant(
                $"{simulators[found.Key].Name} crashed in {found.Value.Item1} of {found.Value.Item2} calls, in no pattern.")));
        }

        var calls = state.Calls.Where(call => simulators[call.Simulator].Approximates is null).ToList();
        var counts = calls.Where(call => call.Outputs.Length > 0).CountBy(call => call.Simulator)
            .Where(count => !simulators[count.Key].IgnoreFailures).Select(count => count.Value).ToList();
        var crashes = calls.Count(call => call.Outputs.Any(double.IsNaN));
        if (crashes > 0 && !models.Failures.IsEmpty)
            return $"{Counted(crashes, "call")} crashed, and the inputs around them count as failures.";
        if (counts.Count == 0 || crashes > 0 || !models.Failures.IsEmpty)
            return "";
        var share = 1 - Math.Pow(0.05, 1.0 / counts.Min());
        return Invariant($"No call crashed, but crashes scattered over {100 * share:0.#}% of all runs could have gone unseen.");
    }
}
