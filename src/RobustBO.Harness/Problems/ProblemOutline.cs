using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>A problem as it was understood, in labelled lines. A line with no text does not apply.</summary>
internal static class ProblemOutline
{
    private const int ValuesListed = 12;

    public static IEnumerable<(string Label, string? Text)> Of(ProblemDefinition definition)
    {
        var (problem, listsTargets) = (definition.PaperView, definition.Conventions.ListsTargets);
        string Function(ProblemFunction function)
        {
            var (evaluator, output) = definition.Locate(function.Name);
            return evaluator.Describe(output) + Notes(
                function.Cost == 1 ? null : Invariant($"cost {function.Cost}"),
                function.Quantile is { } level ? Invariant($"its {level} quantile") : null,
                function.Sds is { } sds ? Invariant($"its mean {(definition.Sign > 0 ? "plus" : "minus")} {sds} sd") : null,
                Habits(function.IgnoreFailures, function.MeasurementNoise));
        }

        var rules = problem.Constraints.Select(g => g.Name)
            .Except(problem.Targets.SelectMany(target => target.Constraints)).ToList();
        return
        [
            ("name", problem.Name),
            ("description", definition.Description),
            ("source", definition.Source),
            ("alpha", listsTargets ? null : Numbers.Exact(problem.Alpha)),
            ("initial", problem is { Calls: not null, GivenInitial: null }
                ? "chosen by the optimiser"
                : Numbers.Whole(problem.Initial)),
            problem.Calls is { } calls ? ("calls", Numbers.Whole(calls)) : ("budget", Numbers.Whole(problem.Budget)),
            ("cost", problem.Cost is { } cost ? Numbers.Exact(cost) : null),
            ("tolerance", problem.Tolerance is { } tolerance ? Numbers.Exact(tolerance) : null),
            .. problem.Design.Select(variable => ("design", Design(variable))),
            .. problem.Uncertain.SelectMany(variable => definition.Measured.Where(law => law.Variable == variable)
                .Select(law => ("  fitted to", (string?)law.Evidence))
                .Prepend(("uncertain", $"{variable.Name} ~ {variable.Text}"))),
            .. problem.Correlations.Select(link => ("correlation", Invariant($"{link.First}, {link.Second}: {link.Rho}"))),
            .. definition.Problem.Simulators.SelectMany(simulator => Simulator(definition, simulator)),
            (problem.Sense == Sense.Maximize ? "maximize" : "minimize",
                definition.HasObjective ? Function(problem.Objective) : null),
            .. problem.Constraints.Select(constraint => ("constraint", $"{constraint.Name}: {Function(constraint)}")),
            .. problem.Targets.Select(target => ("target", listsTargets ? Target(target, problem.HasTargets) : null)),
            ("units", Listed(definition.Problem.Units().Select(each => $"{each.Name} in {each.Unit}")) is not "" and var units
                ? units
                : null),
            ("must hold", rules.Count == 0 ? null : Listed(rules)),
        ];
    }

    private static string Design(DesignVariable variable) => variable.Values switch
    {
        _ when variable.Catalogue is { Names: var names } => names.Count <= ValuesListed
            ? $"{variable.Name} among {Listed(names)}"
            : Invariant($"{variable.Name} among {names.Count} rows: {names[0]}, {names[1]}, …, {names[^1]}"),
        [] => Invariant($"{variable.Name} from {variable.Min} to {variable.Max}"),
        [var only] => Invariant($"{variable.Name} fixed at {only}"),
        { Count: <= ValuesListed } values => $"{variable.Name} among {Listed(values.Select(Numbers.Exact))}",
        var values => Invariant($"{variable.Name} among {values.Count} values: {values[0]}, {values[1]}, …, {values[^1]}"),
    } + Notes(
        variable.LogScale ? "log scale" : null,
        variable.Start is { } start ? $"start {variable.Exact(start)}" : null,
        variable.Catalogue is { Columns.Count: > 0 } table ? $"columns {string.Join(' ', table.Columns.Keys)}" : null);

    private static IEnumerable<(string, string?)> Simulator(ProblemDefinition definition, ProblemSimulator simulator) =>
    [
        ("simulator", $"{simulator.Name}: {Listed(simulator.Inputs)} -> "
            + Listed(simulator.Declared.Select(output => output.Label)) + Notes(
            simulator.Approximates is { } finer ? $"approximates {finer}" : null,
            simulator.Cost == 1 ? null : Invariant($"cost {simulator.Cost}"),
            simulator.Jobs == int.MaxValue ? null : Invariant($"{simulator.Jobs} at once"),
            Habits(simulator.IgnoreFailures, simulator.MeasurementNoise))),
        .. simulator.Derived.Select(input => ("  input", $"{input.Key} = {input.Value}")),
        ("  run by", definition.EvaluatorOf(simulator.Name).Description),
    ];

    private static string Target(ReliabilityTarget target, bool isStated) => isStated
        ? $"{Listed(target.Constraints)}: alpha {Numbers.Rounded(target.Alpha, 4)}, beta {Numbers.Rounded(target.Beta, 4)}"
        : $"none; an assessment gives the probability that any of {Listed(target.Constraints)} fails, with no verdict";

    private static string? Habits(bool ignoreFailures, bool measurementNoise) => (ignoreFailures, measurementNoise) switch
    {
        (true, true) => "crashes ignored, measurement noise",
        (true, false) => "crashes ignored",
        (false, true) => "measurement noise",
        _ => null,
    };

    private static string Listed(IEnumerable<string> items) => string.Join(", ", items);

    private static string Notes(params string?[] notes) =>
        Listed(notes.OfType<string>()) is not "" and var text ? $"  ({text})" : "";
}
