using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>The design, the verdict with its evidence, and what the design gains over the present one.</summary>
internal sealed class FindingSection(ReviewedRun run)
{
    private const int DesignDigits = 6;
    private const int MostSpelledOut = 6;

    private readonly Problem problem = run.Problem;
    private readonly Recommendation best = run.Best;
    private readonly Appraisal? present = run is { Review: not null, Start: { } start } ? run.Appraise(start) : null;

    private bool IsMinimised => problem.Sense == Sense.Minimize;

    private string? Unit => problem.ObjectiveUnit();

    public ReportSection Build()
    {
        string?[] paragraphs =
        [
            run.HasDesign ? $"{Verdict()} {Design()}"
                : best.Verdict == DesignVerdict.No ? Verdict()
                : "Undecided: there is no design to recommend yet.",
            RunWording.Gap(best) is { } gap ? $"{char.ToUpperInvariant(gap[0])}{gap[1..]}." : null,
            best.Evidence,
            .. run.Live.WarningsOn(best).Select(warning => ReportPage.Warning + warning),
            present is null ? null : $"{Gain(present)} {Standing(present)}",
            run.Binding,
            Effort() + (best.Stopped is null ? "" : $" It stopped because {RunWording.Stopped(run.Live, best)}."),
            Missing(),
            run.Live.Definition.Description is { } description ? $"The problem: {description}" : null,
        ];
        Table[] tables = !run.HasDesign ? [] : problem.Targets.Count == 0 ? [Variables()] : [Variables(), Targets()];
        return new ReportSection("Finding", null, tables, []) { Paragraphs = [.. paragraphs.OfType<string>()] };
    }

    public static string InWords(Band objective, string? unit)
    {
        var (low, high) = (Cell.Round(objective.Low, 4), Cell.Round(objective.High, 4));
        return Cell.Round(objective.Value, 4).In(unit) + (low == high ? "" : $" (95% interval {low} to {high})");
    }

    private string Verdict() => best.Verdict switch
    {
        DesignVerdict.Yes when problem.Constraints.Count == 0 => "Yes: there is no constraint to fail.",
        DesignVerdict.Yes => $"Yes: this design meets every {(problem.Targets.Count == 0 ? "constraint" : "target")}.",
        DesignVerdict.No => "No: the evidence is that no design within the bounds meets the targets.",
        DesignVerdict.Undecided => "Undecided: this design has not been shown to meet the targets"
            + (RunWording.Missed(problem, best) is null ? "." : ", and is predicted to miss them."),
        _ when best.Feasible => "No verdict: the models call this design feasible, but this run makes no calls to confirm that.",
        _ => "No verdict: the models found no feasible design.",
    };

    private string Design()
    {
        var values = problem.StatedDesign(best.X, x => Cell.Round(x, DesignDigits));
        var design = problem.Design.Count <= MostSpelledOut ? values : "in the table below";
        var statistic = problem.Objective switch
        {
            { Quantile: { } level } => $"the objective's {Numbers.Rounded(100 * level)}% quantile",
            { Sds: { } sds } => $"the objective's mean {(IsMinimised ? "plus" : "minus")} {Numbers.Rounded(sds)} sd",
            _ => problem.Structure.IsUncertain(0) ? "the mean objective" : "the objective",
        };
        var (low, high) = best.ObjectiveInterval ?? new Interval(double.NaN, double.NaN);
        var isNearest = best.Verdict == DesignVerdict.No || best is { Verdict: null, Feasible: false };
        return $"The {(isNearest ? "design that comes nearest" : "best design found")} is {design}. "
            + $"There {statistic}, which is {(IsMinimised ? "minimised" : "maximised")}, "
            + $"is {InWords(new Band(best.Objective, low, high), Unit)}.";
    }

    private string Gain(Appraisal start)
    {
        var (from, gain) = (start.Objective.Value, run.Gain(start.Objective.Value, best.Objective));
        var share = from == 0 ? "" : $" ({Cell.Round(100 * Math.Abs(gain / from))}%)";
        var change = $", so the one found is {(gain > 0 ? "better" : "worse")} by {Cell.Round(Math.Abs(gain)).In(Unit)}{share}";
        return $"At the present design, from start, the objective is {InWords(start.Objective, Unit)}"
            + $"{(Math.Abs(gain) > 0 ? change : "")}.";
    }

    private string Standing(Appraisal start)
    {
        var faults = run.Faults(start);
        return faults.Length > 0 ? $"By the models, the present design is not feasible: {string.Join("; ", faults)}."
            : problem.Constraints.Count > 0 ? "By the models, the present design is feasible."
            : "";
    }

    public string Effort()
    {
        var (optimizer, made) = (run.Live.Optimizer, Spending.Of(run.Live).Calls.Values.Sum());
        var (imported, crashed) = (run.Calls.Count(call => !call.Requested), run.Calls.Count(HasCrashed));
        return $"This rests on {Count(made, "call")}"
            + (RunWording.CapsCalls(problem) ? $" of the {Numbers.Whole(problem.Calls.GetValueOrDefault())} allowed" : "")
            + (imported > 0 ? $" and {Numbers.Whole(imported)} imported" : "")
            + $", by the variant {optimizer.Variant.Name} with seed {Numbers.Whole(optimizer.Seed)}."
            + (crashed > 0 ? $" The simulation crashed in {Count(crashed, "call")}." : "")
            + (optimizer.Pending.Count > 0
                ? $" The run is not over: it awaits {Count(optimizer.Pending.Count, "call")}, and the finding may change."
                : "");
    }

    private string? Missing() =>
        run.Review is not null || best.Verdict == DesignVerdict.No ? null
        : run.Live.UsesStructure ? "The rest of the review needs models, and will appear once there are some."
        : "Distributions, drivers, the trade-off, forecasts and slices are missing: they need models of the simulators' outputs, "
            + "which the published variants and runs begun with the first release do not make. To get them, --import this "
            + "run's calls into a new folder.";

    private Table Variables()
    {
        Cell[] Row(DesignVariable variable, double x) =>
        [
            variable.Name.Titled(variable.Unit),
            variable.TableCell(x, DesignDigits),
            .. run.Start is null ? [] : new[] { variable.TableCell(variable.Present, DesignDigits) },
            variable.Catalogue is null ? Cell.Of(variable.Min, DesignDigits) : "",
            variable.Catalogue is null ? Cell.Of(variable.Max, DesignDigits) : "",
            variable.Min == variable.Max ? "fixed"
                : variable.Catalogue is not null ? $"one of {Numbers.Whole(variable.Values.Count)}"
                : x == variable.Min ? "at min" : x == variable.Max ? "at max" : "",
        ];

        Column[] columns =
        [
            Column.Text("variable"), new("value", "value"), .. run.Start is null ? [] : new Column[] { new("start", "start") },
            new("min", "min"), new("max", "max"), Column.Text("note", heading: ""),
        ];
        return new Table("design", "The design", columns, [.. problem.Design.Zip(best.X, Row)])
        {
            Notes = ["Rounding a design that lies near a limit can cost reliability. The CSV has every digit."],
        };
    }

    private Table Targets()
    {
        var rows = OptimizationResult.Targets(problem, best).Select(estimate => new Cell[]
        {
            NameOf(estimate.Target),
            estimate.Target.Alpha,
            new Band(estimate.FailureProbability, estimate.Interval.Lower, estimate.Interval.Upper),
        });
        Column[] columns =
            [Column.Text("target"), new("alpha", "allowed"), new("failure", "predicted [95% interval]", ColumnKind.Interval)];
        return new Table("targets", "Probability of failure", columns, [.. rows]);
    }
}
