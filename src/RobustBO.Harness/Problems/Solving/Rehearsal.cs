using System.Diagnostics;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>One call of a deck, with what the program was given and what was read back.</summary>
internal sealed record Rehearsal(
    ProblemSimulator Simulator, CommandEvaluator Command, double[] Inputs, OutputValue[] Outputs, double Seconds)
{
    public static Rehearsal Of(
        ProblemSimulator simulator, CommandEvaluator command, double[] inputs, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var outputs = command.Run(inputs, cancellation);
        return new Rehearsal(simulator, command, inputs, outputs, clock.Elapsed.TotalSeconds);
    }

    /// <param name="problem">Says how many calls a run makes.</param>
    /// <param name="jobs">How many of them may run at once.</param>
    public IEnumerable<string> Describe(Problem problem, int jobs)
    {
        var values = problem.Stated(Simulator.Inputs, Inputs, value => Numbers.Rounded(value));
        string? UnitOf(int place) => problem.UnitOf(Simulator.Outputs[place]);
        return
        [
            $"One call of {Simulator.Name}, at {values}",
            "",
            .. Given(),
            "outputs",
            .. Simulator.Declared.SelectMany(output => new[] { output.First, output.First + output.Size - 1 }).Distinct()
                .Select(place => Outputs[place] is { Outcome.Error: null } output
                    ? $"  {Simulator.Outputs[place]} = {Numbers.Exact(output.Outcome.Value)}".In(UnitOf(place))
                        + $"  from {output.Source}"
                    : $"  {Simulator.Outputs[place]} has no value"),
            "",
            Forecast(problem, Math.Min(jobs, Simulator.Jobs)),
            "",
        ];
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Numbers.Rounded(seconds, 3)} s",
        < 100 * 60 => $"{Numbers.Rounded(seconds / 60, 3)} min",
        < 48 * 3600 => $"{Numbers.Rounded(seconds / 3600, 3)} h",
        _ => $"{Numbers.Rounded(seconds / 86400, 3)} days",
    };

    private string[] Given()
    {
        var deck = Command.Invocation.Deck;
        try
        {
            return
            [
                $"command: {string.Join(' ', Command.Invocation.Words(Inputs))}",
                "",
                .. deck.Templates.SelectMany(name => deck.Excerpt(name, Inputs)
                    .Select(line => $"{Numbers.Whole(line.Number),6}  {line.Text}".TrimEnd()).Prepend(name).Append("")),
            ];
        }
        catch (EvaluationException misfit)
        {
            return [misfit.Message, ""];
        }
    }

    private string Forecast(Problem problem, int jobs)
    {
        if (Outputs.All(output => output.Outcome.Error is not null))
            return $"The call crashed after {Duration(Seconds)}.";

        var calls = problem.Calls ?? problem.Initial + problem.Budget;
        var together = jobs > 1 ? $", or {Duration(Seconds * Math.Ceiling(calls / (double)jobs))} with --jobs {jobs}" : "";
        return $"The call took {Duration(Seconds)}.\nThe whole run of {calls} calls like it will take about "
            + $"{Duration(Seconds * calls)}{together}, plus the optimiser's own time.";
    }
}
