using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>A program that reads its inputs as JSON and prints its outputs as its last line. No shell is involved.</summary>
internal sealed class CommandEvaluator : Evaluator
{
    private const int LongestReply = 1 << 18;
    private const int StandardErrorKept = 2000;
    private const double LongestTimeout = 30 * 24 * 3600;

    private readonly string function;
    private readonly string[] command;
    private readonly string[] inputs;
    private readonly double? timeout;
    private readonly string folder;
    private readonly string place;

    /// <param name="function">What the program is told that it is computing.</param>
    /// <param name="outputs">What it prints.</param>
    /// <param name="table">Holds <c>command</c>, and perhaps <c>timeout</c>.</param>
    /// <param name="scope">Names the inputs.</param>
    /// <param name="folder">Where it starts.</param>
    public CommandEvaluator(string function, IReadOnlyList<string> outputs, TomlTable table, FormulaScope scope, string folder)
        : base(outputs)
    {
        var words = table.Require("command", "[\"python3\", \"model.py\"]");
        (this.function, this.folder, place) = (function, folder, words.Place);
        inputs = [.. scope.Design, .. scope.Uncertain];
        command = [.. words.AsList().Select(word => word.AsSetting())];
        if (command is [] or ["", ..] || command.Any(word => word.Contains('\0')))
            throw words.Error(
                "the command names no program", "List the program and its arguments, as in [\"python3\", \"model.py\"].");

        var limit = table.Find("timeout");
        timeout = limit?.AsPositive();
        if (timeout > LongestTimeout)
            throw limit!.Error("the time-out is over 30 days", "Give it in seconds, or leave it out to wait for ever.");
    }

    public override string Definition => $"command [{string.Join(", ", command.Select(word => $"\"{word}\""))}]";

    public override string Description => Definition + (timeout is { } seconds ? $", timeout {Numbers.Exact(seconds)} s" : "");

    /// <summary>
    /// The words that name files by a relative path: the user's own program or script, but no system interpreter.
    /// </summary>
    public override IEnumerable<string> Files =>
        command.Where(word => !Path.IsPathRooted(word)).Select(word => Path.Combine(folder, word)).Where(File.Exists);

    public override bool IsCheap => false;

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        double[] point = [.. x, .. u];
        var request = new JsonObject
        {
            ["function"] = function,
            ["inputs"] = new JsonObject(inputs.Zip(point, (name, value) => KeyValuePair.Create(name, (JsonNode?)value))),
        };
        Run(request.ToJsonString() + "\n", cancellation).GetAwaiter().GetResult().CopyTo(values);
    }

    private async Task<double[]> Run(string request, CancellationToken cancellation)
    {
        var (output, error) = (new OutputTail(LongestReply), new OutputTail(StandardErrorKept));
        EvaluationException Failure(string cause) => new(error.Text is "" ? cause : $"{cause}; standard error:\n{error.Text}");

        using var clock = new CancellationTokenSource(
            timeout is { } seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, clock.Token);
        try
        {
            var program = ProcessTree.Find(command[0], folder) ?? throw NoProgram("there is no such executable file");
            var start = new ProcessStartInfo(program, command[1..]) { WorkingDirectory = folder };
            var code = await ProcessTree.Run(start, Encoding.UTF8.GetBytes(request), output, error, stop.Token)
                .ConfigureAwait(false);
            if (code != 0)
                throw Failure($"it exited with code {Numbers.Whole(code)}");
        }
        catch (OperationCanceledException) when (clock.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw Failure($"it timed out after {Numbers.Exact(timeout!.Value)} s");
        }
        catch (Win32Exception refusal)
        {
            throw NoProgram(refusal.Message.TrimEnd('.'));
        }

        // After the exit, a child that it left may pass on its answer, or print lines of its own.
        var replies = new[] { output.LastLineAtExit, output.LastLine }.OfType<string>().Distinct()
            .Where(reply => Reply.Parse(reply, Outputs) is not null).ToList();
        if (replies is [var own, var later])
            throw Failure($"it printed {Names.Quote(own)}, and then a process that it left running printed {Names.Quote(later)}");

        var line = replies.FirstOrDefault(output.LastLine);
        var expected = Outputs.Count == 1 ? "a number" : $"the numbers of {string.Join(", ", Outputs)}";
        var values = Reply.Parse(line, Outputs)
            ?? throw Failure(line is "" ? "it printed nothing" : $"it printed {Names.Quote(line)} in place of {expected}");
        return values.Any(double.IsFinite) ? values : throw Failure($"it printed {Names.Quote(line)}, which is not finite");
    }

    // This would fail at every point, so it stops the run instead of using up its budget.
    private InputException NoProgram(string cause) => new(
        place,
        $"{Names.Quote(command[0])} cannot be started: {cause}",
        command[0].Contains(' ')
            ? "No shell splits it: list the program and each argument, as in [\"python3\", \"model.py\"]."
            : "Put it on the PATH or give its path from the problem file's folder, and make it executable.");
}
