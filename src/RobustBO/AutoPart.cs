namespace RobustBO;

/// <summary>A part of <see cref="Variant.Auto"/> that an ablation can switch off.</summary>
public enum AutoPart
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>The classifier of crashes.</summary>
    Crashes,

    /// <summary>The models of clipped and of pass-or-fail outputs.</summary>
    Plateaus,

    /// <summary>The two regimes of an output that jumps.</summary>
    Jumps,

    /// <summary>Scatter in an output.</summary>
    Scatter,

    /// <summary>Leaving out a value that its neighbours contradict.</summary>
    Screening,

    /// <summary>No longer a part; it is accepted with a warning.</summary>
    Compromises,

    /// <summary>No longer a part; it is accepted with a warning.</summary>
    Narrowing,

    /// <summary>No longer a part; it is accepted with a warning.</summary>
    Securing,

    /// <summary>No longer a part; it is accepted with a warning.</summary>
    Pricing,

    /// <summary>Searching near the best design in a wide box of many inputs.</summary>
    TrustRegion,

    /// <summary>Beginning a verification shortly before the search has converged.</summary>
    Early,

    /// <summary>Verifying the incumbent when the budget is about to run out.</summary>
    LastChance,
}
