namespace RobustBO;

/// <summary>How an optimiser uses the machine. Nothing here changes a result.</summary>
public sealed class OptimizerOptions
{
    /// <summary>The threads that one step may use.</summary>
    public int Threads { get; init => field = Require.Between(value, 1, int.MaxValue, "threads"); } = 1;

    internal Strategy Strategy { get; init; } = Strategy.Standard;
}

/// <summary>
/// Chooses evaluations one step at a time: ask, evaluate, tell, and at the end recommend. It never calls a simulator itself.
/// The same problem, variant, seed and values give the same run. Use an instance from one thread at a time.
/// </summary>
public sealed class Optimizer : IOptimizer
{
    private const int QuietStepsToStop = 5;

    private readonly Ledger ledger;
    private readonly Planner planner;
    private Memory memory = Memory.Empty;
    private Lazy<Core.Survey?>? survey;

    /// <summary>Starts a run. The initial design depends on the problem and the seed alone.</summary>
    public Optimizer(Problem problem, Variant variant, int seed, OptimizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(variant);
        options ??= new OptimizerOptions();
        (Problem, Variant, Seed) = (problem, variant, seed);
        ledger = new Ledger(problem);
        planner = new Planner(CoreSettings.Of(problem, variant, seed, options.Threads), options.Strategy);
    }

    /// <summary>The problem.</summary>
    public Problem Problem { get; }

    /// <summary>The algorithm.</summary>
    public Variant Variant { get; }

    /// <summary>The seed.</summary>
    public int Seed { get; }

    /// <summary>The requests that await a value.</summary>
    public IReadOnlyList<Request> Pending => [.. ledger.Pending.Select(entry => entry.Request)];

    /// <summary>Every value so far, in the order of the requests' ids.</summary>
    public IReadOnlyList<Evaluation> Evaluations =>
        [.. ledger.Told.Select(entry => new Evaluation(entry.Request, entry.Value.GetValueOrDefault(), entry.Requested))];

    /// <summary>The time that this instance has spent in each stage.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Timings => planner.Timings;

    /// <summary>The models of the values so far, and their incumbent; null while a function has fewer than two values.</summary>
    internal Core.Survey? Survey => (survey ??= new(() => planner.Survey(ledger.Observations(), [], memory))).Value;

    /// <summary>Restores a run from <see cref="Save"/>. The problem must be the same, but for its budget and costs.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, from a newer format, or of another problem.</exception>
    public static Optimizer Load(Problem problem, string state, OptimizerOptions? options = null) =>
        SavedState.Read(problem, state, saved =>
        {
            var optimizer = new Optimizer(problem, Variant.Restore(saved.Variant, saved.Settings), saved.Seed, options);
            optimizer.memory = saved.Restore(problem, optimizer.ledger);
            return optimizer;
        });

    /// <summary>The whole run as JSON. Loading it continues exactly as this instance would.</summary>
    public string Save() => SavedState.Write(this, ledger, memory);

    /// <inheritdoc/>
    public IReadOnlyList<Request> Ask() => Pending is { Count: > 0 } pending ? pending : AskAhead();

    /// <summary>
    /// The requests of one more step, chosen as if the pending ones had returned what the models predict.
    /// Empty when the budget is spent, or when the models need the pending values first.
    /// </summary>
    public IReadOnlyList<Request> AskAhead()
    {
        var requests = memory.Step < 0 ? OpeningRequests() : [];
        if (requests.Count == 0)
            requests = NextStep();
        requests.ForEach(request => ledger.Add(request, requested: true));
        return requests;
    }

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The request is not this run's, or already has another value.</exception>
    public void Tell(Request request, double value)
    {
        ArgumentNullException.ThrowIfNull(request);
        if (ledger.Answer(request, value))
            survey = null;
    }

    /// <summary>
    /// Adds an observation that was not asked for. It is not charged to the budget, and before the first request it
    /// shortens the initial design by as many points as every function has.
    /// </summary>
    public void Tell(string function, IEnumerable<double> x, IEnumerable<double> u, double value)
    {
        ledger.Add(new Request(ledger.Entries.Count, Math.Max(0, memory.Step), function, x, u), requested: false, value);
        survey = null;
    }

    /// <inheritdoc/>
    public Recommendation Recommend() => Answer(thorough: true);

    /// <inheritdoc/>
    public Recommendation Incumbent() => Answer(thorough: false);

    private Recommendation Answer(bool thorough)
    {
        if (Survey is not { } found)
            return Recommendations.Unknown(Problem);
        var answer = planner.Answer(found, Variant, Queries(ledger.Told), thorough);
        return Recommendations.From(Problem, Variant, found.Surrogate.Models, answer);
    }

    private List<Request> OpeningRequests()
    {
        Remember(memory with { Step = 0 });
        var known = Problem.Functions.Min(function => ledger.Told.Count(entry => entry.Request.Function == function.Name));
        return known < Problem.Initial ? InitialDesign.Of(Problem, Seed, Problem.Initial - known, ledger.Entries.Count) : [];
    }

    private List<Request> NextStep()
    {
        var allowance = new Allowance(Problem, Variant, ledger.Charged.Select(entry => entry.Query));
        if (allowance.IsSpent || memory.QuietSteps >= QuietStepsToStop)
            return [];

        var (pending, step) = (Queries(ledger.Pending), memory.Step + 1);
        var found = pending.Length == 0 ? Survey : planner.Survey(ledger.Observations(), pending, memory);
        if (found is null)
        {
            var failed = Queries(ledger.Told.Where(entry => entry.Value is double.NaN));
            var blind = pending.Length == 0 ? Core.Step.withoutModels(planner.Settings, failed, step) : [];
            return Issue(allowance.Afford(blind), memory with { Step = step });
        }

        var (queries, gain) = planner.Choose(found, Queries(ledger.Entries), step);
        var quietSteps = gain < Variant.StopTolerance ? memory.QuietSteps + 1 : 0;
        return Issue(allowance.Afford(queries), new Memory(step, found.Surrogate.Models.Fits, found.WarmStart, quietSteps));
    }

    // A step of which nothing can be afforded leaves the run as it was.
    private List<Request> Issue(IEnumerable<Core.Query> queries, Memory next)
    {
        var coordinates = new Coordinates(Problem);
        Request ToRequest(Core.Query query, int index) => new(
            ledger.Entries.Count + index, next.Step, Problem.Functions[query.Function].Name,
            coordinates.X(query.Point), coordinates.U(query.Point));

        List<Request> requests = [.. queries.Select(ToRequest)];
        if (requests.Count > 0)
            Remember(next);
        return requests;
    }

    private void Remember(Memory next) => (memory, survey) = (next, null);

    private static Core.Query[] Queries(IEnumerable<Ledger.Entry> entries) => [.. entries.Select(entry => entry.Query)];
}
