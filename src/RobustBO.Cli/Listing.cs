using System.Text.Json;
using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;

namespace RobustBO.Cli;

/// <summary>Prints facts about one problem or design.</summary>
internal static class Listing
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Aligned lines of label and text, leaving out those with no text.</summary>
    public static string Of(IEnumerable<(string Label, string? Text)> lines) => TableWriter.Lines(
        lines.Where(line => line.Text is not null).Select(line => TableWriter.OneLine($"{line.Label,-13}{line.Text}")));

    public static IEnumerable<(string, string?)> Warnings(IEnumerable<string> warnings) =>
        warnings.Select(warning => ("warning", (string?)warning));

    public static string Design(Problem problem, IEnumerable<double> x) =>
        problem.StatedDesign(x, value => Numbers.Rounded(value, 10));

    /// <summary>A design's true objective and probabilities of failure, with their standard errors.</summary>
    /// <param name="price">That of a solved optimum. It lies on its targets by design, so it is given no verdict.</param>
    public static string Measured(
        ProblemDefinition definition, double[] x, Assessment found, ResultFormat format, double? price = null)
    {
        var problem = definition.Problem;
        string[] warnings = [.. definition.Warnings, .. DeckDoubts.OfDesign(problem, definition.Simulators, x)];
        var (verdict, evidence) = definition.HasTargets
            ? (found.Verdict.ToString().ToLowerInvariant(), VerdictWording.For(found))
            : (null, "There is no target, and so no verdict.");
        if (format == ResultFormat.Table)
        {
            return Of(
            [
                ("x", x is [] ? null : Design(problem, x)),
                ("objective",
                    definition.HasObjective ? WithError(found.Objective, digits: 10).In(problem.ObjectiveUnit()) : null),
                ("reliability", found.Targets.Count == 1 ? WithError(found.Reliability, digits: 9) : null),
                .. found.Targets.Select(target => ("failure", Describe(definition, target))),
                ("breaks", found.BrokenRules.Count > 0 ? string.Join(", ", found.BrokenRules) : null),
                ("samples", Numbers.Whole(found.Samples)),
                price is { } known ? ("price", $"{Numbers.Rounded(known, 3)} for a unit of β") : ("verdict", verdict),
                .. Warnings(warnings),
                ("evidence", price is null ? evidence : null),
            ]);
        }

        var json = new JsonObject
        {
            ["problem"] = problem.Name,
            ["alpha"] = definition.HasTargets ? found.Tightest.Target.Alpha : null,
            ["x"] = new JsonArray([.. x.Select(value => (JsonNode)value)]),
            ["objective"] = definition.HasObjective ? Finite(found.Objective.Value) : null,
            ["objective_error"] = definition.HasObjective ? Finite(found.Objective.Error) : null,
            ["reliability"] = Finite(found.Reliability.Value),
            ["reliability_error"] = Finite(found.Reliability.Error),
            ["feasible"] = definition.HasTargets && found.IsFeasible,
            ["samples"] = found.Samples,
            ["targets"] = new JsonArray([.. found.Targets.Select(target => AsJson(definition, target))]),
            ["broken_rules"] = Texts(found.BrokenRules),
            ["warnings"] = Texts(warnings),
        };
        if (problem.Design.Any(variable => variable.Catalogue is not null))
            json["design"] = problem.DesignJson(x);
        if (price is null)
            (json["verdict"], json["evidence"]) = (verdict, evidence);
        else
            json["price"] = price;
        return json.ToJsonString(Indented) + "\n";
    }

    private static string Describe(ProblemDefinition definition, TargetAssessment target) => WithError(target.Failure, digits: 4)
        + (definition.HasTargets ? $" against α = {Numbers.Rounded(target.Target.Alpha, 4)}" : "")
        + $", for {VerdictWording.Name(target.Target)}";

    private static JsonObject AsJson(ProblemDefinition definition, TargetAssessment target) => new()
    {
        ["constraints"] = Texts(target.Target.Constraints),
        ["alpha"] = definition.HasTargets ? target.Target.Alpha : null,
        ["failure_probability"] = Finite(target.Failure.Value),
        ["error"] = Finite(target.Failure.Error),
        ["interval"] = new JsonArray(target.Interval.Lower, target.Interval.Upper),
        ["estimator"] = target.Estimator.ToString().ToLowerInvariant(),
        ["samples"] = target.Samples,
    };

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string WithError(Measurement measurement, int digits) => double.IsFinite(measurement.Value)
        ? $"{Numbers.Rounded(measurement.Value, digits)} ± {Numbers.Rounded(measurement.Error, 2)}"
        : "not finite";
}
