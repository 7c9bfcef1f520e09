using RobustBO.Numerics;

namespace RobustBO.Harness.Problems;

/// <summary>The law of an uncertain input, whose parameters may be formulas of the design.</summary>
internal sealed class DesignLaw(
    string name, string place, Law law, IReadOnlyDictionary<string, Formula> parameters, IReadOnlyList<DesignVariable> design)
{
    /// <summary>The designs at which a law is tried when it is read. With these it takes a few milliseconds.</summary>
    private const int Corners = 1024, InnerPoints = 1024;

    private readonly Dictionary<string, BoundFormula> bound = parameters.ToDictionary(
        parameter => parameter.Key,
        parameter => CatalogueColumn.Bind(
            parameter.Value, CatalogueColumn.Of(design), used => design.TakeWhile(variable => variable.Name != used).Count()));

    private int[] Used => [.. bound.Values.SelectMany(formula => formula.Columns).Distinct().Order()];

    public UncertainVariable ToVariable(string? unit)
    {
        if (Used.Length == 0)
            return new UncertainVariable(name, At([])) { Unit = unit };

        var trials = Trials().ToList();
        var laws = trials.ConvertAll(At);
        var centre = bound.GetValueOrDefault("mean") ?? bound.GetValueOrDefault(Law.FractileValue);
        var crossesZero = bound.ContainsKey("cov") && trials.Select(x => centre!.At(x) > 0).Distinct().Count() > 1;
        if (crossesZero && Used.Any(index => design[index].Values.Count == 0))
        {
            throw new InputException(
                place, "the mean passes through 0 between the bounds, where cov gives no scatter",
                "Give sd, or narrow the bounds.");
        }

        var written = parameters.Select(parameter => $"{parameter.Key} {parameter.Value.Text}");
        Func<IReadOnlyList<double>, Distribution> lawAt = At;
        if (Used is [var only] && design[only].Catalogue is { } rows)
            lawAt = x => laws[rows.Nearest(x[only])];
        return new UncertainVariable(name, lawAt, $"{law.Name}({string.Join(", ", written)})") { Unit = unit };
    }

    public Distribution At(IReadOnlyList<double> x)
    {
        try
        {
            return law.Create(key => bound.TryGetValue(key, out var formula) ? formula.At(x) : null);
        }
        catch (ArgumentException error)
        {
            var where = string.Join(", ", Used.Select(index => $"{design[index].Name} = {design[index].Exact(x[index])}"));
            throw new InputException(
                place,
                (where is "" ? "" : $"at {where}, ") + error.Message.TrimEnd('.'),
                $"Correct the law of {Names.Quote(name)}{(where is "" ? "" : ", or narrow the bounds of the design")}.",
                error);
        }
    }

    // Each row of a catalogue, in order. Then the corners, where a monotone formula has its extremes, the middle, and points
    // spread through the box.
    private IEnumerable<double[]> Trials()
    {
        var (used, random) = (Used, new RandomStream(0, "law", 0));
        double[] Point(Func<int, double> coordinate)
        {
            var x = new double[design.Count];
            for (var i = 0; i < used.Length; i++)
                x[used[i]] = ProblemDefinition.ValueAt(design[used[i]], coordinate(i));
            return x;
        }

        var all = used.Length <= int.Log2(Corners);
        var corners = Enumerable.Range(0, all ? 1 << used.Length : Corners)
            .Select(corner => Point(i => all ? (corner >> i) & 1 : random.NextIndex(2)));
        var rows =
            from index in used
            let count = design[index].Catalogue?.Names.Count ?? 0
            from place in Enumerable.Range(0, count)
            select Point(i => used[i] == index ? (place + 0.5) / count : 0.5);
        return rows.Concat(corners)
            .Append(Point(_ => 0.5))
            .Concat(Enumerable.Range(0, InnerPoints).Select(_ => Point(_ => random.NextUniform())));
    }
}
