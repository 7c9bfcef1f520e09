using System.Text.Json.Serialization;
using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Formulas;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems;

/// <summary>The best feasible design that is known, in the user's units and sign.</summary>
/// <param name="Solved">Whether the harness found it, as opposed to the problem's author giving it.</param>
internal sealed record Optimum(IReadOnlyList<double> X, double Objective, bool Solved = false)
{
    /// <summary>The λ of graded regret.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Price { get; init; }
}

/// <summary>Where a problem came from, which is enough to load it again.</summary>
/// <param name="Reference">Its registered name, or its file's path from the working folder.</param>
/// <param name="Text">The file's content.</param>
internal sealed record ProblemOrigin(string Reference, bool Registered, string Text)
{
    /// <summary>The laws that were fitted to measurements, by their inputs' names; null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, FittedLaw>? Laws { get; init; }

    /// <summary>The tables that rows are chosen from, by their variables' names; null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, StoredCatalogue>? Catalogues { get; init; }
}

/// <summary>A problem together with the truth about it, which no optimiser sees.</summary>
/// <param name="Evaluators">Between them, they compute each of the problem's functions once, at (x,u).</param>
/// <param name="Simulators">What runs each simulator. A function with no formula is a simulator with one output.</param>
internal sealed record ProblemDefinition(
    Problem Problem, IReadOnlyList<Evaluator> Evaluators, IReadOnlyList<Evaluator> Simulators)
{
    public string Name => Problem.Name;

    public Conventions Conventions { get; init; } = Conventions.Current;

    /// <summary>What the published variants and outside algorithms are given. Designs are judged by its targets.</summary>
    public Problem PaperView => Conventions.HidesStructure ? Problem.Opaque : Problem;

    public string? Description { get; init; }

    public string? Source { get; init; }

    /// <summary>What its author says makes it hard.</summary>
    public IReadOnlyList<string> Traits { get; init; } = [];

    /// <summary>The fits behind the laws that come from data.</summary>
    public IReadOnlyList<MeasuredLaw> Measured { get; init; } = [];

    /// <summary>
    /// Doubts that could undo a verdict, and that cost no call. Loading a file reports them, and they stand beside every verdict.
    /// </summary>
    public IEnumerable<string> Warnings =>
        Measured.SelectMany(law => law.Warnings(Problem)).Concat(DeckDoubts.Of(Problem, Simulators));

    /// <summary>The placeholders of each simulator that takes them, by its name; null if none does.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Placeholder>>? Placeholders => Simulators.OfType<CommandEvaluator>()
        .Where(command => command.Invocation is { TakesPlaceholders: true, Placeholders: not null })
        .ToDictionary(command => command.Name, command => command.Invocation.Placeholders!) is { Count: > 0 } all ? all : null;

    public Optimum? Optimum { get; init; }

    /// <summary>Null for a problem made of lambdas.</summary>
    public ProblemOrigin? Origin { get; init; }

    /// <summary>What its file leaves out, as one that is only to be assessed may; null if it can be optimised.</summary>
    public InputException? Omission { get; init; }

    public bool HasObjective => Problem.HasObjective;

    /// <summary>False if its file states no target. Its α then only guides an assessment, and is never shown.</summary>
    public bool HasTargets => Problem.HasTargets;

    /// <summary>The cap on calls that its file states, if it does.</summary>
    public int? StatedCalls { get; init; }

    /// <summary>Whether nobody has stated its cap on calls or its budget, so that a cap on cost takes their place.</summary>
    public bool HasDefaultLimit { get; init; }

    public bool IsCheap => Evaluators.All(evaluator => evaluator.IsCheap);

    /// <summary>Whether the user must make some of the calls.</summary>
    public bool HasExternal => Simulators.OfType<ExternalEvaluator>().Any();

    /// <summary>1 or −1, so that lower is always better for Sign × objective.</summary>
    public int Sign => Problem.Sign;

    public static ProblemDefinition Of(Problem problem, IReadOnlyList<Evaluator> simulators) =>
        new(problem, [.. StructuredEvaluator.Of(problem, simulators)], simulators);

    /// <summary>
    /// A variable's value at a point from 0 to 1, of which each allowed value has an equal share, unless on a log scale.
    /// </summary>
    public static double ValueAt(DesignVariable variable, double t) => variable switch
    {
        { LogScale: true } => variable.Nearest(Math.Pow(variable.Min, 1 - t) * Math.Pow(variable.Max, t)),
        { Values.Count: > 0 and var count } => variable.Values[Math.Clamp((int)(t * count), 0, count - 1)],
        _ => Math.Min(variable.Max, variable.Min + t * (variable.Max - variable.Min)),
    };

    /// <summary>The problem under another protocol. Its optimum does not survive a change of α.</summary>
    public ProblemDefinition With(double? alpha = null, int? initial = null, int? budget = null, int? calls = null)
    {
        var problem = Problem.With(alpha: alpha, initial: initial, budget: budget, calls: calls);
        return this with
        {
            Problem = problem,
            Optimum = problem.Alpha == Problem.Alpha ? Optimum : null,
            HasDefaultLimit = HasDefaultLimit && (budget ?? calls) is null,
        };
    }

    /// <summary>The problem with whichever of those rules are given.</summary>
    public ProblemDefinition With(StopRules? rules)
    {
        var problem = rules?.Tolerance is { } tolerance ? Problem.WithTolerance(tolerance) : Problem;
        if (rules?.Cost is not { } cost)
            return this with { Problem = problem };
        problem = problem.WithCost(cost);
        return this with { Problem = HasDefaultLimit ? problem.With(calls: problem.CallsAfforded) : problem };
    }

    /// <summary>The evaluator of a function, and the function's place among its outputs.</summary>
    public (Evaluator Evaluator, int Output) Locate(string function)
    {
        foreach (var evaluator in Evaluators)
        {
            for (var output = 0; output < evaluator.Outputs.Count; output++)
            {
                if (evaluator.Outputs[output] == function)
                    return (evaluator, output);
            }
        }

        throw new ArgumentException($"The problem has no function {Names.Quote(function)}.");
    }

    /// <summary>What runs a simulator. It may be cheap, or an <see cref="ExternalEvaluator"/>.</summary>
    public Evaluator EvaluatorOf(string simulator) => Simulators[IndexOf(simulator)];

    /// <summary>One call of a simulator, with each raw output or the reason why there is none.</summary>
    public Outcome[] Call(string simulator, IReadOnlyList<double> inputs, CancellationToken cancellation)
    {
        var declared = Problem.Structure.Simulators[IndexOf(simulator)];
        Require.That(
            inputs.Count == declared.Inputs.Count, $"'{simulator}' has {declared.Inputs.Count} inputs, not {inputs.Count}.");
        var leading = StructuredEvaluator.LeadingDesigns(declared, Problem.Design.Select(variable => variable.Name));
        return StructuredEvaluator.CallAt(EvaluatorOf(simulator), inputs, leading, cancellation);
    }

    /// <summary>A hash of just what determines a simulator's outputs at given inputs.</summary>
    public string DefinitionOf(string simulator) => Fingerprint.OfSimulator(this, IndexOf(simulator));

    /// <summary>Has its commands make their calls' folders under an optimisation's folder.</summary>
    public void KeepCallsIn(string folder)
    {
        foreach (var command in Simulators.OfType<CommandEvaluator>())
            command.CallsFolder = Path.GetFullPath(Path.Combine(folder, "calls"));
    }

    /// <summary>Has its commands take these placeholders for those of their decks, which need not be at hand then.</summary>
    public ProblemDefinition Knowing(IReadOnlyDictionary<string, IReadOnlyList<Placeholder>>? placeholders)
    {
        foreach (var command in Simulators.OfType<CommandEvaluator>())
            command.Invocation.Placeholders = placeholders?.GetValueOrDefault(command.Name);
        return this;
    }

    /// <summary>Refuses a problem that has an external function or simulator.</summary>
    public void RequireEvaluable()
    {
        if (Simulators.OfType<ExternalEvaluator>().FirstOrDefault() is { } external)
            throw external.Refusal;
    }

    /// <summary>Refuses a problem that has no design variable, no objective or no target.</summary>
    public ProblemDefinition RequireOptimisable() => Omission is { } omission
        ? throw new InputException(
            omission.Place, omission.Cause, $"{omission.Remedy} As it is, the file serves only 'robustbo assess'.")
        : this;

    /// <summary>The allowed design at a point of the unit cube.</summary>
    public double[] DesignAt(IEnumerable<double> unit) => [.. Problem.Design.Zip(unit, ValueAt)];

    private int IndexOf(string simulator) => Problem.Structure.IndexOf(simulator) is >= 0 and var index
        ? index
        : throw new ArgumentException($"The problem has no simulator {Names.Quote(simulator)}.");
}
