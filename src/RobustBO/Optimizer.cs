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
    private readonly Run run;

    /// <summary>Starts a run. The initial design depends on the problem and the seed alone.</summary>
    /// <exception cref="ArgumentException">The variant's method does not define some part of the problem.</exception>
    /// <exception cref="InsufficientMemoryException">The models of the initial design cannot fit in memory.</exception>
    public Optimizer(Problem problem, Variant variant, int seed, OptimizerOptions? options = null)
        : this(new Run(
            problem ?? throw new ArgumentNullException(nameof(problem)),
            variant ?? throw new ArgumentNullException(nameof(variant)),
            seed, options ?? new OptimizerOptions())) => Workload.Opening(problem, variant).RequireRoom();

    // A saved run opens whatever its size, so that its values can be read on any machine.
    private Optimizer(Run run) => this.run = run;

    /// <summary>The problem.</summary>
    public Problem Problem => run.Problem;

    /// <summary>The algorithm.</summary>
    public Variant Variant => run.Variant;

    /// <summary>The seed.</summary>
    public int Seed => run.Seed;

    /// <summary>The requests that await a value.</summary>
    public IReadOnlyList<Request> Pending => [.. run.Ledger.Calls.Where(call => call.IsPending).Select(call => call.Request)];

    /// <summary>Every value so far, in the order of the requests' ids.</summary>
    public IReadOnlyList<Evaluation> Evaluations => [.. run.Ledger.Calls.Where(call => !call.IsPending)];

    /// <summary>The time that this instance has spent in each stage.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Timings => run.Timings;

    internal Budget Budget => run.Budget;

    /// <summary>Whether <see cref="Variant.StopTolerance"/> has ended the search.</summary>
    internal bool IsQuiet => run.IsQuiet;

    /// <summary>What the answered requests have taken from <see cref="Problem.Budget"/>.</summary>
    internal int BudgetSpent => (run.Method as PaperMethod)?.BudgetSpent
        ?? RobustBO.Budget.After(Problem, Evaluations.Where(call => call.Requested).Select(call => call.Request)).Priced;

    /// <summary>The paper's models and their incumbent; null under another method, or with too few values.</summary>
    internal Paper.Survey? Survey => (run.Method as PaperMethod)?.Survey;

    /// <summary>What the models can tell a design review; null under the paper's method, or with too few values.</summary>
    internal SurrogateReview? Review => (run.Method as SurrogateMethod)?.Review;

    /// <summary>An assessment's estimates against its calls; empty under another method.</summary>
    internal IReadOnlyList<AssessmentStep> History => (run.Method as AssessMethod)?.History ?? [];

    /// <summary>Restores a run from <see cref="Save"/>. Only the problem's caps, costs and tolerance may differ.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, from a newer format, or of another problem.</exception>
    public static Optimizer Load(Problem problem, string state, OptimizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(state);
        return new Optimizer(SavedRun.Read(problem, state, options ?? new OptimizerOptions()));
    }

    /// <summary>The whole run as JSON. Loading it continues exactly as this instance would.</summary>
    public string Save() => SavedRun.Write(run);

    /// <summary>A copy of an assessment, with all its calls, that stops at another <see cref="Variant.Precision"/>.</summary>
    public Optimizer WithPrecision(double? precision) =>
        new(SavedRun.Read(Problem, Save(), run.Options, Variant with { Precision = precision }));

    /// <inheritdoc/>
    public IReadOnlyList<Request> Ask() => Pending is { Count: > 0 } pending ? pending : AskAhead();

    /// <summary>
    /// The requests of one more step, chosen as if the pending ones had returned what the models predict.
    /// Empty when the budget is spent, or when the models need the pending values first.
    /// </summary>
    /// <exception cref="InsufficientMemoryException">The models of the values so far cannot fit in memory.</exception>
    public IReadOnlyList<Request> AskAhead() => run.Method.Next();

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The request is not this run's, or already has another value.</exception>
    public void Tell(Request request, double value) => Tell(request, [value]);

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The request is not this run's, or already has other values.</exception>
    public void Tell(Request request, IReadOnlyList<double> outputs) => Give(request, outputs, replaces: false);

    /// <summary>Replaces the values that a request was told, or that were imported with it.</summary>
    public void Correct(Request request, IReadOnlyList<double> outputs) => Give(request, outputs, replaces: true);

    /// <summary>
    /// Adds an observation that was not asked for. It is not charged to the budget, and before the first request it
    /// shortens the initial design.
    /// </summary>
    public void Tell(string function, IEnumerable<double> x, IEnumerable<double> u, double value) =>
        Import(new Request(0, 0, function, x, u), [value]);

    /// <summary>Adds an earlier call of a simulator, by its own inputs, in the same way. It may lie outside the bounds.</summary>
    public void Import(string simulator, IEnumerable<double> inputs, IEnumerable<double> outputs) =>
        Import(new Request(0, 0, simulator, [], []) { Inputs = [.. inputs] }, [.. outputs]);

    /// <inheritdoc/>
    public Recommendation Recommend() => run.Method.Recommend(thorough: true).WithWarnings(VariantWarnings.Of(Problem, Variant));

    /// <inheritdoc/>
    public Recommendation Incumbent() => run.Method.Recommend(thorough: false);

    /// <summary>The best objective at each of these reliability indices of the first target, from the calls so far.</summary>
    /// <exception cref="InvalidOperationException">The variant uses no structure, or there is no model or target.</exception>
    public IReadOnlyList<TradeoffPoint> Tradeoff(IEnumerable<double> betas) => Review is { } review && Problem.Targets.Count > 0
        ? [.. betas.Select(review.Tradeoff)]
        : throw new InvalidOperationException(
            !Variant.UsesStructure ? $"{Variant.Name} with these settings gives no trade-off; import its calls into auto."
            : Problem.Targets.Count == 0 ? "The problem has no target of reliability to trade against."
            : "Too few calls have succeeded for a trade-off.");

    /// <summary>Refuses, in one line, a problem of which the variant's method does not define some part.</summary>
    internal static void RequireDefined(Problem problem, Variant variant)
    {
        Require.That(
            !variant.Assesses || problem.Design.All(variable => variable.Min == variable.Max),
            "An assessment is of one design; fix it with Problem.At.");
        Require.That(
            !variant.Assesses || (variant.UsesStructure && problem.Constraints.Count > 0),
            variant.UsesStructure ? "An assessment needs a constraint." : "An assessment needs the structure and a confidence.");
        Require.That(
            variant.Assesses || problem is { HasObjective: true, HasTargets: true, Design.Count: > 0 },
            $"{variant.Name} needs design variables, an objective and a target; without them, a problem can only be assessed.");
        if (!variant.UsesStructure)
            PaperSettings.RequireDefined(problem, variant);
    }

    /// <summary>Adds an earlier call that has its (x,u), its inputs or both. Its id and step are not read.</summary>
    internal void Import(Request call, IReadOnlyList<double> outputs) => run.Import(call, outputs);

    /// <summary>Makes an answered request pending again, as when its simulator has been mended.</summary>
    internal void Reopen(Request request) => run.Tell(request, null, replaces: true);

    private void Give(Request request, IReadOnlyList<double> outputs, bool replaces)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(outputs);
        run.Tell(request, outputs, replaces);
    }
}
