using System.Text.Json.Nodes;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Protocol;

/// <summary>Where a built-in variant opens a run, so that an outside algorithm can be compared with it in pairs.</summary>
internal static class StartingPoints
{
    /// <summary>The points of one simulator: the one that the message names, or else the one that has the most.</summary>
    public static JsonObject Of(Message message, Problem problem, int seed)
    {
        message.Allow("key", "type", "variant", "simulator");
        var variant = message.Find("variant") is { } name ? VariantSettings.Find(name.AsText(), name.Place) : Variant.Auto;
        var calls = InputException.At(message.Place, () => new Optimizer(problem, variant, seed).Ask(), "Name another variant.")
            .Where(request => request.Step == 0).ToLookup(request => request.Function);
        var chosen = message.Find("simulator")?.AsText();
        if (chosen is not null && !calls.Contains(chosen))
            throw InputException.Unknown(message.Place, "simulator", chosen, calls.Select(group => group.Key));

        var points = chosen is null ? calls.MaxBy(group => group.Count()) ?? Enumerable.Empty<Request>() : calls[chosen];
        return new()
        {
            ["x"] = Messages.List(points, point => Messages.Values(point.X)),
            ["u"] = Messages.List(points, point => Messages.Values(point.U)),
        };
    }
}
