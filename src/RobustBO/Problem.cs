using static System.FormattableString;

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
    private readonly Copula copula;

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
    {
        ArgumentNullException.ThrowIfNull(objective);
        (Name, Objective, Alpha) = (Require.Name(name), objective, alpha);
        (Design, Uncertain, Constraints, Correlations) = ([.. design], [.. uncertain], [.. constraints], [.. correlations ?? []]);
        Functions = [objective, .. Constraints];

        Require.That(alpha is > 0 and < 1, Invariant($"alpha must lie strictly between 0 and 1, not {alpha}."));
        Require.That(alpha >= Limits.SmallestAlpha, Invariant($"alpha must be at least {Limits.SmallestAlpha}, not {alpha}."));
        Require.That(objective.Name == ProblemFunction.ObjectiveName, "Make the objective with ProblemFunction.Objective.");
        Require.Between(Design.Count, 1, Limits.DesignVariables, "The number of design variables");
        Require.Between(Uncertain.Count, 0, Limits.UncertainVariables, "The number of uncertain variables");
        Require.Between(Constraints.Count, 0, Limits.Constraints, "The number of constraints");
        Require.Distinct(Design.Select(v => v.Name).Concat(Uncertain.Select(v => v.Name)), "variables");
        Require.Distinct(Functions.Select(f => f.Name), "functions");

        copula = new Copula(Uncertain, Correlations);
        Initial = Math.Max(6, 5 * (Design.Count + Uncertain.Count));
        Budget = 30 * Math.Max(1, Constraints.Count);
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
    public int Initial { get; init => field = Require.Between(value, 2, Limits.Initial, "initial"); }

    /// <summary>
    /// Constraint evaluations after the initial design, or objective evaluations when there is no constraint:
    /// by default 30 for each constraint.
    /// </summary>
    public int Budget { get; init => field = Require.Between(value, 0, Limits.Budget, "budget"); }

    /// <summary>Turns a point that is uniform in the open unit cube into a draw of the uncertain inputs, in place.</summary>
    public void ToUncertain(Span<double> point)
    {
        if (point.Length != Uncertain.Count)
            throw new ArgumentException($"The point needs {Uncertain.Count} coordinates, not {point.Length}.", nameof(point));
        copula.Transform(point);
    }

    /// <summary>Whether an evaluation of that function after the initial design counts against <see cref="Budget"/>.</summary>
    internal bool Counts(string function) => Constraints.Count == 0 || function != ProblemFunction.ObjectiveName;
}
