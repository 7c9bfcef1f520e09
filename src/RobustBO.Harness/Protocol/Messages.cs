using System.Text.Json.Nodes;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;

namespace RobustBO.Harness.Protocol;

/// <summary>The messages that both uses of the protocol share, as docs/protocol.md gives them.</summary>
internal static class Messages
{
    /// <summary>It takes a <see cref="RobustBO.Problem"/>, which holds no stand-in and no optimum.</summary>
    /// <param name="isExternal">Whether the reader of the message is to make that simulator's calls.</param>
    public static JsonObject Problem(Problem problem, int seed, Func<string, bool> isExternal) => new()
    {
        ["protocol"] = LineChannel.Version,
        ["name"] = problem.Name,
        ["seed"] = seed,
        ["sense"] = problem.Sense == Sense.Maximize ? "maximize" : "minimize",
        ["calls"] = problem.Calls,
        ["cost"] = problem.Cost,
        ["tolerance"] = problem.Tolerance,
        ["initial"] = problem.Calls is null ? problem.Initial : problem.GivenInitial,
        ["budget"] = problem.Calls is null ? problem.Budget : null,
        ["design"] = List(problem.Design, variable => new JsonObject
        {
            ["name"] = variable.Name,
            ["min"] = variable.Min,
            ["max"] = variable.Max,
            ["values"] = Values(variable.Values),
            ["scale"] = variable.LogScale ? "log" : "linear",
            ["start"] = variable.Start,
            ["rows"] = Texts(variable.Catalogue?.Names ?? []),
            ["columns"] = variable.Catalogue is { Columns: var table } ? Named(table.Keys, table.Values.Select(Values)) : [],
        }),
        ["uncertain"] = List(problem.Uncertain, variable => new JsonObject
        {
            ["name"] = variable.Name,
            ["law"] = variable.Text,
            ["depends_on_design"] = variable.DependsOnDesign,
        }),
        ["correlations"] = List(problem.Correlations, link => new JsonObject
        {
            ["between"] = Texts([link.First, link.Second]),
            ["rho"] = link.Rho,
        }),
        ["simulators"] = List(problem.Structure.Simulators, simulator => new JsonObject
        {
            ["name"] = simulator.Name,
            ["inputs"] = Texts(simulator.Inputs),
            ["outputs"] = Texts(simulator.Declared.Select(output => output.Name)),
            ["sizes"] = Named(simulator.Vectors.Select(y => y.Name), simulator.Vectors.Select(y => (JsonNode)y.Size)),
            ["approximates"] = simulator.Approximates,
            ["derived"] = Named(simulator.Derived.Keys, simulator.Derived.Values.Select(formula => (JsonNode)formula.Text)),
            ["cost"] = simulator.Cost,
            ["failures"] = simulator.IgnoreFailures ? "ignore" : null,
            ["noise"] = simulator.MeasurementNoise ? "measurement" : null,
            ["external"] = isExternal(simulator.Name),
        }),
        ["units"] = problem.UnitsJson(),
        ["objective"] = problem.HasObjective ? Function(problem, 0) : null,
        ["constraints"] = List(Enumerable.Range(1, problem.Constraints.Count), function => Function(problem, function)),
        ["targets"] = List(problem.Targets, target => new JsonObject
        {
            ["constraints"] = Texts(target.Constraints),
            ["alpha"] = problem.HasTargets ? target.Alpha : null,
            ["beta"] = problem.HasTargets ? target.Beta : null,
        }),
    };

    public static JsonObject Request(Request request, ProblemSimulator simulator, Problem problem) => new()
    {
        ["id"] = request.Id,
        ["simulator"] = request.Function,
        ["x"] = Values(request.X),
        ["u"] = Values(request.U),
        ["inputs"] = Named(simulator.Inputs, simulator.Inputs.Zip(request.Inputs, problem.Json)),
        ["columns"] = Columns(simulator, problem),
    };

    /// <summary>Those of a simulator's inputs that are columns of catalogues.</summary>
    public static JsonArray Columns(ProblemSimulator simulator, Problem problem) =>
        Texts(simulator.Inputs.Where(problem.Structure.CatalogueColumns.ContainsKey));

    /// <summary>The inputs are worked out here, so that a call is always the one that its (x,u) stands for.</summary>
    public static Request ReadRequest(Message message, Problem problem, int id, int step)
    {
        var (name, structure) = (message.Require("simulator").AsText(), problem.Structure);
        if (structure.IndexOf(name) is not (>= 0 and var simulator))
            throw InputException.Unknown(message.Place, "simulator", name, structure.Simulators.Select(known => known.Name));
        var (x, u) = (ReadDesign(message, problem), message.Require("u").AsNumbers(problem.Uncertain.Count));
        return new Request(id, step, name, x, u) { Inputs = structure.InputsAt(simulator, x, u) };
    }

    public static int ReadId(Message message) => message.Require("id").AsInteger(0, int.MaxValue);

    public static JsonObject Result(int id, ProblemSimulator simulator, IEnumerable<double> outputs)
    {
        var (declared, values) = (simulator.Declared, outputs.ToArray());
        JsonNode? Of(DeclaredOutput output) =>
            output.Vector is null ? Value(values[output.First]) : Values(values[output.Places]);
        return new() { ["id"] = id, ["outputs"] = Named(declared.Select(output => output.Name), declared.Select(Of)) };
    }

    /// <summary>An output that is left out has failed only if the result gives a reason; otherwise it is a slip.</summary>
    public static Outcome[] ReadResult(Message message, ProblemSimulator simulator)
    {
        var error = message.Find("error")?.AsText();
        var given = message.Find("outputs")?.Allow("output", [.. simulator.Declared.Select(output => output.Name)])
            .AllEntries.ToDictionary(output => output.Key);
        var values = simulator.Declared.ConvertAll(output => (Output: output, Values: given?.GetValueOrDefault(output.Name) switch
        {
            null when error is null =>
                throw message.Error($"the output {Names.Quote(output.Name)} is missing", "Give a number or null, or an 'error'."),
            null => [.. Enumerable.Repeat(double.NaN, output.Size)],
            var value => output.Vector is null ? [value.AsValue()] : value.AsValues(output.Size),
        }));

        // A vector of the wrong length is the simulator's fault and not the message's, so only its call fails.
        return values.Find(each => each.Values.Length != each.Output.Size) is ({ } wrong, { } numbers)
            ? [.. simulator.Outputs.Select(_ => new Outcome(double.NaN, Reply.WrongLength(numbers.Length, wrong)))]
            : [.. values.SelectMany(each => each.Values)
                .Select(value => error is null || double.IsFinite(value) ? Outcome.Of(value) : new Outcome(double.NaN, error))];
    }

    /// <summary>A verdict makes <c>feasible</c> optional, since only a yes is a claim.</summary>
    public static Recommendation ReadAnswer(Message message, Problem problem)
    {
        var verdict = message.Find("verdict") is { } word
            ? Enum.Parse<DesignVerdict>(
                new TomlValue(word.Key, word.Place, word.AsText()).AsChoice("yes", "no", "undecided"), ignoreCase: true)
            : (DesignVerdict?)null;
        var feasible = (verdict is null ? message.Require("feasible") : message.Find("feasible"))?.AsFlag();
        if (verdict is not null && feasible == (verdict != DesignVerdict.Yes))
            throw message.Error("'feasible' contradicts the 'verdict'", "It is true for yes alone, and may be left out.");
        var confidence = message.Find("confidence")?.AsNumber();
        if (confidence is <= 0 or > 1)
            throw message.Error($"'confidence' is {Numbers.Exact(confidence.Value)}", "Give a probability, such as 0.95.");

        return new()
        {
            X = ReadDesign(message, problem),
            Feasible = feasible ?? verdict == DesignVerdict.Yes,
            Verdict = verdict,
            Confidence = confidence,
            Objective = message.Find("objective")?.AsNumber() ?? double.NaN,
            Reliability = message.Find("reliability")?.AsNumber() ?? double.NaN,
        };
    }

    /// <summary>A message's <c>x</c>, which must be allowed, give or take rounding.</summary>
    public static double[] ReadDesign(Message message, Problem problem) =>
    [
        .. problem.Design.Zip(message.Require("x").AsNumbers(problem.Design.Count), (variable, value) =>
            variable.Nearest(value) is var nearest && Math.Abs(nearest - value) <= 1e-9 * (variable.Max - variable.Min)
                ? nearest
                : throw message.Error(
                    $"{Names.Quote(variable.Name)} cannot be {Numbers.Exact(value)}",
                    $"Keep to its bounds and allowed values; the nearest is {Numbers.Exact(nearest)}.")),
    ];

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => JsonTables.Array(items.Select(write));

    public static JsonObject Named(IEnumerable<string> names, IEnumerable<JsonNode?> values) =>
        new(names.Zip(values, KeyValuePair.Create));

    public static JsonArray Values(IEnumerable<double> values) => List(values, Value);

    public static JsonNode? Value(double value) => double.IsFinite(value) ? value : null;

    private static JsonArray Texts(IEnumerable<string> texts) => List(texts, text => text);

    private static JsonObject Function(Problem problem, int index) => new()
    {
        ["name"] = problem.Functions[index].Name,
        ["formula"] = problem.Functions[index].Formula?.Text,
        ["simulators"] = Texts(problem.Structure.SimulatorsOf(index).Select(used => problem.Structure.Simulators[used].Name)),
        ["uncertain"] = problem.Structure.IsUncertain(index),
        ["quantile"] = problem.Functions[index].Quantile,
        ["sds"] = problem.Functions[index].Sds,
    };
}
