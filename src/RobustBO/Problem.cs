namespace RobustBO;

/// <summary>Which way the objective should go.</summary>
public enum Sense
{
    /// <summary>Lower is better.</summary>
    Minimize,

    /// <summary>Higher is better.</summary>
    Maximize,
}

/// <summary>The best mean objective is wanted among designs that meet all constraints with probability 1 − α.</summary>
public sealed class Problem
{
    /// <summary>Without a target, the tails are first explored as for this α.</summary>
    private const double NominalAlpha = 1e-3;

    private readonly int? givenCalls;

    /// <summary>Describes a problem.</summary>
    /// <param name="name">What traces and tables call it.</param>
    /// <param name="design">At least one design variable; the order is that of x.</param>
    /// <param name="uncertain">The uncertain inputs, if any; the order is that of u.</param>
    /// <param name="objective">From <see cref="ProblemFunction.Objective"/>.</param>
    /// <param name="constraints">The constraints, if any.</param>
    /// <param name="alpha">The allowed probability that any constraint fails.</param>
    /// <param name="correlations">Links between uncertain inputs; the rest are independent.</param>
    /// <exception cref="ArgumentException">The parts do not fit together; the message says why.</exception>
    public Problem(
        string name,
        IEnumerable<DesignVariable> design,
        IEnumerable<UncertainVariable> uncertain,
        ProblemFunction objective,
        IEnumerable<ProblemFunction> constraints,
        double alpha = 0.05,
        IEnumerable<Correlation>? correlations = null)
        : this(name, design, uncertain, [], objective, constraints, alpha, correlations, fewestDesigns: 1)
    {
    }

    internal Problem(
        string name,
        IEnumerable<DesignVariable> design,
        IEnumerable<UncertainVariable> uncertain,
        IEnumerable<ProblemSimulator> simulators,
        ProblemFunction objective,
        IEnumerable<ProblemFunction> constraints,
        double alpha,
        IEnumerable<Correlation>? correlations,
        int fewestDesigns)
    {
        ArgumentNullException.ThrowIfNull(objective);
        (Name, Objective, Alpha, Simulators) = (Require.Name(name), objective, Require.Alpha(alpha), [.. simulators]);
        (Design, Uncertain, Constraints, Correlations) = ([.. design], [.. uncertain], [.. constraints], [.. correlations ?? []]);
        Functions = [objective, .. Constraints];

        Require.That(objective.Name == ProblemFunction.ObjectiveName, "Make the objective with ProblemFunction.Objective.");
        Require.Between(Design.Count, fewestDesigns, Limits.DesignVariables, "The number of design variables");
        Require.Between(Uncertain.Count, 0, Limits.UncertainVariables, "The number of uncertain variables");
        Require.Between(Constraints.Count, 0, Limits.Constraints, "The number of constraints");
        Require.Distinct(Design.Select(v => v.Name).Concat(Uncertain.Select(v => v.Name)), "variables");
        Require.Distinct(Functions.Select(f => f.Name), "functions");
        Require.That(objective.Alpha is null, "Only a constraint has an alpha.");
        Require.That(objective.Quantile is null || objective.Sds is null, "Give the objective a quantile or sds, not both.");
        Require.That(Constraints.All(g => g.Quantile is null && g.Sds is null), "Only the objective has a quantile or sds.");

        Copula = new Copula(Uncertain, Correlations);
        Structure = new Structure(this);
        var shared = Constraints.Where((g, p) => g.Alpha is null && (g.Formula is null || Structure.IsUncertain(p + 1))).ToList();
        Targets =
        [
            .. shared.Count > 0
                ? [new ReliabilityTarget([.. shared.Select(g => g.Name)], alpha)]
                : Array.Empty<ReliabilityTarget>(),
            .. Constraints.Where(g => g.Alpha is not null)
                .Select(g => new ReliabilityTarget([g.Name], g.Alpha.GetValueOrDefault())),
        ];
    }

    /// <summary>What traces and tables call it.</summary>
    public string Name { get; }

    /// <summary>The design variables, in the order of x.</summary>
    public IReadOnlyList<DesignVariable> Design { get; }

    /// <summary>The uncertain inputs, in the order of u.</summary>
    public IReadOnlyList<UncertainVariable> Uncertain { get; }

    /// <summary>Links between uncertain inputs.</summary>
    public IReadOnlyList<Correlation> Correlations { get; }

    /// <summary>The function whose mean is optimised.</summary>
    public ProblemFunction Objective { get; }

    /// <summary>The constraints, each of which holds where it is at most 0.</summary>
    public IReadOnlyList<ProblemFunction> Constraints { get; }

    /// <summary>The objective, then the constraints.</summary>
    public IReadOnlyList<ProblemFunction> Functions { get; }

    /// <summary>The allowed probability that any constraint fails.</summary>
    public double Alpha { get; }

    /// <summary>Which way the objective should go. Values are always told and reported with the user's own sign.</summary>
    public Sense Sense { get; init; }

    /// <summary>Points in the initial design: by default 5 for each input, and at least 6.</summary>
    /// <remarks>Under <see cref="Calls"/>, a variant that uses structure chooses the number itself unless it is given.</remarks>
    public int Initial
    {
        get => GivenInitial ?? Math.Max(6, 5 * (Design.Count + Uncertain.Count));
        init => GivenInitial = value;
    }

    /// <summary>
    /// Constraint evaluations after the initial design, or objective evaluations when there is no constraint:
    /// by default 30 for each constraint.
    /// </summary>
    public int Budget { get => GivenBudget ?? 30 * Math.Max(1, Constraints.Count); init => GivenBudget = value; }

    /// <summary>
    /// The cap on all simulator calls, the initial design included. It replaces <see cref="Budget"/>. A problem with
    /// simulators that gives neither has 10 for each simulator input, and at least 20. With only a <see cref="Cost"/>, it is
    /// as many as that buys of the cheapest simulator.
    /// </summary>
    public int? Calls
    {
        get => givenCalls ?? (GivenBudget is not null ? null : CallsAfforded ?? (Simulators.Count > 0 ? DefaultCalls : null));
        init => givenCalls = value is { } calls ? Require.Between(calls, 0, Limits.Budget, "calls") : null;
    }

    /// <summary>A cap on the sum of the calls' costs, the initial design included. Alone, it lifts the default cap.</summary>
    public double? Cost { get; init => field = value is { } cost ? Require.Positive(cost, "cost") : null; }

    /// <summary>
    /// <see cref="Variant.Auto"/> stops once a verified design is within this share of the best that its models still think
    /// possible. Null means 0.002, and 0 spends every call.
    /// </summary>
    public double? Tolerance { get; init => field = value is { } share ? Require.Tolerance(share) : null; }

    /// <summary>The expensive programs whose outputs the formulas use.</summary>
    public IReadOnlyList<ProblemSimulator> Simulators { get; }

    /// <summary>
    /// The shared target, if a constraint has a share in it, and then each constraint's own. A formula with nothing uncertain
    /// in it belongs to none, and must simply hold.
    /// </summary>
    public IReadOnlyList<ReliabilityTarget> Targets { get; }

    internal bool HasObjective => Objective.Formula != ProblemFunction.NoObjective.Formula;

    /// <summary>False if <see cref="Alpha"/> only guides an assessment, and is no demand.</summary>
    internal bool HasTargets { get; init; } = true;

    internal Copula Copula { get; }

    internal Structure Structure { get; }

    /// <summary>For each of the structure's simulators.</summary>
    internal ModelInputs[] ModelInputs => field ??= [.. Structure.Simulators.Select((_, index) => new ModelInputs(this, index))];

    /// <summary>1 or −1, so that lower is always better for Sign × objective.</summary>
    internal int Sign => Sense == Sense.Maximize ? -1 : 1;

    /// <summary>The paper's view: each function is unknown, of every variable, and paid for on its own.</summary>
    internal Problem Opaque => field ??= Simulators.Count == 0 && Functions.All(function => function.Formula is null)
        ? this
        : Rebuilt([], [.. Functions.Select(function => function.Declared(null))]);

    /// <summary>The points of that view's initial design, which leaves half of a cap on calls unless its size is given.</summary>
    internal int OpaqueInitial => Rounds is not { } share || GivenInitial <= share
        ? Initial
        : Math.Clamp(share / 2, 2, Initial);

    internal int DefaultCalls => Math.Max(20, 10 * Structure.Simulators.Sum(simulator => simulator.Inputs.Count));

    /// <summary>How often the caps on calls and cost let every simulator be called; null if there is neither.</summary>
    internal int? Rounds => new[]
    {
        Calls / Math.Max(1, Structure.Simulators.Count), Afforded(Structure.Simulators.Sum(simulator => simulator.Cost)),
    }.Min();

    /// <summary>The most calls that <see cref="Cost"/> can pay for.</summary>
    internal int? CallsAfforded => Afforded(Structure.Simulators.Select(simulator => simulator.Cost).DefaultIfEmpty(1).Min());

    internal int AssessmentCalls => Math.Max(Limits.FewestAssessmentCalls, DefaultCalls);

    internal int? GivenInitial { get; init => field = value is { } n ? Require.Between(n, 2, Limits.Initial, "initial") : null; }

    internal int? GivenBudget { get; init => field = value is { } n ? Require.Between(n, 0, Limits.Budget, "budget") : null; }

    /// <summary>Describes a problem whose functions are formulas of its variables and of its simulators' outputs.</summary>
    /// <param name="name">What traces and tables call it.</param>
    /// <param name="design">At least one design variable; the order is that of x.</param>
    /// <param name="uncertain">The uncertain inputs, if any; the order is that of u.</param>
    /// <param name="simulators">The expensive programs.</param>
    /// <param name="objective">Named <see cref="ProblemFunction.ObjectiveName"/>, with its formula.</param>
    /// <param name="constraints">The constraints, if any, with their formulas.</param>
    /// <param name="alpha">The allowed probability that any constraint without an alpha of its own fails.</param>
    /// <param name="correlations">Links between uncertain inputs; the rest are independent.</param>
    /// <exception cref="ArgumentException">The parts do not fit together; the message says why.</exception>
    public static Problem Of(
        string name,
        IEnumerable<DesignVariable> design,
        IEnumerable<UncertainVariable> uncertain,
        IEnumerable<ProblemSimulator> simulators,
        ProblemFunction objective,
        IEnumerable<ProblemFunction> constraints,
        double alpha = 0.05,
        IEnumerable<Correlation>? correlations = null) =>
        new(name, design, uncertain, simulators, objective, constraints, alpha, correlations, fewestDesigns: 1);

    /// <summary>Describes a design that is already fixed, for <see cref="Variant.Assess"/>. It has no objective.</summary>
    /// <param name="name">What traces and tables call it.</param>
    /// <param name="uncertain">The uncertain inputs; the order is that of u.</param>
    /// <param name="simulators">The expensive programs.</param>
    /// <param name="constraints">The constraints, with their formulas.</param>
    /// <param name="alpha">Their shared target. If no constraint has a target, they are judged together with no verdict.</param>
    /// <param name="correlations">Links between uncertain inputs; the rest are independent.</param>
    /// <exception cref="ArgumentException">The parts do not fit together; the message says why.</exception>
    public static Problem ToAssess(
        string name,
        IEnumerable<UncertainVariable> uncertain,
        IEnumerable<ProblemSimulator> simulators,
        IEnumerable<ProblemFunction> constraints,
        double? alpha = null,
        IEnumerable<Correlation>? correlations = null)
    {
        var problem = new Problem(
            name, [], uncertain, simulators, ProblemFunction.NoObjective, constraints, alpha ?? 0.05, correlations,
            fewestDesigns: 0);
        return (alpha is null && problem.Constraints.All(g => g.Alpha is null) ? problem.WithoutTargets() : problem).At();
    }

    /// <summary>
    /// The problem with its design fixed, for <see cref="Variant.Assess"/>. Unless it has a cap or a budget, it may take 10 calls
    /// for each simulator input, and at least 100.
    /// </summary>
    /// <param name="x">The design; by default, each variable's start.</param>
    /// <exception cref="ArgumentException">The design is not an allowed one, or a variable has no start.</exception>
    public Problem At(IEnumerable<double>? x = null)
    {
        double[] values = [.. x ?? Design.Select(v => v.Start ?? (v.Min == v.Max ? v.Min
            : throw new ArgumentException($"'{v.Name}' has no start, so the design to assess must be given.")))];
        Require.That(values.Length == Design.Count, $"The design needs {Design.Count} value(s), not {values.Length}.");
        var calls = givenCalls ?? (GivenBudget is null && Cost is null ? AssessmentCalls : null);
        return Rebuilt(
            Simulators, Functions, calls: calls, design: Design.Zip(values, (variable, value) => variable.FixedAt(value)));
    }

    /// <summary>The same for a problem whose author stated no target.</summary>
    internal Problem WithoutTargets() => Rebuilt(Simulators, Functions, alpha: NominalAlpha, hasTargets: false);

    /// <summary>A copy with whatever is given changed. A budget replaces a cap on calls, and the reverse.</summary>
    public Problem With(Sense? sense = null, double? alpha = null, int? initial = null, int? budget = null, int? calls = null) =>
        Rebuilt(Simulators, Functions, sense, alpha, initial, budget, calls);

    /// <summary>A copy with another <see cref="Tolerance"/>.</summary>
    public Problem WithTolerance(double? tolerance) => Rebuilt(Simulators, Functions, stopping: (tolerance, Cost));

    /// <summary>A copy with another <see cref="Cost"/>. A cap or a budget that was given still holds beside it.</summary>
    public Problem WithCost(double? cost) => Rebuilt(Simulators, Functions, stopping: (Tolerance, cost));

    /// <summary>The same with other simulators and functions, the objective first.</summary>
    internal Problem Rebuilt(
        IEnumerable<ProblemSimulator> simulators, IReadOnlyList<ProblemFunction> functions,
        Sense? sense = null, double? alpha = null, int? initial = null, int? budget = null, int? calls = null,
        IEnumerable<DesignVariable>? design = null, bool? hasTargets = null, (double? Tolerance, double? Cost)? stopping = null) =>
        new(Name, design ?? Design, Uncertain, simulators, functions[0], functions.Skip(1), alpha ?? Alpha, Correlations, 0)
        {
            HasTargets = hasTargets ?? (HasTargets || alpha is not null),
            Sense = sense ?? Sense,
            GivenInitial = initial ?? GivenInitial,
            GivenBudget = budget ?? GivenBudget,
            Calls = calls ?? (budget is null ? givenCalls : null),
            Tolerance = stopping is null ? Tolerance : stopping.Value.Tolerance,
            Cost = stopping is null ? Cost : stopping.Value.Cost,
            Rounding = Rounding,
        };

    /// <summary>Null if the simulators get their inputs as they are. It is set once, as the problem's file is read.</summary>
    internal IInputRounding? Rounding { get; set; }

    /// <summary>What a simulator really gets in a call for that (x,u).</summary>
    internal double[] GivenAt(int simulator, IEnumerable<double> x, IEnumerable<double> u) =>
        Given(simulator, Structure.InputsAt(simulator, x, u));

    internal double[] Given(int simulator, double[] inputs) => Rounding?.Inputs(simulator, inputs) ?? inputs;

    /// <summary>Whether those are the inputs of a call for that (x,u), before or after their rounding.</summary>
    internal bool LeadsTo(int simulator, IReadOnlyList<double> x, IReadOnlyList<double> u, IReadOnlyList<double> inputs) =>
        Structure.InputsAt(simulator, x, u).SequenceEqual(inputs) || GivenAt(simulator, x, u).SequenceEqual(inputs);

    /// <summary>The nearest design that the simulators can be given.</summary>
    internal double[] GivenDesign(IEnumerable<double> x) => [.. Rounding is null ? x : Design.Zip(x, Rounding.Nearest)];

    /// <summary>Turns a point that is uniform in the open unit cube into a draw of the uncertain inputs, in place.</summary>
    /// <exception cref="InvalidOperationException">A law depends on the design.</exception>
    public void ToUncertain(Span<double> point)
    {
        if (point.Length != Uncertain.Count)
            throw new ArgumentException($"The point needs {Uncertain.Count} coordinates, not {point.Length}.", nameof(point));
        Copula.Transform(point);
    }

    private int? Afforded(double each) => Cost is { } cost ? (int)Math.Min(Limits.Budget, cost * Limits.CostSlack / each) : null;
}
