using static System.FormattableString;

namespace RobustBO;

/// <summary>What a model expected of an output before the call was made, to one standard deviation, and what then came.</summary>
internal sealed record CheckedForecast(Request Request, string Output, double Low, double Middle, double High, double Value);

/// <summary>What the models say of any design, for reports. Designs and objectives are in the user's units and sense.</summary>
internal sealed class SurrogateReview(
    Problem problem, DesignSpace space, IReadOnlyList<Evaluation> entries, Auto.RunState state, Auto.Models models)
{
    private int Sign => problem.Sign;

    /// <summary>Every forecast of a value that has come.</summary>
    public IEnumerable<CheckedForecast> Forecasts =>
        from pair in entries.Zip(state.Calls)
        from forecast in Auto.OutputKinds.forecasts(pair.Second)
        let output = forecast.Column - problem.Structure.FirstOutput(pair.First.Simulator)
        where !pair.First.IsPending && double.IsFinite(pair.First.Outputs[output])
        select new CheckedForecast(
            pair.First.Request, problem.Structure.Simulators[pair.First.Simulator].NameOf(output),
            forecast.Low, forecast.Middle, forecast.High, pair.First.Outputs[output]);

    /// <summary>Why each call was made, by its request's id: initial, search, tail, audit and so on.</summary>
    public IReadOnlyDictionary<int, string> Purposes =>
        entries.Zip(state.Calls)
            .ToDictionary(pair => pair.First.Request.Id, pair => $"{pair.Second.Purpose}".ToLowerInvariant());

    public TradeoffPoint Tradeoff(double beta)
    {
        var shift = beta - problem.Targets[0].Beta;
        Require.That(
            problem.Targets.All(target => Math.Abs(target.Beta + shift) <= 7),
            Invariant($"beta {beta} puts a target beyond what can be computed; every target's beta must stay within 7 of 0."));
        return Auto.Review.tradeoff(state, models, shift)?.Value is var (x, objective)
            ? new TradeoffPoint(beta, problem.GivenDesign(space.FromUnit(x)), Sign * objective.Middle, Turned(objective))
            : new TradeoffPoint(beta, null, null, null);
    }

    /// <summary>The objective at a design, and its 95% interval.</summary>
    public (double Value, Interval Interval) Objective(IReadOnlyList<double> x)
    {
        var objective = Auto.AnswerModule.objective(models, space.ToUnit(x));
        return (Sign * objective.Middle, Turned(objective));
    }

    /// <summary>Each target's failure probability at a design.</summary>
    public double[] Failures(IReadOnlyList<double> x) => Auto.Review.failures(models, space.ToUnit(x));

    /// <summary>The best objective near a design, with no margin for the models' errors; NaN if none is feasible.</summary>
    public double BestNear(IReadOnlyList<double> x) => Sign * Auto.Review.bestNear(models, space.ToUnit(x));

    /// <summary>The review of the problem in which one uncertain input has half its scatter.</summary>
    public SurrogateReview Halving(int input) => new(problem, space, entries, state, Auto.Review.halving(input, models));

    /// <summary>An even number of equally likely draws at a design: of each modelled output, and of each function.</summary>
    public (Dictionary<string, double[]> Outputs, Dictionary<string, double[]> Functions) Draws(
        IReadOnlyList<double> x, int count)
    {
        var (table, functions) = Auto.Review.draws(models, space.ToUnit(x), count);
        Numerics.Lanes.scale(Sign, functions[0], functions[0]);
        var outputs = problem.Simulators.SelectMany(simulator => simulator.Outputs).Zip(table[problem.Structure.Variables..]);
        return (
            outputs.Where(output => output.Second is not null).ToDictionary(),
            problem.Functions.Select(function => function.Name).Zip(functions).ToDictionary());
    }

    /// <summary>The structure's columns at some rows of x and then u; null for an output that has no model.</summary>
    public double[][] Outputs(IReadOnlyList<double[]> rows) => Auto.Review.outputs(
        models, [.. rows[0].Select((_, column) => rows.Select(row => row[column]).ToArray())], rows.Count);

    /// <summary>Whether the model of the output that starts in that column rests on that simulator's calls.</summary>
    public bool RestsOn(int simulator, int column) => Auto.Review.restsOn(models, simulator, column);

    private Interval Turned(Auto.Interval objective) =>
        Sign > 0 ? new(objective.Low, objective.High) : new(-objective.High, -objective.Low);
}
