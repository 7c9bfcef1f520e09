using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Problems.Reading;

/// <summary>Reads the <c>formulas</c> that stand in for a simulator.</summary>
internal sealed class StandInReader(FormulaScope scope, ProblemSimulator simulator)
{
    private readonly List<string> inputs = [.. simulator.Inputs];

    public StandInEvaluator Read(TomlValue formulas)
    {
        var (entries, outputs) = (formulas.AsTable().Entries, simulator.Declared);
        if (entries.FirstOrDefault(entry => !outputs.Exists(output => output.Name == entry.Key)) is { } extra)
            throw InputException.Unknown(extra.Place, "output", extra.Key, outputs.Select(output => output.Name));

        var bound = outputs.ConvertAll(output => Bind(
            entries.FirstOrDefault(entry => entry.Key == output.Name)
                ?? throw formulas.Error($"the output {Names.Quote(output.Name)} has no formula", "Give it one, or remove it."),
            output.Vector));
        string Text(List<BoundFormula> elements) => string.Join(", ", elements.Select(each => each.Formula.Text).Distinct());
        return new StandInEvaluator(
            simulator.Outputs,
            [.. bound.SelectMany(elements => elements)],
            [.. outputs.Zip(bound, (output, elements) => $"{output.Label} = {Text(elements)}")]);
    }

    /// <summary>A vector has a list with a formula for each element, or one formula of the place along it.</summary>
    private List<BoundFormula> Bind(TomlValue entry, VectorOutput? vector) => vector switch
    {
        null => [Bind(entry, inputs)],
        _ when entry.Content is List<TomlValue> list && list.Count == vector.Size => list.ConvertAll(item => Bind(item, inputs)),
        { Along: { } axis } when entry.Content is not List<TomlValue> && !inputs.Contains(axis.Name) =>
            Along(Bind(entry, [.. inputs, axis.Name]), vector, axis),
        _ => throw entry.Error(
            $"{Names.Quote(entry.Key)} has {Numbers.Whole(vector.Size)} elements, and not that many formulas",
            "List one for each, or give one formula of the name under 'along', which no input may share."),
    };

    private BoundFormula Bind(TomlValue entry, List<string> known)
    {
        var formula = scope.Inline(FormulaParser.Parse(entry), known);
        return formula.Uses.Except(known).FirstOrDefault() is { } outside
            ? throw entry.Error(
                $"the formula of {Names.Quote(entry.Key)} uses {Names.Quote(outside)}, which is not an input of its simulator",
                scope.Outputs.Contains(outside) ? "Put what two outputs share under [let]." : "Add it to 'inputs'.")
            : new BoundFormula([.. formula.Uses.Select(name => known.IndexOf(name))], formula.ToFormula());
    }

    private List<BoundFormula> Along(BoundFormula shared, VectorOutput vector, VectorAxis axis)
    {
        var at = Array.IndexOf(shared.Columns, inputs.Count);
        var text = $"{shared.Formula.Text} for {axis.Name} from {Numbers.Exact(axis.Min)} to {Numbers.Exact(axis.Max)}";
        BoundFormula Element(double place) => new(
            [.. shared.Columns.Where(column => column < inputs.Count)],
            new Formula([.. shared.Formula.Uses.Where(inputs.Contains)], (columns, count, result) =>
            {
                using var pool = new ColumnPool(count);
                shared.Formula.Compute([.. columns[..at], pool.Filled(place), .. columns[at..]], count, result);
            }, text));
        return [.. Enumerable.Range(0, vector.Size).Select(index => at < 0 ? shared : Element(vector.PlaceOf(index)))];
    }
}
