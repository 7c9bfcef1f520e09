namespace RobustBO.Harness.Studies.Traces;

/// <summary>Names one run of a study.</summary>
internal readonly record struct RunKey(string Problem, string Variant, int Seed)
{
    public override string ToString() => $"{Problem} {Variant} seed {Numbers.Whole(Seed)}";
}

/// <summary>The values of the <c>status</c> columns.</summary>
internal static class Status
{
    public const string Ok = "ok";
    public const string Failed = "failed";
}
