using RobustBO.Harness.Execution;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Optimisation;

/// <summary>
/// Hashes of the parts of a problem. They leave out what may change in a folder's life: when it stops, the optimum, and how calls
/// are run, such as their time-out.
/// </summary>
/// <param name="Problem">Of everything but what gives the simulators' outputs.</param>
/// <param name="Simulators">Of what determines each simulator's outputs, its files included.</param>
/// <param name="Functions">Of what determines each function's value.</param>
internal sealed record Definitions(
    string Problem, IReadOnlyDictionary<string, string> Simulators, IReadOnlyDictionary<string, string> Functions)
{
    public static Definitions Of(ProblemDefinition definition)
    {
        var (simulators, functions) = (definition.Problem.Structure.Simulators, definition.Problem.Functions);
        var hollow = Lasting(definition) with
        {
            Evaluators = [],
            Simulators = [.. simulators.Select(simulator => new ExternalEvaluator(simulator.Name, place: "", simulator.Outputs))],
        };
        return new Definitions(
            Hash.OfLines([Fingerprint.Of(hollow), .. functions.Select((_, index) => Fingerprint.OfFunction(hollow, index))]),
            simulators.ToDictionary(simulator => simulator.Name, simulator => definition.DefinitionOf(simulator.Name)),
            functions.Index().ToDictionary(each => each.Item.Name, each => Fingerprint.OfFunction(definition, each.Index)));
    }

    /// <summary>One hash for all the parts, in which time-outs count.</summary>
    public static string Whole(ProblemDefinition definition) => Fingerprint.Of(Lasting(definition));

    public static InputException Outdated(string place, CallRecord record, string remedy) =>
        new(place, $"the results of {Names.Quote(record.Simulator)} come from another definition of it", remedy);

    /// <summary>The hash of whatever gave a record; null if this problem has no such part.</summary>
    public string? Behind(CallRecord record) => (record.OfFunction ? Functions : Simulators).GetValueOrDefault(record.Simulator);

    private static ProblemDefinition Lasting(ProblemDefinition definition) =>
        definition with { Problem = definition.Problem.With(budget: 0).WithCost(null).WithTolerance(null), Optimum = null };
}
