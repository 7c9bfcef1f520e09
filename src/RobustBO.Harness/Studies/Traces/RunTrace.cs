namespace RobustBO.Harness.Studies.Traces;

/// <summary>One run's rows of the three tables.</summary>
internal sealed record RunTrace(RunRow Run, IReadOnlyList<EvaluationRow> Evaluations, IReadOnlyList<ProgressRow> Progress)
{
    public RunKey Key => new(Run.Problem, Run.Variant, Run.Seed);

    /// <summary>The trace with its digest filled in.</summary>
    public RunTrace Sealed() =>
        this with { Run = Run with { Digest = Hash.OfLines([Digest.Of([Run]), Digest.Of(Evaluations), Digest.Of(Progress)]) } };
}
