using static System.FormattableString;

namespace RobustBO;

/// <summary>States an answer of <c>auto</c> or <c>assess</c> in the user's names, units and sense.</summary>
internal sealed class AutoAnswers(Run run, Auto.RunState state, Auto.Models models)
{
    private readonly Problem problem = run.Problem;

    /// <summary>With no models, the present design or the middle of the box, and no claim about it.</summary>
    public static Recommendation Unknown(Run run, StopReason? stopped) => Unpredicted(
        run, DesignVerdict.Undecided, stopped, [],
        "Too few calls have succeeded to predict anything: each output that a formula uses needs two values.");

    /// <summary>The answer when those known constraints rule out every design.</summary>
    public static Recommendation Impossible(Run run, string[] rules) => Unpredicted(
        run, DesignVerdict.No, StopReason.Converged, rules,
        $"No design within the bounds meets {string.Join(" together with ", rules)}, whatever the simulators return.");

    /// <summary>The regions' design points in the inputs' units.</summary>
    public static DesignPoint[] DesignPointsOf(Problem problem, double[] x, Tuple<bool, Auto.DesignPoint[]> found)
    {
        var (medianFails, points) = found;
        var (sign, names) = (medianFails ? -1 : 1, problem.Uncertain.Select(variable => variable.Name).ToList());
        OrderedDictionary<string, double> Named(IEnumerable<double> values) => new(names.Zip(values, KeyValuePair.Create));
        return Array.ConvertAll(points, point => new DesignPoint(
            Named(problem.Copula.FromNormal(x, point.Centre.Take(names.Count))),
            sign * Math.Sqrt(point.Centre.Sum(z => z * z)),
            Named(problem.Copula.Importances(point.Centre).Select(share => (sign * share) + 0)),
            point.Share));
    }

    public Recommendation Of(Auto.Answer answer, double[] x, StopReason? stopped, bool withDesignPoints = true)
    {
        var (sign, objective) = (problem.Sign, answer.Objective);
        return new Recommendation
        {
            X = x,
            Objective = problem.HasObjective ? sign * objective.Middle : double.NaN,
            ObjectiveInterval = problem.HasObjective ? Interval.Between(sign * objective.Low, sign * objective.High) : null,
            Reliability = 1 - answer.Failure.Middle,
            ReliabilityInterval = new Interval(1 - answer.Failure.High, 1 - answer.Failure.Low),
            Feasible = problem.HasTargets && answer.Ruling == Auto.Ruling.Holds,
            Verdict = Stated(run, answer.Ruling switch
            {
                Auto.Ruling.Holds => DesignVerdict.Yes,
                Auto.Ruling.Fails => DesignVerdict.No,
                _ => DesignVerdict.Undecided,
            }),
            Confidence = run.Variant.Confidence,
            Stopped = stopped,
            OptimalityGap = double.IsFinite(answer.Gap) ? answer.Gap : null,
            Evidence = new AutoEvidence(run, state, models, answer).Text(stopped),
            Calls = run.Ledger.Counts,
            Targets =
            [
                .. problem.Targets.Zip(answer.Limits, (target, limit) =>
                    new TargetEstimate(target, limit.Interval.Middle, new(limit.Interval.Low, limit.Interval.High))
                    {
                        DesignPoints = withDesignPoints
                            ? DesignPointsOf(problem, x, Auto.DesignPoints.find(limit.Surface, limit.Probability))
                            : [],
                    }),
            ],
            BindingConstraints = [.. answer.Binding.Select(p => problem.Constraints[p].Name)],
            Warnings = [.. models.Latents.SelectMany(Warnings), .. Crashes()],
        };
    }

    /// <summary>The incumbent, with the failure probability of each limit and no claim.</summary>
    public Recommendation Quick(double[] x, double objective, double[] failures, double gap) => new()
    {
        X = x,
        Objective = problem.Sign * objective,
        Reliability = 1 - Math.Min(1, failures.Sum()),
        Feasible = false,
        Verdict = Stated(run, DesignVerdict.Undecided),
        OptimalityGap = double.IsFinite(gap) ? gap : null,
        Evidence = double.IsFinite(gap)
            ? "This is the best design so far; it has not been verified."
            : "No design is yet known to meet the targets; this one comes nearest.",
        Calls = run.Ledger.Counts,
        Targets = [.. problem.Targets.Zip(failures, (target, p) => new TargetEstimate(target, p, new(double.NaN, double.NaN)))],
        Confidence = run.Variant.Confidence,
    };

    private static DesignVerdict? Stated(Run run, DesignVerdict verdict) =>
        (run.Variant.Confirmation || run.Variant.Assesses) && run.Problem.HasTargets ? verdict : null;

    private static Recommendation Unpredicted(
        Run run, DesignVerdict verdict, StopReason? stopped, string[] binding, string evidence) => new()
        {
            X = [.. run.Problem.Design.Select(variable => variable.Present)],
            Objective = double.NaN,
            Reliability = double.NaN,
            Feasible = false,
            Verdict = Stated(run, verdict),
            Stopped = stopped,
            Evidence = evidence,
            BindingConstraints = binding,
            Calls = run.Ledger.Counts,
        };

    private IEnumerable<string> Warnings(Auto.Latent latent)
    {
        var (series, structure) = (latent.Series, problem.Structure);
        var output = series.Column - structure.FirstOutput(series.Simulator);
        var name = structure.Simulators[series.Simulator].NameOf(output);
        foreach (var entry in latent.Fit.Suspects.Select(index => run.Ledger.Calls[index]))
        {
            yield return Invariant($"{name} = {entry.Outputs[output]} of request {entry.Request.Id} ")
                + "contradicts its neighbours, and was left out. If it is a mistake, correct it.";
        }

        var codes = Auto.Crash.failed(series).Select(index => run.Ledger.Calls[index].Outputs[output])
            .Where(double.IsFinite).ToList();
        if (codes.Count > 0)
        {
            yield return Invariant($"{name} was {codes[0]:G4} in {AutoEvidence.Counted(codes.Count, "call")}, ")
                + "far from all its other values. Those count as crashes.";
        }

        foreach (var warning in latent.Warnings)
            yield return $"{name} {warning}";
    }

    private IEnumerable<string> Crashes() =>
        from simulator in problem.Structure.Simulators.Index()
        let groups = Auto.SeriesModule.attempts(state.Calls, simulator.Index)
        where Auto.SeriesModule.isFlaky(state.Calls, groups)
        select $"{simulator.Item.Name} crashed at inputs where it also answered. "
            + "Crashes that do not repeat were not held against the design.";
}
