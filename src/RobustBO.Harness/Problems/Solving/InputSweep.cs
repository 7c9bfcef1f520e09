using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>Changes each input of a program in turn, from the present design, to see that it makes a difference.</summary>
/// <remarks>A catalogue's inputs change together, to those of another row.</remarks>
internal sealed class InputSweep
{
    private readonly ProblemProbe probe;
    private readonly int simulator;
    private readonly ProblemSimulator declared;
    private readonly double[] present;
    private readonly List<Change> changes = [];
    private readonly HashSet<string> used;

    public InputSweep(Problem problem, int simulator, Invocation invocation, ProblemProbe probe)
    {
        var sample = new InputSample(problem, simulator);
        (this.simulator, this.probe) = (simulator, probe);
        (declared, present) = (problem.Structure.Simulators[simulator], invocation.Given(sample.Present));
        var read = problem.Structure.Functions.SelectMany(function => function.Formula.Uses).ToHashSet();
        used = [.. declared.Declared.Where(output => output.Vector?.Elements.Any(read.Contains) ?? read.Contains(output.Name))
            .Select(output => output.Name)];
        var columns = problem.Structure.CatalogueColumns;
        string Owner(string name) => columns.TryGetValue(name, out var column) ? problem.Design[column.Variable].Name : name;
        foreach (var (input, name) in declared.Inputs.Select(Owner).Index().DistinctBy(each => each.Item))
        {
            if (problem.Design.FirstOrDefault(x => x.Name == name) is { Catalogue: { } rows } variable)
            {
                double[] At(double row) => invocation.Given(declared.Inputs.Zip(
                    present, (other, old) => Owner(other) != name ? old : columns.GetValueOrDefault(other)?.At(row) ?? row));
                changes.AddRange(variable.Values.OrderByDescending(row => Math.Abs(row - variable.Present))
                    .Select(row => new Change(name, $"from {rows.NameAt(variable.Present)} to {rows.NameAt(row)}", At(row)))
                    .Where(change => !change.Inputs.SequenceEqual(present)).Take(1));
                continue;
            }

            // A large change shows even in a few printed digits, but one to the very end of the range is the likeliest to fail.
            double[] values = [.. sample.Values(input).Select(invocation.GridOf(name).Round)];
            double[] far = values is [] ? [] : [values[values.Length * 85 / 100], values[values.Length * 15 / 100]];
            changes.AddRange(far.OrderByDescending(value => Math.Abs(value - present[input])).Concat(values)
                .Where(value => value != present[input]).Take(1).Select(value => new Change(
                    name, $"from {Numbers.Rounded(present[input])} to {Numbers.Rounded(value)}".In(problem.UnitOf(name)),
                    [.. present.Select((old, other) => other == input ? value : old)])));
        }
    }

    /// <summary>One at the present design, and one for each input that can change.</summary>
    public int Calls => 1 + changes.Count;

    /// <summary>The outputs at the present design; null if that call cannot be made.</summary>
    public Outcome[]? First() =>
        present.All(double.IsFinite) ? probe.CallAll(simulator, [present], jobs: 1).SingleOrDefault() : null;

    /// <param name="warnings">Gains what is wrong, and loses the doubts that the calls have answered.</param>
    /// <param name="jobs">How many calls may run at once.</param>
    /// <returns>What each change did, for people to read.</returns>
    public List<string> Run(List<string> warnings, int jobs)
    {
        if (First() is not { } before || before.All(output => output.Error is not null))
        {
            warnings.Add($"the inputs of {declared.Name} were not tested, since no first call was made that succeeded.");
            return [];
        }

        var results = probe.CallAll(simulator, [.. changes.Select(change => change.Inputs)], Math.Min(jobs, declared.Jobs));
        var lines = changes.Zip(results, (change, after) => Judge(change, before, after, warnings)).ToList();
        var still = declared.Declared.Where(output => results.TrueForAll(after => before[output.Places].Zip(after[output.Places])
            .All(pair => pair.First.Value == pair.Second.Value))).Select(output => output.Name).ToList();
        if (changes[results.Count..] is [_, ..] left)
        {
            var names = string.Join(", ", left.Select(change => change.Name));
            warnings.Add($"{declared.Name} was not tested on {names}, which would take {left.Count} more call(s).");
        }
        else if (still.Count < declared.Declared.Count)
        {
            warnings.AddRange(still.Where(used.Contains).Select(output =>
                $"no input moves {output}. Check that it is a result of the call, and that enough of its digits are printed."));
        }

        return lines is [] ? [] : [$"Each input of {declared.Name}, changed in turn", .. lines, ""];
    }

    private string Judge(Change change, Outcome[] before, Outcome[] after, List<string> warnings)
    {
        var (name, way, _) = change;
        if (after.Where((output, i) => output.Error is not null && before[i].Error is null).ToList() is [var failed, ..])
        {
            warnings.Add($"{declared.Name} crashed when {name} went {way}: {failed.Error}");
            return $"  {name} {way} crashes";
        }

        var moved = declared.Declared.Where(output => before[output.Places].Zip(after[output.Places])
            .Any(pair => !pair.First.Value.Equals(pair.Second.Value))).Select(output => output.Name).ToList();
        var doubt = DeckDoubts.NoPlaceholder(name, declared.Name);
        if (!moved.Exists(used.Contains))
        {
            warnings.Add($"{name} moves no output of {declared.Name}{(moved is [] ? "" : " that a formula uses")} "
                + $"when it goes {way}. Check that the program reads it, and prints enough digits.");
        }
        else if (warnings.Contains(doubt) && probe.Repeats(simulator, present))
        {
            // The program does read its JSON request, since what moved the outputs was not noise.
            warnings.Remove(doubt);
        }

        return $"  {name} {way} moves {(moved is [] ? "nothing" : string.Join(", ", moved))}";
    }

    private sealed record Change(string Name, string Way, double[] Inputs);
}
