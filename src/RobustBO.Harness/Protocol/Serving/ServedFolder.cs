using System.Text.Json.Nodes;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Protocol.Serving;

/// <summary>An optimisation folder, in the protocol's terms.</summary>
internal sealed class ServedFolder(Optimization run, Action<string> warn) : IDisposable
{
    /// <summary>The file in the working folder that a problem given as text stands for.</summary>
    private const string TextPlace = "(problem text)";

    private Problem Problem => run.Definition.Problem;

    public static ServedFolder Open(Message open, Action<string> warn)
    {
        if (open.Require("protocol").AsInteger(1, int.MaxValue) is not LineChannel.Version and var version)
            throw open.Error($"the client speaks protocol {version}, and this release {LineChannel.Version}", "Update robustbo.");
        open.Allow(
            "key", "type", "protocol", "folder", "problem", "text", "variant", "settings", "seed", "calls", "cost",
            "tolerance", "assess", "x", "precision");

        var flags = new PlanFlags(
            open.Find("variant")?.AsText(),
            [.. open.Find("settings")?.Entries.Select(setting => $"{setting.Key}={setting.AsSetting()}") ?? []],
            open.Find("seed")?.AsInteger(0, int.MaxValue),
            Budget: null,
            open.Find("calls")?.AsInteger(0, PlanFlags.LargestBudget))
        {
            Rules = StopRules.Read(open.Find("tolerance")?.AsToml(), open.Find("cost")?.AsToml()),
        };
        var definition = (open.Find("problem"), open.Find("text")) switch
        {
            (null, null) => null,
            ({ } reference, null) => ProblemRegistry.Nearest(warn).Resolve(reference.AsPath(), "problem"),
            (null, { } text) => ProblemFile.Parse(text.AsText(), TextPlace, warn),
            _ => throw open.Error("'problem' and 'text' exclude each other", "Keep one of them."),
        };
        var assesses = open.Find("assess")?.AsFlag() ?? (definition is null ? null : false);
        flags = flags with { Assess = new(assesses, open.Find("x")?.AsToml(), open.Find("precision")?.AsToml(), Prefix: "") };
        return new(Optimization.Open(open.Require("folder").AsPath(), definition, flags, Environment.ProcessorCount, warn), warn);
    }

    public JsonObject Describe() => Messages.Problem(Problem, run.Plan.Seed, IsExternal);

    /// <summary>Runs to the end, with the client making the external calls.</summary>
    /// <param name="versions">Of the client's functions, by simulator.</param>
    public JsonObject Run(int jobs, IReadOnlyDictionary<string, string> versions, ClientCalls client, CancellationToken stop)
    {
        run.Versions = versions;
        FolderWarnings.OfVersions(run).ToList().ForEach(warn);
        if (SecondChances.OnResuming(run) is > 0 and var again)
            warn($"{again} crashed call(s) are made again, and count only once.");
        var calls = new LiveRun(run, _ => true, warn, stop)
        {
            Make = (call, halt) => IsExternal(call.Function)
                ? client.Make(call, SimulatorOf(call), Problem, halt)
                : run.Definition.Call(call.Function, call.Inputs, halt),
        };
        Drive(calls, jobs);
        return Recommend();
    }

    /// <summary>Makes the calls that are not external, and decides ahead until that many requests are pending.</summary>
    public JsonObject Ask(int count, CancellationToken stop)
    {
        var calls = new LiveRun(run, evaluator => evaluator is not ExternalEvaluator, warn, stop);
        run.AskAhead(count, () => Drive(calls, jobs: 1));
        return new() { ["requests"] = Messages.List(run.Pending, call => Messages.Request(call, SimulatorOf(call), Problem)) };
    }

    public JsonObject Tell(Message result)
    {
        var id = Messages.ReadId(result);
        var request = run.Pending.FirstOrDefault(pending => pending.Id == id && IsExternal(pending.Function))
            ?? throw ClientCalls.NotAwaited(result);
        run.Record([run.View.RecordOf(request, Messages.ReadResult(result, SimulatorOf(request)))]);
        return new() { ["id"] = id };
    }

    public JsonObject Recommend() => new OptimizationResult(run).ToJson();

    public JsonArray Calls() => new CallSheet(Problem).Records(run.Calls);

    public JsonArray Tradeoff(Message message) => TradeoffCurve.ToJson(
        TradeoffCurve.Of(run, message.Allow("key", "type", "betas").Find("betas")?.AsNumbers() ?? [], message.Place));

    public void Dispose() => run.Dispose();

    private static void Drive(LiveRun calls, int jobs)
    {
        calls.Drive(jobs);
        if (calls.Broken is { } broken)
        {
            throw new InputException(
                broken.Simulator, $"the simulator has crashed {SecondChances.CrashesToStop} times and never answered",
                $"Mend it and run again; those calls will not count. The last time:\n{broken.Error}");
        }
    }

    private bool IsExternal(string name) =>
        Problem.Structure.IndexOf(name) >= 0 && run.Definition.EvaluatorOf(name) is ExternalEvaluator;

    private ProblemSimulator SimulatorOf(Request call) => Problem.Structure.Simulators[Problem.Structure.IndexOf(call.Function)];
}
