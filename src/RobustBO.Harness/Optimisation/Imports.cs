using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>An earlier result, with its line in a table; 0 if it is from a folder.</summary>
internal readonly record struct Earlier(CallRecord Record, int Line);

/// <summary>Earlier results from tables and other optimisations' folders. All are read before any is recorded.</summary>
internal sealed class Imports
{
    private readonly ProblemDefinition definition;
    private readonly Action<string> warn;
    private readonly List<(string Path, IReadOnlyList<Earlier> Rows)> read;

    public Imports(IEnumerable<TableSource> sources, ProblemDefinition definition, Action<string> warn)
    {
        (this.definition, this.warn) = (definition, warn);
        IReadOnlyList<Earlier> Read(TableSource source) => OptimizationPlan.IsIn(source.Path)
            ? [.. EarlierFolder.Read(source.Path, definition, warn).Select(call => new Earlier(call, Line: 0))]
            : EarlierRuns.Read(source, definition, warn);
        read = [.. sources.Select(source => (source.Path, Read(source)))];
    }

    /// <summary>Whether some are finished values of formulas, from which the outputs behind them cannot be had.</summary>
    public bool LackRawOutputs => read.Exists(source => source.Rows.Any(HidesOutputs));

    private Problem Problem => definition.Problem;

    /// <summary>
    /// Records those that the journal lacks, and the corrections of those that it has. A repeat is kept where the optimiser can
    /// learn from one.
    /// </summary>
    /// <param name="sources">From <see cref="UsableUnder"/>.</param>
    /// <returns>How many they are.</returns>
    public int Record(Optimization run, IEnumerable<IReadOnlyList<CallRecord>> sources)
    {
        List<CallRecord> added = [];
        IEnumerable<string> Keys(CallRecord record) => run.View.Seen(record).Select(seen => seen.Key);
        ILookup<string, CallRecord> Seen(IEnumerable<CallRecord> all) => all.SelectMany(run.View.Seen).ToLookup(seen => seen.Key);
        foreach (var (path, source) in read.Select(each => each.Path).Zip(sources))
        {
            added.AddRange(Corrections(path, source, CallRecord.Standing(run.Calls.Concat(added))));
            var standing = CallRecord.Standing(run.Calls.Concat(added));
            var held = standing.SelectMany(Keys).CountBy(key => key).ToDictionary();
            List<CallRecord> passedOver = [];
            var offered = new Dictionary<string, int>();
            bool IsNew(string key)
            {
                var times = offered[key] = offered.GetValueOrDefault(key) + 1;
                return times > held.GetValueOrDefault(key) && (times == 1 || !run.RunsPointsOnce);
            }

            // Where a point has one value, successes go first, so that a run repeated after a failure counts as its repeat.
            foreach (var record in source.OrderBy(record => run.RunsPointsOnce && record.HasCrashed))
                (Keys(record).Where(IsNew).ToList() is [] ? passedOver : added).Add(record);
            NameDisagreements(path, Seen(passedOver), Seen(source), Seen(standing));
        }

        run.Record(added);
        return added.Count;
    }

    /// <summary>Each source's records that an optimisation under that plan can use.</summary>
    public IReadOnlyList<IReadOnlyList<CallRecord>> UsableUnder(OptimizationPlan plan, Variant variant)
    {
        var view = plan.View(definition);
        if (variant.UsesStructure
            && read.SelectMany(source => source.Rows).Any(row => HidesOutputs(row) && view.CanUse(row.Record)))
            warn("the import lacks the model's raw outputs, so each function is modelled whole, which takes more calls.");
        return [.. read.Select(source => Usable(source.Path, source.Rows, view, variant))];
    }

    /// <summary>Whether two results agree to six digits or so, wherever both have a value.</summary>
    private static bool Agree(CallRecord first, CallRecord second) => first.HasCrashed == second.HasCrashed
        && !first.Values.Zip(second.Values).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-5 * Math.Abs(pair.First));

    /// <summary>Replaces each held result that the folder which it came from has since replaced.</summary>
    private static List<CallRecord> Corrections(string path, IReadOnlyList<CallRecord> source, IReadOnlyList<CallRecord> held)
    {
        var superseded = (OptimizationPlan.IsIn(path) ? EarlierFolder.Superseded(path) : []).ToLookup(call => call.Key);
        var (mine, theirs) = (held.ToLookup(call => call.Key), source.ToLookup(call => call.Key));
        return
        [
            .. from old in superseded
               where mine[old.Key].Count() == 1 && theirs[old.Key].Count() == 1
               let had = mine[old.Key].First()
               let now = theirs[old.Key].First()
               where old.Any(call => call.Outputs.SequenceEqual(had.Outputs)) && !now.Outputs.SequenceEqual(had.Outputs)
               select had with { Outputs = now.Outputs, Error = now.Error, Replaces = true, Charged = false },
        ];
    }

    private void NameDisagreements(
        string path, ILookup<string, CallRecord> passedOver, ILookup<string, CallRecord> source, ILookup<string, CallRecord> held)
    {
        static string Listed(IEnumerable<double> values) =>
            string.Join(", ", values.Select(value => double.IsNaN(value) ? EvaluationSheet.Failed : Numbers.Rounded(value)));
        var found =
            from offered in passedOver.SelectMany(same => same)
            where !held[offered.Key].Any(had => Agree(had, offered))
            from had in held[offered.Key].Where(had => !source[offered.Key].Any(other => Agree(had, other))).Take(1)
            select $"at {Listed(had.Inputs)}, {Names.Quote(had.Simulator)} keeps {Listed(had.Values)}, "
                + $"not {Listed(offered.Values)}";
        if (found.ToList() is [var first, ..] all)
        {
            warn($"{path}: {all.Count} result(s) disagree with what is recorded already, and were not taken: {first}. "
                + "If the import is right, give it first to a new folder, and then --import this one.");
        }
    }

    private bool HidesOutputs(Earlier row) => FunctionRecords.HidesOutputs(Problem, row.Record);

    private List<CallRecord> Usable(string path, IReadOnlyList<Earlier> rows, CallView view, Variant variant)
    {
        if (rows.FirstOrDefault(row => HidesOutputs(row) && !view.CanUse(row.Record)) is ({ } finished, var line))
        {
            throw new InputException(
                Sheet.Place(path, line),
                $"the value of {Names.Quote(finished.Simulator)} does not give the outputs behind it, which are modelled here",
                "Import the folder itself, or a table with a column for each output.");
        }

        string? Obstacle(CallRecord record) =>
            SecondChances.HadTooLittleTime(definition, record) ? "that ran out of time under a shorter time-out"
            : !record.HasPoint && view.RunsPointsOnce(variant) ? $"that lack a variable, which {variant.Name} needs"
            : !variant.UsesStructure && !Replay.IsInside(Problem, record) ? "outside the problem's bounds"
            : null;
        var byObstacle = rows.ToLookup(row => Obstacle(row.Record));
        foreach (var leftOut in byObstacle.Where(group => group.Key is not null))
        {
            var lines = leftOut.Select(row => row.Line).Distinct().ToList();
            warn(lines is [0]
                ? $"{path}: left out {leftOut.Count()} result(s) {leftOut.Key}."
                : $"{path}: left out {lines.Count} row(s) {leftOut.Key}, the first on line {lines[0]}.");
        }

        return [.. byObstacle[null].Select(row => row.Record)
            .Select(record => FunctionRecords.IsRaw(Problem, record) ? record with { OfFunction = false } : record)
            .Where(view.CanUse)];
    }
}
