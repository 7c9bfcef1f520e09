using System.Text.Json.Nodes;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Live;

namespace RobustBO.Cli;

internal static class RecommendCommand
{
    public static Command Create()
    {
        var (folder, format) = (LiveOptions.Folder(), SharedOptions.Format());
        return new Command("recommend", "Print an optimisation's best design so far.") { folder, format }.Does((parse, _) =>
        {
            using var run = Optimization.Read(parse.GetRequiredValue(folder));
            return Print(parse, run, parse.GetValue(format));
        });
    }

    public static int Print(ParseResult parse, Optimization run, ResultFormat format)
    {
        var best = run.Recommend();
        parse.Output().Write(format == ResultFormat.Json ? Json(run, best) : Text(run, best));
        if (!double.IsNaN(best.Objective + best.Reliability))
            return ExitCode.Done;

        parse.Notify(
            "Too few evaluations have succeeded to predict anything. 'robustbo export DIR evaluations' lists them.");
        return ExitCode.Failed;
    }

    private static string Text(Optimization run, Recommendation best)
    {
        var goal = $"a reliability of {Numbers.Rounded(1 - run.Problem.Alpha)}"
            + (best.Confidence is { } confidence ? $" with confidence {Numbers.Rounded(confidence)}" : " in expectation");
        var verdict = best.Feasible
            ? $"yes: it reaches {goal}"
            : $"no: no design was found that reaches {goal}; this is the most reliable";
        return Listing.Of(
        [
            ("design", Listing.Design(run.Problem, best.X)),
            ("objective", Predicted(best.Objective, best.ObjectiveInterval)),
            ("reliability", Predicted(best.Reliability, best.ReliabilityInterval)),
            ("feasible", verdict),
            ("binding", best.BindingConstraints.Count == 0 ? null : string.Join(", ", best.BindingConstraints)),
            ("evaluations", $"{run.Evaluations.Count}, of which {Failures(run)} failed"),
            ("budget", $"{run.Spent} of {run.Problem.Budget} spent"),
        ]);
    }

    private static string Predicted(double value, Interval? interval) => double.IsNaN(value)
        ? "unknown"
        : $"{Numbers.Rounded(value)} predicted"
            + (interval is var (lower, upper) ? $", 95% interval {Numbers.Rounded(lower)} to {Numbers.Rounded(upper)}" : "");

    private static string Json(Optimization run, Recommendation best) => JsonTables.Write(new JsonObject
    {
        ["problem"] = run.Problem.Name,
        ["variant"] = run.Plan.Variant,
        ["alpha"] = run.Problem.Alpha,
        ["x"] = JsonTables.Array(best.X.Select(JsonTables.Number)),
        ["design"] = new JsonObject(
            run.Problem.Design.Zip(best.X, (variable, x) => KeyValuePair.Create(variable.Name, JsonTables.Number(x)))),
        ["objective"] = JsonTables.Number(best.Objective),
        ["objective_interval"] = Ends(best.ObjectiveInterval),
        ["reliability"] = JsonTables.Number(best.Reliability),
        ["reliability_interval"] = Ends(best.ReliabilityInterval),
        ["feasible"] = best.Feasible,
        ["confidence"] = best.Confidence,
        ["binding_constraints"] = JsonTables.Array(best.BindingConstraints.Select(name => JsonValue.Create(name))),
        ["evaluations"] = run.Evaluations.Count,
        ["failed"] = Failures(run),
        ["pending"] = run.Pending.Count,
        ["spent"] = run.Spent,
        ["budget"] = run.Problem.Budget,
    });

    private static JsonArray? Ends(Interval? interval) =>
        interval is var (lower, upper) ? [JsonTables.Number(lower), JsonTables.Number(upper)] : null;

    private static int Failures(Optimization run) => run.Evaluations.Count(evaluation => !double.IsFinite(evaluation.Value));
}
