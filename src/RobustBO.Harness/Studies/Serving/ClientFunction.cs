using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Protocol;

namespace RobustBO.Harness.Studies.Serving;

/// <summary>An external simulator that the client computes. Scoring needs millions of rows, sent as raw doubles.</summary>
/// <param name="version">Identifies a function that is not scored. One that is scored is identified by its values.</param>
internal sealed class ClientFunction(StudyClient client, ProblemSimulator simulator, Problem problem, string? version)
    : Evaluator(simulator.Outputs)
{
    private const int MostNumbersInALine = 1 << 20;

    public string Name => simulator.Name;

    public override string Description => $"function {version}";

    public override bool IsCheap => version is null;

    /// <summary>The problem with the client's functions in place of its external simulators.</summary>
    /// <param name="functions">Their versions, by simulator.</param>
    public static ProblemDefinition Bind(
        ProblemDefinition definition, StudyClient client, IReadOnlyDictionary<string, string> functions, bool isScored)
    {
        Evaluator Choose(Evaluator given, ProblemSimulator declared) =>
            given is not ExternalEvaluator ? given
            : functions.TryGetValue(declared.Name, out var version)
                ? new ClientFunction(client, declared, definition.Problem, isScored ? null : version)
            : throw new InputException(
                definition.Name, $"the external simulator {Names.Quote(declared.Name)} has no function",
                "Give it in 'simulators'.");

        Evaluator[] bound = [.. definition.Simulators.Zip(definition.Problem.Structure.Simulators, Choose)];

        // Its file no longer describes it, so only this client can run it again.
        return !definition.HasExternal ? definition : definition with
        {
            Simulators = bound,
            Evaluators = [.. StructuredEvaluator.Of(definition.Problem, bound)],
            Origin = null,
        };
    }

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        if (Compute(x, u, count: 1, values) is { } error)
            throw new EvaluationException(error);
    }

    public override void EvaluateMany(double[] x, double[] samples, int count, double[] values, CancellationToken cancellation)
    {
        var (width, outputs) = (simulator.Inputs.Count - x.Length, Outputs.Count);
        var most = Math.Max(1, MostNumbersInALine / Math.Max(width, outputs));
        for (var first = 0; first < count; first += most)
        {
            cancellation.ThrowIfCancellationRequested();
            var rows = Math.Min(most, count - first);
            Compute(x, samples.AsSpan(first * width, rows * width), rows, values.AsSpan(first * outputs, rows * outputs));
        }
    }

    // Returns the reason why a row failed as a whole, if one did.
    private string? Compute(ReadOnlySpan<double> shared, ReadOnlySpan<double> rows, int count, Span<double> values)
    {
        // The calls of a batch are at one design, and so have the same rows of any catalogue.
        double[] first = [.. shared, .. rows[..(simulator.Inputs.Count - shared.Length)]];
        var reply = client.Ask("evaluate", new()
        {
            ["simulator"] = simulator.Name,
            ["inputs"] = Messages.List(simulator.Inputs, name => name),
            ["outputs"] = Messages.Named(
                simulator.Declared.Select(output => output.Name),
                simulator.Declared.Select(output => (JsonNode?)output.Vector?.Size)),
            ["whole"] = Messages.List(
                problem.Design.Where(x => x.Values.Count > 0 && x.Values.All(double.IsInteger)), variable => variable.Name),
            ["columns"] = Messages.Columns(simulator, problem),
            ["names"] = new JsonObject(
                from input in simulator.Inputs.Index()
                let catalogue = problem.CatalogueOf(input.Item)
                where catalogue is not null
                select KeyValuePair.Create(input.Item, (JsonNode?)catalogue.NameAt(first[input.Index]))),
            ["count"] = count,
            ["shared"] = Messages.Values(shared.ToArray()),
            ["rows"] = Convert.ToBase64String(MemoryMarshal.AsBytes(rows)),
        });
        var bytes = MemoryMarshal.AsBytes(values[..(count * Outputs.Count)]);
        return reply.Type != "values" ? throw reply.Unexpected("values")
            : Convert.TryFromBase64String(reply.Require("rows").AsText(), bytes, out var written) && written == bytes.Length
                ? reply.Find("error")?.AsText()
            : throw reply.Error($"'rows' must hold {bytes.Length / sizeof(double)} doubles", "See docs/protocol.md.");
    }
}
