using RobustBO.Harness.Analysis.Baselines;

namespace RobustBO.Harness.Baselines;

/// <summary>The ways to write a <see cref="GateResult"/>.</summary>
public enum GateFormat
{
    /// <summary>For a terminal or a test's message.</summary>
    Table,

    /// <summary>For a pull request.</summary>
    Markdown,

    /// <summary>For programs.</summary>
    Json,

    /// <summary>JUnit XML, for CI servers.</summary>
    JUnit,
}

/// <summary>A verdict for each problem and variant of a baseline.</summary>
public sealed class GateResult
{
    internal GateResult(IReadOnlyList<Comparison> comparisons, GateOptions options) =>
        (Comparisons, Options) = (comparisons, options);

    /// <summary>In the baseline's order.</summary>
    public IReadOnlyList<Comparison> Comparisons { get; }

    /// <summary>Every verdict is identical, equivalent or improved. When the gate cannot tell, this is false.</summary>
    public bool Passed => Comparisons.All(comparison => Passes(comparison.Verdict));

    /// <summary>Some verdict is regressed or diverged. When the gate cannot tell, this is false too.</summary>
    public bool Regressed => Comparisons.Any(comparison => Fails(comparison.Verdict));

    internal GateOptions Options { get; }

    /// <summary>The verdicts with their evidence.</summary>
    public string ToString(GateFormat format) => GateWriter.Write(this, format);

    /// <summary>The verdicts with their evidence, as a table.</summary>
    public override string ToString() => ToString(GateFormat.Table);

    internal static bool Passes(Verdict verdict) => verdict is Verdict.Identical or Verdict.Equivalent or Verdict.Improved;

    internal static bool Fails(Verdict verdict) => verdict is Verdict.Regressed or Verdict.Diverged;
}
