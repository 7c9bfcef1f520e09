using System.Text.Json;
using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems.Scoring;

namespace RobustBO.Cli;

/// <summary>Prints facts about one problem or design.</summary>
internal static class Listing
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Aligned lines of label and text, leaving out those with no text.</summary>
    public static string Of(IEnumerable<(string Label, string? Text)> lines) => TableWriter.Lines(
        lines.Where(line => line.Text is not null).Select(line => TableWriter.OneLine($"{line.Label,-13}{line.Text}")));

    public static string Design(Problem problem, IEnumerable<double> x) =>
        string.Join(", ", problem.Design.Zip(x, (variable, value) => $"{variable.Name} = {Numbers.Rounded(value, 10)}"));

    /// <summary>A design's true objective and reliability, with their standard errors.</summary>
    public static string Measured(Truth truth, double[] x, Tally tally, Measurement objective, ResultFormat format)
    {
        var (problem, reliability, feasible) = (truth.Definition.Problem, tally.Reliability, truth.IsFeasible(tally));
        if (format == ResultFormat.Table)
        {
            return Of(
            [
                ("x", Design(problem, x)),
                ("objective", WithError(objective, digits: 10)),
                ("reliability", WithError(reliability, digits: 6)),
                ("feasible", $"{(feasible ? "yes" : "no")}: the reliability must reach {Numbers.Rounded(1 - problem.Alpha)}"),
                ("samples", Numbers.Whole(tally.Samples)),
            ]);
        }

        var json = new JsonObject
        {
            ["problem"] = problem.Name,
            ["alpha"] = problem.Alpha,
            ["x"] = new JsonArray([.. x.Select(value => (JsonNode)value)]),
            ["objective"] = Finite(objective.Value),
            ["objective_error"] = Finite(objective.Error),
            ["reliability"] = reliability.Value,
            ["reliability_error"] = reliability.Error,
            ["feasible"] = feasible,
            ["samples"] = tally.Samples,
        };
        return json.ToJsonString(Indented) + "\n";
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string WithError(Measurement measurement, int digits) => double.IsFinite(measurement.Value)
        ? $"{Numbers.Rounded(measurement.Value, digits)} ± {Numbers.Rounded(measurement.Error, 2)}"
        : "not finite";
}
