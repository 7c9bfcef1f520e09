using RobustBO.Numerics;
using static System.FormattableString;

namespace RobustBO.Harness.Problems;

/// <summary>The law of an uncertain input, whose parameters may be formulas of the design.</summary>
internal sealed class DesignLaw(
    string name, string place, Law law, IReadOnlyDictionary<string, Formula> parameters, IReadOnlyList<DesignVariable> design)
{
    /// <summary>The designs at which a law is tried when it is read. With these it takes a few milliseconds.</summary>
    private const int Corners = 1024, InnerPoints = 1024;

    private readonly Dictionary<string, BoundFormula> bound = parameters.ToDictionary(
        parameter => parameter.Key,
        parameter => new BoundFormula(
            [.. parameter.Value.Uses.Select(used => design.TakeWhile(variable => variable.Name != used).Count())],
            parameter.Value));

    private int[] Used => [.. bound.Values.SelectMany(formula => formula.Columns).Distinct().Order()];

    public UncertainVariable ToVariable()
    {
        if (Used.Length == 0)
            return new UncertainVariable(name, At([]));

        var trials = Trials().ToList();
        trials.ForEach(x => At(x));
        var centre = bound.GetValueOrDefault("mean") ?? bound.GetValueOrDefault(Law.FractileValue);
        var crossesZero = bound.ContainsKey("cov") && trials.Select(x => centre!.At(x) > 0).Distinct().Count() > 1;
        if (crossesZero && Used.Any(index => design[index].Values.Count == 0))
        {
            throw new InputException(
                place, "the mean passes through 0 between the bounds, where cov gives no scatter",
                "Give sd, or narrow the bounds.");
        }

        var written = parameters.Select(parameter => $"{parameter.Key} {parameter.Value.Text}");
        return new UncertainVariable(name, At, $"{law.Name}({string.Join(", ", written)})");
    }

    public Distribution At(IReadOnlyList<double> x)
    {
        try
        {
            return law.Create(key => bound.TryGetValue(key, out var formula) ? formula.At(x) : null);
        }
        catch (ArgumentException error)
        {
            var where = string.Join(", ", Used.Select(index => Invariant($"{design[index].Name} = {x[index]}")));
            throw new InputException(
                place,
                (where is "" ? "" : $"at {where}, ") + error.Message.TrimEnd('.'),
                $"Correct the law of {Names.Quote(name)}{(where is "" ? "" : ", or narrow the bounds of the design")}.",
                error);
        }
    }

    // The corners first, where a monotone formula has its extremes, and then the middle and points spread through the box.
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
        return Enumerable.Range(0, all ? 1 << used.Length : Corners)
            .Select(corner => Point(i => all ? (corner >> i) & 1 : random.NextIndex(2)))
            .Append(Point(_ => 0.5))
            .Concat(Enumerable.Range(0, InnerPoints).Select(_ => Point(_ => random.NextUniform())));
    }
}
