using System.Text.Json;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Live;

/// <summary>
/// An optimiser that lives in a folder. Values go to the journal before it hears of them, and its state is saved before anyone
/// hears of its requests. So the saved state and the journal's later entries always rebuild it, whenever the process dies.
/// </summary>
internal sealed class Optimization : IDisposable
{
    public const string JournalName = "journal.txt";
    public const string StateName = "state.json";
    private const string LockName = "lock";
    private const string StateRemedy = "Restore it, or use a new folder and --import what 'robustbo export' prints of this one.";

    private readonly string folder;
    private readonly FolderLock? writerLock;
    private readonly Optimizer optimizer;
    private readonly Dictionary<string, double> told = [];

    private Optimization(string folder, OptimizationPlan plan, ProblemDefinition definition, FolderLock? writerLock, int threads)
    {
        (this.folder, this.writerLock, Plan, Definition) = (folder, writerLock, plan, definition.With(budget: plan.Budget));

        // The state is read first, so that the journal cannot be behind it even while another process writes both.
        var state = File.Exists(StatePath)
            ? StoredJson.Read<State>(StatePath, OptimizationPlan.Format, StateRemedy, saved => saved.Told >= 0)
            : null;
        var options = new OptimizerOptions { Threads = Math.Min(threads, Environment.ProcessorCount) };
        optimizer = state is null ? new Optimizer(Problem, plan.ToVariant(folder), plan.Seed, options) : Load(state, options);

        Journal = Journal.Open(Path.Combine(folder, JournalName), writerLock is null ? FileAccess.Read : FileAccess.ReadWrite);
        foreach (var observation in Journal.From(0).Take(state?.Told ?? 0))
            told.Add(observation.Key, observation.Value ?? double.NaN);
        if (told.Count < state?.Told)
        {
            Journal.Dispose();
            throw new InputException(
                Path.Combine(folder, JournalName), "evaluations are missing from its end", "Restore it from a copy.");
        }

        CatchUp();
    }

    public OptimizationPlan Plan { get; }

    public ProblemDefinition Definition { get; }

    public Problem Problem => Definition.Problem;

    public Journal Journal { get; }

    public IReadOnlyList<Request> Pending => optimizer.Pending;

    public IReadOnlyList<Evaluation> Evaluations => optimizer.Evaluations;

    /// <summary>How much of the budget the evaluations so far have used.</summary>
    public int Spent => Evaluations.Count(
        evaluation => evaluation is { Requested: true, Request.Step: > 0 } && Problem.Counts(evaluation.Request.Function));

    private string StatePath => Path.Combine(folder, StateName);

    /// <summary>Opens a folder to look at, which is safe while another process works in it.</summary>
    public static Optimization Read(string folder)
    {
        var plan = OptimizationPlan.Read(folder);
        return new Optimization(folder, plan, plan.ToDefinition(folder), writerLock: null, Environment.ProcessorCount);
    }

    /// <summary>The journal as CSV. It needs no state, so it is the way out of a folder whose state is damaged.</summary>
    public static string Export(string folder, string table)
    {
        if (table != StudyFolder.EvaluationsTable)
            throw new InputException(folder, $"an optimisation has no table of {table}", "Export its evaluations.");
        using var journal = Journal.Open(Path.Combine(folder, JournalName), FileAccess.Read);
        return EvaluationSheet.Observations(OptimizationPlan.Read(folder).ToDefinition(folder).Problem, journal.From(0));
    }

    /// <summary>Opens a folder as its only writer. Given a problem, it starts the optimisation if there is none.</summary>
    public static Optimization Open(
        string folder, ProblemDefinition? definition, PlanFlags flags, int threads, Action<string> warn)
    {
        OptimizationPlan Decide() => definition is null || OptimizationPlan.IsIn(folder)
            ? OptimizationPlan.Read(folder).Continue(folder, definition, flags)
            : Start(folder, definition, flags);

        // Once before the lock, so that a bad command leaves nothing behind.
        _ = Decide();
        var writerLock = FolderLock.Take(folder, LockName, writer: "robustbo", warn);
        try
        {
            var plan = Decide();
            File.AppendAllBytes(Path.Combine(folder, JournalName), []);
            if (definition is not null || flags.Budget is not null)
                plan.Write(folder);
            foreach (var draft in Directory.GetFiles(folder, $"{StateName}.*{AtomicFile.DraftExtension}"))
                File.Delete(draft);
            return new Optimization(folder, plan, definition ?? plan.ToDefinition(folder), writerLock, threads);
        }
        catch
        {
            writerLock.Dispose();
            throw;
        }
    }

    /// <summary>Tells the optimiser what the journal has gained.</summary>
    public void CatchUp()
    {
        var pending = Pending.ToLookup(Observation.KeyOf);
        foreach (var observation in Journal.From(told.Count))
        {
            told.Add(observation.Key, observation.Value ?? double.NaN);
            if (!pending.Contains(observation.Key))
                optimizer.Tell(observation.Function, observation.X, observation.U, told[observation.Key]);
        }

        // This also answers a request for a point that was imported earlier.
        foreach (var requests in pending.Where(same => told.ContainsKey(same.Key)))
        {
            foreach (var request in requests)
                optimizer.Tell(request, told[requests.Key]);
        }
    }

    /// <summary>Decides the next step, allowing for any pending requests.</summary>
    /// <returns>Whether there was one.</returns>
    public bool Step()
    {
        CatchUp();
        var requests = Pending.Count == 0 ? optimizer.Ask() : optimizer.AskAhead();
        if (requests.Count == 0)
            return false;

        StoredJson.Write(StatePath, OptimizationPlan.Format, new State(told.Count, JsonElement.Parse(optimizer.Save())));
        return true;
    }

    /// <summary>Whether enough of the initial design is in for a step to be worth deciding before the rest.</summary>
    public bool MayAskAhead() => Pending.Count(request => request.Step == 0) <= Evaluations.Count;

    public Recommendation Incumbent() => optimizer.Incumbent();

    public Recommendation Recommend() => Evaluations.Count > 0
        ? optimizer.Recommend()
        : throw new InputException(folder, "nothing has been evaluated yet", "Use 'robustbo ask' and 'robustbo tell' first.");

    public void Dispose()
    {
        Journal.Dispose();
        writerLock?.Dispose();
    }

    private Optimizer Load(State state, OptimizerOptions options)
    {
        try
        {
            return Optimizer.Load(Problem, state.Optimizer.GetRawText(), options);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(StatePath, error.Message.TrimEnd('.'), StateRemedy, error);
        }
    }

    private static OptimizationPlan Start(string folder, ProblemDefinition definition, PlanFlags flags)
    {
        bool Holds(string name) => new FileInfo(Path.Combine(folder, name)) is { Exists: true, Length: > 0 };

        return Array.Find([JournalName, StateName, "study.json"], Holds) is { } other
            ? throw new InputException(folder, $"this folder has a {other} but no {OptimizationPlan.FileName}", "Use another.")
            : OptimizationPlan.Of(folder, definition, flags);
    }

    /// <param name="Told">How many of the journal's observations the optimiser had been told.</param>
    /// <param name="Optimizer">From <see cref="Optimizer.Save"/>.</param>
    private sealed record State(int Told, JsonElement Optimizer);
}
