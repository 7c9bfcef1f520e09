using System.Runtime.ExceptionServices;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>A simulator's output, or a function.</summary>
/// <param name="Simulators">Those that it needs, by their places in the structure.</param>
/// <param name="From">Its outcome at (x, u), given the outcomes of a simulator's call there.</param>
internal sealed record ProbedValue(
    string Name, bool IsConstraint, int[] Simulators, Func<double[], double[], Func<int, Outcome[]>, Outcome> From);

/// <summary>Evaluates a problem at points of the unit cube over x and u. No program is called twice at one point.</summary>
/// <param name="mostCalls">The cap on calls of simulators that are not cheap.</param>
internal sealed class ProblemProbe(ProblemDefinition definition, int mostCalls, CancellationToken cancellation)
{
    private readonly Structure structure = definition.Problem.Structure;
    private readonly Dictionary<(int Simulator, string Inputs), Outcome[]> paid = [];
    private readonly Dictionary<int, bool> repeats = [];

    /// <summary>Stands for the present design at the median u, which need not be a point of the cube.</summary>
    public static double[] Present { get; } = [];

    /// <summary>The first call of each deck.</summary>
    public List<Rehearsal> Rehearsals { get; } = [];

    /// <summary>Those made so far of simulators that are not cheap.</summary>
    public int Calls => paid.Count + repeats.Count;

    public Problem Problem => definition.Problem;

    public IReadOnlyList<string> InputNames { get; } =
        [.. definition.Problem.Design.Select(x => x.Name), .. definition.Problem.Uncertain.Select(u => u.Name)];

    /// <summary>A vector is judged by its largest element and by its least.</summary>
    public IEnumerable<ProbedValue> Outputs =>
        from simulator in definition.Problem.Simulators.Index()
        from output in simulator.Item.Declared
        let name = simulator.Item.NameOf(output.First)
        from side in output.Vector is null ? [1] : new[] { 1, -1 }
        let label = output.Vector is null ? name : $"{(side > 0 ? "max" : "min")}({name})"
        select new ProbedValue(label, false, [simulator.Index], (_, _, call) => call(simulator.Index)[output.Places]
            .MaxBy(element => element.Error is null ? side * element.Value : double.PositiveInfinity));

    public IEnumerable<ProbedValue> Functions => definition.Problem.Functions.Select((function, index) =>
        new ProbedValue(
            function.Name, index > 0, [.. structure.SimulatorsOf(index)], (x, u, call) => Compute(index, x, u, call)))
        .Skip(definition.Problem.HasObjective ? 0 : 1);

    public bool IsCheap(ProbedValue quantity) => quantity.Simulators.All(simulator => definition.Simulators[simulator].IsCheap);

    public bool NeedsDeck(ProbedValue quantity) =>
        quantity.Simulators.Any(simulator => definition.Simulators[simulator] is CommandEvaluator { IsDeck: true });

    public bool IsExternal(ProbedValue quantity) =>
        quantity.Simulators.Any(simulator => definition.Simulators[simulator] is ExternalEvaluator);

    public Outcome At(ProbedValue quantity, double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        var (x, u) = Inputs(point);
        return quantity.From(x, u, simulator => Call(simulator, structure.InputsAt(simulator, x, u)));
    }

    /// <summary>Whether the cap leaves room for the calls that a value needs.</summary>
    public bool Affords(ProbedValue quantity, double[] point)
    {
        var (x, u) = Inputs(point);
        return mostCalls - Calls >= quantity.Simulators.Count(simulator =>
            !definition.Simulators[simulator].IsCheap && !paid.ContainsKey(Key(simulator, structure.InputsAt(simulator, x, u))));
    }

    /// <summary>A program's outputs at each of these inputs, or at the first ones, as far as the cap allows.</summary>
    public List<Outcome[]> CallAll(int simulator, IReadOnlyList<double[]> inputs, int jobs)
    {
        var fresh = inputs.Where(at => !paid.ContainsKey(Key(simulator, at))).Take(mostCalls - Calls).ToList();
        var results = new Outcome[fresh.Count][];
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation };
            Parallel.For(0, fresh.Count, options, index => results[index] = Run(simulator, fresh[index]));
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        foreach (var (at, outputs) in fresh.Zip(results))
            paid[Key(simulator, at)] = outputs;
        return [.. inputs.Select(at => Key(simulator, at)).TakeWhile(paid.ContainsKey).Select(key => paid[key])];
    }

    /// <summary>Whether a program gives the same outputs again. That takes one more call, once.</summary>
    public bool Repeats(int simulator, double[] inputs)
    {
        static IEnumerable<double> Values(Outcome[] outputs) => outputs.Select(output => output.Value);
        if (!repeats.ContainsKey(simulator) && Calls < mostCalls)
            repeats[simulator] = Values(Call(simulator, inputs)).SequenceEqual(Values(Run(simulator, inputs)));
        return repeats.GetValueOrDefault(simulator);
    }

    public string Describe(double[] point)
    {
        var (x, u) = Inputs(point);
        return definition.Problem.Stated(InputNames, x.Concat(u), value => Numbers.Rounded(value, 4));
    }

    private Outcome Compute(int function, double[] x, double[] u, Func<int, Outcome[]> call)
    {
        var calls = structure.SimulatorsOf(function).ToDictionary(simulator => simulator, call);
        double[] Values(int simulator) => [.. calls[simulator].Select(output => output.Value)];
        var value = Outcome.Of(structure.ValueAt(function, x, u, Values));
        var cause = calls.Values.SelectMany(outputs => outputs).FirstOrDefault(output => output.Error is not null).Error;
        return value.Error is null ? value : value with { Error = cause ?? value.Error };
    }

    private Outcome[] Call(int simulator, double[] inputs) => definition.Simulators[simulator].IsCheap
        ? Run(simulator, inputs)
        : paid.GetValueOrDefault(Key(simulator, inputs)) ?? (paid[Key(simulator, inputs)] = Run(simulator, inputs));

    private Outcome[] Run(int simulator, double[] inputs)
    {
        if (definition.Simulators[simulator] is not CommandEvaluator { IsDeck: true } deck || !inputs.All(double.IsFinite)
            || Rehearsals.Exists(earlier => earlier.Command == deck))
            return definition.Call(structure.Simulators[simulator].Name, inputs, cancellation);
        Rehearsals.Add(Rehearsal.Of(structure.Simulators[simulator], deck, deck.Invocation.Given(inputs), cancellation));
        return Array.ConvertAll(Rehearsals[^1].Outputs, output => output.Outcome);
    }

    private (int, string) Key(int simulator, double[] inputs) =>
        (simulator, string.Join(' ', definition.Problem.Given(simulator, inputs).Select(Numbers.Exact)));

    // The far tails of an unbounded law are left out.
    private (double[] X, double[] U) Inputs(double[] point)
    {
        var x = point is [] ? [.. definition.Problem.Design.Select(variable => variable.Present)] : definition.DesignAt(point);
        var levels = point is [] ? definition.Problem.Uncertain.Select(_ => 0.5) : point.Skip(x.Length);
        var normals = levels.Select(t => Normal.quantile(Math.Clamp(t, 1e-9, 1 - 1e-9)));
        return (x, definition.Problem.Copula.FromNormal(x, normals));
    }
}
