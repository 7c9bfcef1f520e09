namespace RobustBO;

/// <summary>The sizes past which a problem or variant is refused at once.</summary>
internal static class Limits
{
    public const int DesignVariables = 500;
    public const int UncertainVariables = 500;
    public const int Constraints = 200;
    public const int Initial = 10_000;
    public const int Budget = 100_000;
    public const int Samples = 1_000_000;
    public const int FewestAssessmentCalls = 100;
    public const int Rows = 10_000;
    public const int Levels = 100_000;
    public const int Elements = 10_000;

    /// <summary>A sum of costs may exceed its cap by this factor, so that three calls of 0.1 fit in 0.3.</summary>
    public const double CostSlack = 1 + 1e-12;

    /// <summary>For format 1 and the published variants, whose samples grow as 1/α.</summary>
    public const double SmallestAlpha = 1e-4;

    /// <summary>Just below Φ(−5.2).</summary>
    public const double RarestAlpha = 9.9e-8;
}
