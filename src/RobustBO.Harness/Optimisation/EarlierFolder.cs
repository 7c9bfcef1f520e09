using RobustBO.Harness.Compatibility.Optimisation;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>Reads the calls of another optimisation, whose problem may differ in anything but its simulators.</summary>
internal static class EarlierFolder
{
    public static IEnumerable<CallRecord> Read(string folder, ProblemDefinition definition, Action<string> warn)
    {
        var (problem, now) = (definition.Problem, Definitions.Of(definition));
        var then = OptimizationPlan.Read(folder).Migrated(folder).Definitions ?? throw new InputException(
            folder, "a file that its problem names has changed since it was run",
            "Restore that file, or import a table of what still holds.");

        var byPresence = Optimization.CallsIn(folder).ToLookup(call => now.Behind(call) is not null);
        foreach (var (name, count) in byPresence[false].CountBy(call => call.Simulator))
            warn($"{folder}: left out {count} result(s) of {Names.Quote(name)}, which this problem does not have.");

        // A formula that uses no output is worked out afresh, so it may have changed.
        List<CallRecord> paid = [.. byPresence[true].Where(call => FunctionRecords.SimulatorsBehind(problem, call).Any())];
        if (paid.Find(call => then.Behind(call) != now.Behind(call)) is { } changed)
        {
            throw Definitions.Outdated(
                folder, changed, "Start without this folder, or import a table of the results that still hold.");
        }

        var renumbered = problem.Design.Any(x => x.Catalogue is not null)
            ? Renumbered(paid, OptimizationPlan.Read(folder).ToDefinition(folder).Problem, problem)
            : paid;
        if (paid.Count - renumbered.Count is > 0 and var lost)
            warn($"{folder}: left out {lost} result(s) for choices that this problem does not have.");
        return FunctionView.WithFormulas(definition, [.. renumbered.Select(call => Moved(call, problem))]);
    }

    /// <summary>The results that a later record has corrected or taken back.</summary>
    public static IEnumerable<CallRecord> Superseded(string folder)
    {
        using var journal = Journal.Open(Path.Combine(folder, Optimization.JournalName), FileAccess.Read);
        var all = journal.From(0);
        return [.. all.Where(record => record.Outputs.Count > 0).Except(CallRecord.Standing(all))];
    }

    /// <summary>The calls with each row at its place in today's catalogue, less those that read a row which has gone.</summary>
    private static List<CallRecord> Renumbered(List<CallRecord> calls, Problem then, Problem now)
    {
        double[] Today(IEnumerable<string> names, IEnumerable<double> values) =>
        [
            .. names.Zip(values, (name, value) => (then.CatalogueOf(name), now.CatalogueOf(name)) switch
            {
                (null, null) => value,
                ({ } old, { } rows) when rows.Names.Contains(old.NameAt(value)) => rows.PlaceOf(old.NameAt(value)),
                _ => double.NaN,
            }),
        ];

        return
        [
            .. from call in calls
               let names = call.OfFunction
                   ? EvaluationSheet.InputNames(then)
                   : then.Structure.Simulators[then.Structure.IndexOf(call.Simulator)].Inputs
               let inputs = Today(names, call.Inputs)
               let x = Today(then.Design.Select(variable => variable.Name), call.X)
               where inputs.All(double.IsFinite)
               select (x.All(double.IsFinite) ? call with { X = x } : call with { X = [], U = [] }) with { Inputs = inputs },
        ];
    }

    /// <summary>A call as an import. It keeps its (x,u) only where that still leads to its inputs.</summary>
    private static CallRecord Moved(CallRecord call, Problem problem)
    {
        var keepsPoint = (call.X.Count, call.U.Count) == (problem.Design.Count, problem.Uncertain.Count)
            && (call.OfFunction || problem.LeadsTo(problem.Structure.IndexOf(call.Simulator), call.X, call.U, call.Inputs));
        return (keepsPoint ? call : call with { X = [], U = [] }) with { Id = null, Seconds = null, Replaces = false };
    }
}
