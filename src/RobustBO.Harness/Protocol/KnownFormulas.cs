using System.Text.Json.Nodes;

namespace RobustBO.Harness.Protocol;

/// <summary>
/// What is free to every optimiser, worked out for an outside one, so that it needs no formula parser and no laws of its own.
/// </summary>
internal static class KnownFormulas
{
    /// <summary>The u that rows of independent standard normals stand for at a design.</summary>
    public static JsonObject Draw(Message message, Problem problem)
    {
        var x = Messages.ReadDesign(message, problem);
        var rows = Rows(message.Require("normals"), problem);
        var columns = problem.Copula.Prepare([.. problem.Uncertain.Select((_, i) => rows.Select(row => row[i]).ToArray())])(x);
        return new() { ["u"] = Messages.List(rows.Index(), row => Messages.Values(columns.Select(column => column[row.Index]))) };
    }

    /// <summary>The functions and the simulators' inputs at rows of u, given a column for any of the outputs.</summary>
    public static JsonObject Compute(Message message, Problem problem)
    {
        var (x, rows) = (Messages.ReadDesign(message, problem), Rows(message.Require("u"), problem));
        var (structure, simulators) = (problem.Structure, problem.Structure.Simulators);
        var outputs = simulators.Select(simulator => simulator.Declared).ToList();
        var given = message.Find("outputs")?.Allow("output", [.. outputs.SelectMany(own => own).Select(output => output.Name)]);
        var columns = outputs.ConvertAll(own => own.ConvertAll(output => given?.Find(output.Name)?.AsList(rows.Count)));
        IEnumerable<double> Read(DeclaredOutput output, Message? cell) => output.Vector is null ? [cell?.AsValue() ?? double.NaN]
            : cell?.AsValues(output.Size) is { } values && values.Length == output.Size ? values
            : Enumerable.Repeat(double.NaN, output.Size);
        double ValueAt(int function, int row) => structure.ValueAt(
            function, x, rows[row], simulator =>
                [.. outputs[simulator].Zip(columns[simulator]).SelectMany(pair => Read(pair.First, pair.Second?[row]))]);

        return new()
        {
            ["functions"] = Messages.Named(
                problem.Functions.Select(function => function.Name),
                problem.Functions.Select((_, function) => Messages.Values(rows.Select((_, row) => ValueAt(function, row))))),
            ["inputs"] = Messages.Named(
                simulators.Select(simulator => simulator.Name),
                simulators.Select((_, simulator) =>
                    Messages.List(rows, u => Messages.Values(structure.InputsAt(simulator, x, u))))),
        };
    }

    private static List<double[]> Rows(Message list, Problem problem) =>
        list.AsList().ConvertAll(row => row.AsNumbers(problem.Uncertain.Count));
}
