namespace RobustBO;

/// <summary>A part of <see cref="Variant.Auto"/> that an ablation can switch off.</summary>
public enum AutoPart
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>The classifier of failed calls.</summary>
    Crashes,

    /// <summary>The models of clipped and of pass-or-fail outputs.</summary>
    Plateaus,

    /// <summary>The two regimes of an output that jumps.</summary>
    Jumps,

    /// <summary>Scatter in an output.</summary>
    Scatter,

    /// <summary>Leaving out a value that its neighbours contradict.</summary>
    Screening,

    /// <summary>Calls at designs between the cautious and the central optimum.</summary>
    Compromises,

    /// <summary>Calls that narrow the incumbent's margin.</summary>
    Narrowing,

    /// <summary>Calls at the likeliest design while none is surely feasible.</summary>
    Securing,

    /// <summary>Less caution in a trial where more is very dear.</summary>
    Pricing,

    /// <summary>Searching near the best design in a wide box of many inputs.</summary>
    TrustRegion,
}
