using System.Numerics.Tensors;

namespace RobustBO.Harness.Execution.Formulas;

/// <summary>
/// A formula of vectors, as formulas of numbers. The argument of each reduction, as of max(stress/fy), is compiled once and
/// computed for each element in turn. Its result then stands in the rest of the formula under a name of its own.
/// </summary>
internal sealed class VectorFormula
{
    private readonly IReadOnlyDictionary<string, VectorOutput> vectors;
    private readonly OrderedDictionary<string, ParsedFormula> definitions = [];

    /// <summary>The size of each definition that is a vector.</summary>
    private readonly Dictionary<string, int> sizes = [];

    /// <summary>Each comes after those that it needs, and the whole formula is the last.</summary>
    private readonly List<Stage> stages = [];

    /// <exception cref="InputException">The sizes do not fit together, or the result is not one number.</exception>
    public VectorFormula(InlinedFormula formula, IReadOnlyDictionary<string, VectorOutput> vectors)
    {
        this.vectors = vectors;
        foreach (var (name, definition) in formula.Definitions)
        {
            definitions[name] = Lower(definition);
            if (SizeOf(definitions[name]) is { } size)
                sizes[name] = size;
        }

        var body = Lower(formula.Body);
        if (SizeOf(body) is { } count)
        {
            throw Error(
                body, $"gives {Numbers.Whole(count)} numbers, where one is needed",
                "Reduce the vector with max, min, mean or sum, as in max(stress) <= 200, or take one element, as in stress[1].");
        }

        stages.Add(new Stage("", Reduction.Element, Close(body), 0, 1));
        Uses =
        [
            .. stages.SelectMany(stage => stage.Formula.Uses.SelectMany(name => NamesOf(name, stage)))
                .Except(stages.Select(stage => stage.Name)),
        ];
    }

    /// <summary>The numbers that it must be given.</summary>
    public IReadOnlyList<string> Uses { get; }

    public ColumnFunction Compile()
    {
        var places = Uses.Concat(stages.Select(stage => stage.Name)).Index().ToDictionary(name => name.Item, name => name.Index);
        var steps = stages.ConvertAll(stage => (
            stage.Kind, stage.Count, Compute: FormulaCompiler.ForColumns(stage.Formula),
            IsBare: stage.Formula is { Body.Instructions: [Instruction.Variable], Definitions: [] },
            Columns: stage.Formula.Uses.Select(name => NamesOf(name, stage).Select(each => places[each]).ToArray()).ToArray()));
        return (columns, count, result) =>
        {
            using var pool = new ColumnPool(count);
            var (results, element) = (new double[steps.Count][], pool.Rent());
            foreach (var (index, step) in steps.Index())
            {
                var total = results[index] = index == steps.Count - 1 ? result : pool.Rent();
                var given = new double[step.Columns.Length][];
                for (var i = 0; i < step.Count; i++)
                {
                    for (var k = 0; k < given.Length; k++)
                    {
                        var place = step.Columns[k][Math.Min(i, step.Columns[k].Length - 1)];
                        given[k] = place < Uses.Count ? columns[place] : results[place - Uses.Count];
                    }

                    if (i == 0 || !step.IsBare)
                        step.Compute(given, count, i == 0 ? total : element);
                    if (i > 0)
                        Accumulate(step.Kind, (step.IsBare ? given[0] : element).AsSpan(0, count), total.AsSpan(0, count));
                }

                if (step.Kind == Reduction.Mean)
                    TensorPrimitives.Divide(total.AsSpan(0, count), step.Count, total);
            }
        };
    }

    // An element with no value leaves the result with none, under each of these.
    private static void Accumulate(Reduction kind, ReadOnlySpan<double> element, Span<double> total)
    {
        if (kind == Reduction.Max)
            TensorPrimitives.Max(element, total, total);
        else if (kind == Reduction.Min)
            TensorPrimitives.Min(element, total, total);
        else
            TensorPrimitives.Add(element, total, total);
    }

    private static InputException Error(ParsedFormula formula, string cause, string remedy) =>
        new(formula.Place, $"the formula {Names.Quote(formula.Text)} {cause}", remedy);

    private IEnumerable<string> NamesOf(string name, Stage stage) =>
        vectors.TryGetValue(name, out var vector) ? vector.Elements.Skip(stage.First).Take(stage.Count) : [name];

    /// <summary>The formula with a stage's name in place of each reduction.</summary>
    private ParsedFormula Lower(ParsedFormula formula)
    {
        var (lowered, starts) = (new List<Instruction>(), new List<int>());
        foreach (var instruction in formula.Instructions)
        {
            starts.Add(lowered.Count);
            if (instruction is Instruction.Reduce reduce)
            {
                var start = starts[^(reduce.Length + 1)];
                var name = AddStage(reduce, formula with { Instructions = lowered[start..] });
                lowered.RemoveRange(start, lowered.Count - start);
                lowered.Add(new Instruction.Variable(name));
            }
            else
            {
                lowered.Add(instruction);
            }
        }

        return formula with { Instructions = lowered };
    }

    private string AddStage(Instruction.Reduce reduce, ParsedFormula argument)
    {
        var (isElement, first) = (reduce.Kind == Reduction.Element, argument.Variables.FirstOrDefault(""));
        var size = SizeOf(argument) ?? throw (isElement
            ? Error(argument, $"takes an element of {Names.Quote(first)}, which is one number", "Remove the brackets.")
            : Error(
                argument, $"gives {reduce.Kind.ToString().ToLowerInvariant()} one number",
                $"Give it {(reduce.Kind <= Reduction.Max ? "two or more, or " : "")}a vector, which is an output with a size."));
        if (isElement && (reduce.Index < 1 || reduce.Index > size))
        {
            throw Error(
                argument, $"takes element {Numbers.Whole(reduce.Index)} of {Names.Quote(first)}",
                $"Its elements are numbered from 1 to {Numbers.Whole(size)}.");
        }

        if (isElement && vectors.ContainsKey(first))
            return VectorOutput.ElementName(first, reduce.Index);
        var name = $"#{Numbers.Whole(stages.Count)}";
        stages.Add(new Stage(name, reduce.Kind, Close(argument), isElement ? reduce.Index - 1 : 0, isElement ? 1 : size));
        return name;
    }

    /// <summary>The size of the vectors in a formula with no reduction; null if it has none.</summary>
    private int? SizeOf(ParsedFormula formula) => formula.Variables
        .Select(name => (Name: name, Size: vectors.GetValueOrDefault(name)?.Size ?? sizes.GetValueOrDefault(name)))
        .Where(vector => vector.Size > 0).DistinctBy(vector => vector.Size).ToList() switch
    {
        [] => null,
        [var only] => only.Size,
        var all => throw Error(
            formula,
            $"joins {Names.Quote(all[0].Name)}, of {all[0].Size} elements, with {Names.Quote(all[1].Name)}, of {all[1].Size}",
            "Vectors combine element by element, so reduce each on its own, as in max(a) + max(b)."),
    };

    /// <summary>With just the definitions that it needs.</summary>
    private InlinedFormula Close(ParsedFormula body)
    {
        HashSet<string> needed = [.. body.Variables];
        foreach (var (_, definition) in definitions.Reverse().Where(definition => needed.Contains(definition.Key)))
            needed.UnionWith(definition.Variables);
        return new InlinedFormula(body, [.. definitions.Where(definition => needed.Contains(definition.Key))]);
    }

    /// <summary>A formula of numbers, reduced over <paramref name="Count"/> elements of the vectors in it.</summary>
    private sealed record Stage(string Name, Reduction Kind, InlinedFormula Formula, int First, int Count);
}
