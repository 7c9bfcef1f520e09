using System.Text.Json;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Optimisation.Records;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Harness.Optimisation;

/// <summary>
/// An optimiser that lives in a folder. Values go to the journal before it hears of them, and its state is saved before anyone
/// hears of its requests. So the saved state and the journal's later entries always rebuild it, whenever the process dies.
/// </summary>
internal sealed class Optimization : IDisposable
{
    public const string JournalName = "journal.txt";
    public const string StateName = "state.json";
    public const string LockName = "lock";
    private const string StateRemedy = "Restore it, or use a new folder and --import this one.";

    private readonly FolderLock? writerLock;
    private readonly OptimizerOptions options;
    private readonly Replay replay;

    private Optimization(string folder, OptimizationPlan plan, ProblemDefinition definition, FolderLock? writerLock, int threads)
    {
        (Folder, this.writerLock, Plan, View) = (folder, writerLock, plan, plan.View(plan.Budgeted(definition)));
        Definition.KeepCallsIn(folder);
        options = new OptimizerOptions { Threads = Math.Min(threads, Environment.ProcessorCount) };

        // The state is read first, so that the journal cannot be behind it even while another process writes both.
        var state = File.Exists(StatePath)
            ? StoredJson.Read<StateFile>(StatePath, OptimizationPlan.Format, StateRemedy, saved => saved.Told >= 0)
            : null;
        Optimizer = state is null
            ? new Optimizer(Problem, plan.ToVariant(folder), plan.Seed, options)
            : Load(state.Optimizer.GetRawText());
        if (plan.ToVariant(folder).Precision is var precision && precision != Optimizer.Variant.Precision)
            Optimizer = Optimizer.WithPrecision(precision);
        replay = new Replay(View, RunsPointsOnce);

        Journal = Journal.Open(Path.Combine(folder, JournalName), writerLock is null ? FileAccess.Read : FileAccess.ReadWrite);
        replay.Skip([.. Journal.From(0).Take(state?.Told ?? 0)]);
        if (replay.Count < state?.Told)
        {
            Journal.Dispose();
            throw new InputException(
                Path.Combine(folder, JournalName), "evaluations are missing from its end", "Restore it from a copy.");
        }

        // Its calls would pass for imports, which are free. A reader may have read the state just before a writer's step.
        var lastId = Pending.Concat(Evaluations.Select(done => done.Request)).Select(request => request.Id).Append(-1).Max();
        if ((writerLock is not null || !File.Exists(StatePath))
            && Journal.From(replay.Count).Any(record => !record.Replaces && record.Id > lastId))
        {
            Journal.Dispose();
            throw new InputException(
                StatePath, $"the file is {(state is null ? "missing" : "older than the journal")}", StateRemedy);
        }

        CatchUp();
    }

    public string Folder { get; }

    public OptimizationPlan Plan { get; }

    public CallView View { get; }

    public ProblemDefinition Definition => View.Definition;

    /// <summary>The problem as the optimiser sees it.</summary>
    public Problem Problem => View.Problem;

    /// <summary>For looking at. Only <see cref="Step"/> may ask it, and only the journal may tell it anything.</summary>
    public Optimizer Optimizer { get; }

    public Journal Journal { get; }

    /// <summary>The calls made and imported, with corrections applied.</summary>
    public IReadOnlyList<CallRecord> Calls => CallRecord.Standing(Journal.From(0));

    public IReadOnlyList<Request> Pending => Optimizer.Pending;

    public IReadOnlyList<Evaluation> Evaluations => Optimizer.Evaluations;

    public bool RunsPointsOnce => View.RunsPointsOnce(Optimizer.Variant);

    public bool UsesStructure => Optimizer.Variant.UsesStructure;

    /// <summary>Whether it assesses one design, and does not optimise.</summary>
    public bool Assesses => Optimizer.Variant.Assesses;

    /// <summary>What a client says of the functions that now make its calls, by simulator.</summary>
    public IReadOnlyDictionary<string, string> Versions { get; set; } = new Dictionary<string, string>();

    /// <summary>Told what work begins; what it returns is disposed when that work ends.</summary>
    public Func<string, IDisposable?> Doing { get; set; } = _ => null;

    private string StatePath => Path.Combine(Folder, StateName);

    /// <summary>Opens a folder to look at, which is safe while another process works in it.</summary>
    public static Optimization Read(string folder)
    {
        var plan = OptimizationPlan.Read(folder);
        return new Optimization(folder, plan, plan.ToDefinition(folder), writerLock: null, Environment.ProcessorCount);
    }

    /// <summary>A folder's calls. They need no state, so they are the way out of a folder whose state is damaged.</summary>
    public static IReadOnlyList<CallRecord> CallsIn(string folder, Action<string>? warn = null)
    {
        using var journal = Journal.Open(Path.Combine(folder, JournalName), FileAccess.Read);
        journal.Warnings.ForEach(warning => warn?.Invoke(warning));
        return CallRecord.Standing(journal.From(0));
    }

    /// <summary>Opens a folder as its only writer. Given a problem, it starts the optimisation if there is none.</summary>
    public static Optimization Open(
        string folder, ProblemDefinition? definition, PlanFlags flags, int threads, Action<string> warn)
    {
        if (definition is not null && OptimizationPlan.IsIn(folder))
            definition = OptimizationPlan.Read(folder).Keeping(definition);

        // Once before the lock, so that a bad command leaves nothing behind.
        _ = OptimizationPlan.For(folder, definition, flags);
        var writerLock = FolderLock.Take(folder, LockName, writer: "robustbo", warn);
        Optimization? run = null;
        try
        {
            var plan = OptimizationPlan.For(folder, definition, flags);
            var outdated = OptimizationPlan.IsIn(folder) ? OptimizationPlan.Read(folder).Outdated(folder, plan) : [];
            File.AppendAllBytes(Path.Combine(folder, JournalName), []);
            foreach (var draft in Directory.GetFiles(folder, $"{StateName}.*{AtomicFile.DraftExtension}"))
                File.Delete(draft);
            run = new Optimization(folder, plan, definition ?? plan.ToDefinition(folder), writerLock, threads);

            run.Journal.Warnings.ForEach(warn);
            var keys = VariantSettings.KeysOf(flags.Settings);
            if (definition is not null || flags.Settings.Length > 0 || flags.Rules.Tolerance is not null)
                VariantWarnings.Of(run.Problem, run.Optimizer.Variant, keys).ToList().ForEach(warn);
            foreach (var name in definition is null ? [] : new SimulatorFiles(definition, folder, plan.Files).SetOutputsAside())
                warn($"{Names.Quote(name)} appeared while calls were made, and is taken for the simulator's own output.");

            // The crashes go before the plan does, so that none is ever held against the mended simulator.
            run.Record([.. outdated.Select(call => call.Withdrawn())]);
            plan.Write(folder);
            return run;
        }
        catch
        {
            ((IDisposable?)run ?? writerLock).Dispose();
            throw;
        }
    }

    /// <summary>Keeps records on the disk, all or none, and then tells the optimiser.</summary>
    public void Record(IReadOnlyList<CallRecord> records)
    {
        Journal.Append(records);
        CatchUp();
    }

    /// <summary>Tells the optimiser what the journal has gained.</summary>
    public void CatchUp()
    {
        replay.Tell(Optimizer, Journal.From(replay.Count));
        Optimizer.Budget.Retried([.. Spending.Retries(this).Select(retry => Spending.CostOf(this, retry))]);
    }

    /// <summary>Decides the next step, allowing for any pending requests.</summary>
    /// <returns>Whether there was one.</returns>
    public bool Step()
    {
        CatchUp();

        // Steps that need no call change the state too.
        using var work = Doing("choosing the next calls");
        var requests = Optimizer.AskAhead();
        if (requests.Count > 0 || Pending.Count == 0)
            StoredJson.Write(
                StatePath, OptimizationPlan.Format, new StateFile(replay.Count, JsonElement.Parse(Optimizer.Save())));
        return requests.Count > 0;
    }

    /// <summary>Whether enough of the initial design is in for a step to be worth deciding before the rest.</summary>
    public bool MayAskAhead() => Pending.Count(request => request.Step == 0) <= Evaluations.Count;

    /// <summary>Decides steps until that many requests are pending, and has the calls that need not wait made between.</summary>
    public void AskAhead(int count, Action makeCalls)
    {
        do
        {
            makeCalls();
        }
        while (Pending.Count > 0 && Pending.Count < count && MayAskAhead() && Step());
    }

    public Recommendation Incumbent()
    {
        using var work = Doing("fitting the models");
        return Optimizer.Incumbent();
    }

    public Recommendation Recommend() => Optimizer.Recommend() is var best
        && (Evaluations.Count > 0 || Problem.Structure.Simulators.Count == 0 || best.Stopped == StopReason.Converged)
            ? best
            : throw new InputException(Folder, "nothing has been evaluated yet", "Use 'robustbo ask' and 'robustbo tell' first.");

    /// <summary>Whatever could undo the verdict on an answer. Each form of the answer shows it beside that verdict.</summary>
    public IReadOnlyList<string> WarningsOn(Recommendation best) =>
    [
        .. Definition.Warnings.Concat(OutputReader.Doubts(Calls.Select(call => call.Error))).Concat(FolderWarnings.Of(this))
            .Concat(Assesses ? DeckDoubts.OfDesign(Problem, Definition.Simulators, [.. best.X]) : [])
            .Concat(best.Warnings).Distinct(),
    ];

    public void Dispose()
    {
        Journal.Dispose();
        writerLock?.Dispose();
    }

    private Optimizer Load(string state)
    {
        try
        {
            return Optimizer.Load(Problem, state, options);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(StatePath, error.Message.TrimEnd('.'), StateRemedy, error);
        }
    }

    /// <param name="Told">How many of the journal's records the optimiser had been told.</param>
    /// <param name="Optimizer">From <see cref="Optimizer.Save"/>.</param>
    private sealed record StateFile(int Told, JsonElement Optimizer);
}
