using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Studies.Live;

/// <summary>Earlier results from tables and other optimisations' folders. They are all read before anything is recorded.</summary>
internal sealed class Imports(IEnumerable<TableSource> sources, ProblemDefinition definition, Action<string> warn)
{
    private readonly Problem problem = definition.Structured;

    private readonly List<(string Path, IReadOnlyList<(CallRecord Record, int Line)> Rows)> read =
    [
        .. sources.Select(source => (
            source.Path,
            OptimizationPlan.IsIn(source.Path) ? FromFolder(source.Path, definition, warn) : EarlierRuns.Read(source, definition, warn))),
    ];

    /// <summary>Whether some are finished values of formulas, from which the outputs behind them cannot be had.</summary>
    public bool LackRawOutputs => read.Exists(source => source.Rows.Any(row => FunctionRecords.HidesOutputs(problem, row.Record)));

    public static InputException Outdated(string place, CallRecord record) => new(
        place,
        $"the results of {Names.Quote(record.Simulator)} come from another definition of it, so they no longer hold",
        record.OfFunction
            ? "Import the folder itself, whose raw outputs outlast a change of formula, or remove those rows."
            : "Import what 'robustbo export DIR calls' prints, without that simulator's rows.");

    /// <summary>Each source's records that an optimisation under that plan can use.</summary>
    public IReadOnlyList<IReadOnlyList<CallRecord>> UsableUnder(OptimizationPlan plan, Variant variant)
    {
        if (LackRawOutputs && variant.UsesStructure && !plan.Structured)
            warn("the import lacks the model's raw outputs, so each function is modelled whole, which takes more calls.");
        return [.. read.Select(source => Usable(source.Path, source.Rows, plan.View(definition), variant))];
    }

    /// <summary>Records those that the journal lacks. A repeat is kept where the optimiser can learn from one.</summary>
    /// <returns>How many they are.</returns>
    public static int Record(Optimization run, IEnumerable<IReadOnlyList<CallRecord>> sources)
    {
        List<CallRecord> added = [];
        IEnumerable<string> Keys(CallRecord record) =>
            (run.SeesFunctions ? FunctionRecords.Of(run.Definition.Structured, record) : [record]).Select(seen => seen.Key);
        foreach (var source in sources)
        {
            var held = run.Calls.Concat(added).SelectMany(Keys).CountBy(key => key).ToDictionary();
            var offered = new Dictionary<string, int>();
            bool IsNew(string key) =>
                (offered[key] = offered.GetValueOrDefault(key) + 1) is var nth && nth > held.GetValueOrDefault(key) && (nth == 1 || !run.RunsPointsOnce);

            // Successes first, so that where a point has one value, a run that was repeated after a failure counts as its repeat.
            added.AddRange(source.OrderBy(record => run.RunsPointsOnce && record.HasFailed).Where(record => Keys(record).Where(IsNew).ToList() is not []));
        }

        run.Record(added);
        return added.Count;
    }

    private static IReadOnlyList<(CallRecord Record, int Line)> FromFolder(string folder, ProblemDefinition definition, Action<string> warn)
    {
        var plan = OptimizationPlan.Read(folder).Migrated(folder);
        var (problem, now) = (definition.Structured, Definitions.Of(definition));
        var then = plan.Definitions ?? throw new InputException(
            folder, "a file that its problem names has changed since it was run", "Restore that file, or import a table of what still holds.");
        var byPresence = Optimization.CallsIn(folder)
            .Where(call => !call.OfFunction || FunctionRecords.IndexOf(problem, call.Simulator) is var function && (function < 0 || !FunctionRecords.IsExact(problem, function)))
            .ToLookup(call => now.Behind(call) is not null);
        foreach (var (name, count) in byPresence[false].CountBy(call => call.Simulator))
            warn($"{folder}: left out {count} result(s) of {Names.Quote(name)}, which this problem does not have.");
        if (byPresence[true].FirstOrDefault(call => then.Behind(call) != now.Behind(call)) is { } changed)
            throw Outdated(folder, changed with { OfFunction = false });

        // A call keeps its (x,u) only where that still leads to its inputs.
        bool HasItsPoint(CallRecord call) => (call.X.Count, call.U.Count) == (problem.Design.Count, problem.Uncertain.Count)
            && (call.OfFunction || problem.Structure.InputsAt(problem.Structure.IndexOf(call.Simulator), call.X, call.U).SequenceEqual(call.Inputs));
        List<CallRecord> calls = [.. byPresence[true]
            .Select(call => (HasItsPoint(call) ? call : call with { X = [], U = [] }) with { Id = null, Seconds = null, Replaces = false })];
        var formulas = calls.Where(call => call.HasPoint && !ReferenceEquals(problem, definition.Problem))
            .SelectMany(call => FunctionRecords.Exact(problem, call.X, call.U)).DistinctBy(value => value.Key);
        return [.. calls.Concat(formulas).Select(call => (call, 0))];
    }

    private List<CallRecord> Usable(string path, IReadOnlyList<(CallRecord Record, int Line)> rows, Problem view, Variant variant)
    {
        var seesFunctions = !ReferenceEquals(view, problem);
        if (!seesFunctions && rows.FirstOrDefault(row => FunctionRecords.HidesOutputs(problem, row.Record)) is ({ } finished, var line))
        {
            throw new InputException(
                Sheet.Place(path, line), $"the value of {Names.Quote(finished.Simulator)} does not give the simulator's outputs, which are modelled here",
                "Import the folder itself, or a table with a column for each output.");
        }

        var byUse = rows.ToLookup(row => (variant.UsesStructure && (row.Record.HasPoint || !seesFunctions)) || Replay.IsInside(problem, row.Record));
        foreach (var leftOut in byUse[false].GroupBy(row => row.Record.HasPoint))
        {
            var (lines, which) = (leftOut.Select(row => row.Line).Distinct().ToList(), leftOut.Key ? "outside the problem's bounds" : $"that lack a variable, which {variant.Name} needs");
            warn(lines is [0] ? $"{path}: left out {leftOut.Count()} result(s) {which}." : $"{path}: left out {lines.Count} row(s) {which}, the first on line {lines[0]}.");
        }

        return [.. byUse[true].Select(row => row.Record)
            .Select(record => FunctionRecords.IsRaw(problem, record) ? record with { OfFunction = false } : record)
            .Where(record => seesFunctions || !record.OfFunction)];
    }
}
