namespace RobustBO;

/// <summary>An input that the designer chooses, between two bounds.</summary>
public sealed class DesignVariable
{
    /// <summary>The bounds must be finite, with min below max.</summary>
    public DesignVariable(string name, double min, double max)
    {
        Require.Range(min, max);
        (Name, Min, Max) = (Require.Name(name), min, max);
    }

    /// <summary>Unique among the problem's inputs.</summary>
    public string Name { get; }

    /// <summary>The lower bound.</summary>
    public double Min { get; }

    /// <summary>The upper bound.</summary>
    public double Max { get; }
}

/// <summary>An input that is random in use, but can be set freely in the simulator.</summary>
public sealed class UncertainVariable(string name, Distribution distribution)
{
    /// <summary>Unique among the problem's inputs.</summary>
    public string Name { get; } = Require.Name(name);

    /// <summary>Its marginal law.</summary>
    public Distribution Distribution { get; } = distribution ?? throw new ArgumentNullException(nameof(distribution));
}

/// <summary>A link between two uncertain inputs (in their Gaussian copula), or between two constraints' models.</summary>
/// <param name="First">One name.</param>
/// <param name="Second">The other.</param>
/// <param name="Rho">The correlation of the underlying normals, strictly between −1 and 1.</param>
public sealed record Correlation(string First, string Second, double Rho);
