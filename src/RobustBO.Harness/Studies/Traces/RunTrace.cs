namespace RobustBO.Harness.Studies.Traces;

/// <summary>One run's rows of the four tables.</summary>
/// <param name="IsFirstFormat">
/// Whether its problem is of format 1. The digest then covers only what format 1 stored, so that old baselines still match.
/// </param>
internal sealed record RunTrace(
    RunRow Run,
    IReadOnlyList<EvaluationRow> Evaluations,
    IReadOnlyList<ProgressRow> Progress,
    IReadOnlyList<CallRow> Calls,
    bool IsFirstFormat)
{
    public RunKey Key => new(Run.Problem, Run.Variant, Run.Seed);

    /// <summary>The trace with its digest filled in.</summary>
    public RunTrace Sealed()
    {
        string[] parts = [DigestOf([Run]), DigestOf(Evaluations), DigestOf(Progress)];
        return this with { Run = Run with { Digest = Hash.OfLines(IsFirstFormat ? parts : [.. parts, DigestOf(Calls)]) } };
    }

    public string DigestOf<TRow>(IEnumerable<TRow> rows) => Digest.Of(rows, originalOnly: IsFirstFormat);
}
