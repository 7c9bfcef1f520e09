namespace RobustBO.Harness.Problems.Scoring;

/// <summary>Says why a design got its verdict, and what would settle an undecided one.</summary>
internal static class VerdictWording
{
    private const double MostRunsWorthNaming = 1e9;

    /// <summary>The half-width of an interval, as a share of α, below which a design is as good as on its target.</summary>
    private const double NarrowestUsefulSpread = 0.02;

    public static string For(Assessment assessment)
    {
        if (assessment.BrokenRules.Count > 0)
            return $"The design breaks {string.Join(", ", assessment.BrokenRules)}, which must always hold.";

        var deciding = assessment.Targets.Where(target => target.Verdict == assessment.Verdict).ToList();
        if (deciding.Count == 0)
            return "The objective is never finite.";
        if (assessment.Verdict == DesignVerdict.Undecided)
        {
            var hardest = deciding.MaxBy(RunsToSettle)!;
            return $"{Finding(hardest, "contains")}. {Remedy(hardest)}";
        }

        var tightest = deciding.MaxBy(target => target.Interval.Upper / target.Target.Alpha)!;
        var others = assessment.Verdict == DesignVerdict.Yes && deciding.Count > 1 ? " Every other target is met too." : "";
        return $"{Finding(tightest, assessment.Verdict == DesignVerdict.Yes ? "lies below" : "lies above")}.{others}";
    }

    /// <summary>What users call a target.</summary>
    public static string Name(ReliabilityTarget target) => target.Constraints.Count switch
    {
        0 => ProblemFunction.ObjectiveName,
        1 => target.Constraints[0],
        _ => $"any of {string.Join(", ", target.Constraints)}",
    };

    /// <summary>The sample whose interval would leave α out, at the same rate of failure; infinite if too large.</summary>
    private static double RunsToSettle(TargetAssessment target)
    {
        var (rate, alpha) = (Rate(target), target.Target.Alpha);
        if (target.Estimator != Estimator.Runs)
        {
            var needed = target.Samples * Math.Pow((target.Interval.Upper - rate) / (alpha - rate), 2);
            return needed <= InputLimits.ScoringSamples ? Math.Ceiling(needed) : double.PositiveInfinity;
        }

        bool Settles(double runs) => rate <= alpha
            ? TargetAssessment.Tails(rate * runs, runs, alpha).AtMost <= TargetAssessment.Tail
            : TargetAssessment.Tails(rate * runs, runs, alpha).AtLeast < TargetAssessment.Tail;
        var (few, enough) = ((double)target.Samples, Math.Max(1.0, target.Samples));
        for (; !Settles(enough); enough *= 2)
        {
            if (enough > MostRunsWorthNaming)
                return double.PositiveInfinity;
        }

        while (enough - few > 1 && Math.Floor((few + enough) / 2) is var middle)
            (few, enough) = Settles(middle) ? (few, middle) : (middle, enough);
        return enough;
    }

    private static double Rate(TargetAssessment target) => target.Samples == 0 ? 0 : target.Failure.Value;

    private static string Finding(TargetAssessment target, string relation)
    {
        static string Short(double value) => Numbers.Rounded(value, 4);
        var (name, samples, (lower, upper)) = (Name(target.Target), Numbers.Whole(target.Samples), target.Interval);
        var interval = $"its 99% interval, {Short(lower)} to {Short(upper)}, {relation} α = {Short(target.Target.Alpha)}";
        var (probability, failures) = (Short(target.Failure.Value), Rate(target) * target.Samples);
        return target.Estimator switch
        {
            Estimator.Exact => $"Nothing is uncertain, and the design {(target.IsMet ? "never fails" : $"fails {name}")}",
            Estimator.Search => $"No draw failed {name}, though {samples} had their spread widened up to "
                + $"{Numbers.Rounded(FailureRegions.Widenings[^1])} times",
            Estimator.Runs => $"{Numbers.Whole((int)Math.Round(failures))} of {samples} runs failed {name}; {interval}",
            Estimator.Lines => $"Line sampling at {samples} points fails {name} with probability {probability}; {interval}",
            _ => $"A sample of {samples} fails {name} with probability {probability}; {interval}",
        };
    }

    // An estimate that happens to fall on α says little of the truth while its interval is wide.
    private static string Remedy(TargetAssessment target)
    {
        var (runs, unit) = (RunsToSettle(target), target.Estimator == Estimator.Runs ? "runs" : "samples");
        var spread = (target.Interval.Upper - target.Interval.Lower) / (2 * target.Target.Alpha);
        return double.IsFinite(runs) ? $"At this rate, {Numbers.Whole((int)runs)} {unit} would settle it."
            : spread > NarrowestUsefulSpread
                ? $"The estimate is too near α to say how many {unit} would settle it. Four times as many halve the interval."
            : "The design is so near that target that no practical sample would settle it.";
    }
}
