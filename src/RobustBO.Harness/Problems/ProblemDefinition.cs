using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Problems;

/// <summary>The best feasible design that is known, in the user's units and sign.</summary>
/// <param name="Solved">Whether the harness found it, as opposed to the problem's author giving it.</param>
internal sealed record Optimum(IReadOnlyList<double> X, double Objective, bool Solved = false);

/// <summary>Where a problem came from, which is enough to load it again.</summary>
/// <param name="Reference">Its registered name, or its file's path from the working folder.</param>
/// <param name="Text">The file's content.</param>
internal sealed record ProblemOrigin(string Reference, bool Registered, string Text);

/// <summary>A problem together with the truth about it, which optimisers never see.</summary>
/// <param name="Problem">What optimisers see. Its functions carry no simulators.</param>
/// <param name="Evaluators">Between them, they compute each of the problem's functions once.</param>
internal sealed record ProblemDefinition(Problem Problem, IReadOnlyList<Evaluator> Evaluators)
{
    public string Name => Problem.Name;

    public string? Description { get; init; }

    public string? Source { get; init; }

    public Optimum? Optimum { get; init; }

    /// <summary>Null for a problem made of lambdas.</summary>
    public ProblemOrigin? Origin { get; init; }

    public bool IsCheap => Evaluators.All(evaluator => evaluator.IsCheap);

    /// <summary>1 or −1, so that lower is always better for Sign × objective.</summary>
    public int Sign => Problem.Sense == Sense.Maximize ? -1 : 1;

    /// <summary>Takes the simulators out of a library problem.</summary>
    public static ProblemDefinition FromLambdas(Problem problem, bool isCheap = true)
    {
        Evaluator Wrap(ProblemFunction function) => function.Simulator is { } simulator
            ? new DelegateEvaluator(function.Name, simulator, isCheap)
            : new ExternalEvaluator(function.Name, problem.Name);
        return new ProblemDefinition(problem, [.. problem.Functions.Select(Wrap)]).With();
    }

    /// <summary>The problem under another protocol. Its optimum does not survive a change of α.</summary>
    public ProblemDefinition With(double? alpha = null, int? initial = null, int? budget = null)
    {
        var functions = Problem.Functions.Select(function => new ProblemFunction(function.Name, cost: function.Cost)).ToList();
        var problem = new Problem(
            Name, Problem.Design, Problem.Uncertain, functions[0], functions[1..], alpha ?? Problem.Alpha, Problem.Correlations)
        {
            Sense = Problem.Sense,
            Initial = initial ?? Problem.Initial,
            Budget = budget ?? Problem.Budget,
        };
        return this with { Problem = problem, Optimum = problem.Alpha == Problem.Alpha ? Optimum : null };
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

    /// <summary>Refuses a problem that has an external function.</summary>
    public void RequireEvaluable()
    {
        if (Evaluators.OfType<ExternalEvaluator>().FirstOrDefault() is { } external)
            throw external.Refusal;
    }

    /// <summary>The design at a point of the unit cube.</summary>
    public double[] DesignAt(IEnumerable<double> unit) =>
        [.. Problem.Design.Zip(unit, (variable, t) => Math.Min(variable.Max, variable.Min + t * (variable.Max - variable.Min)))];
}
