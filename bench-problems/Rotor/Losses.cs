namespace RobustBO.BenchProblems.Rotor;

/// <summary>
/// Loss correlations. A coefficient ω is a loss of total pressure over the inlet's relative dynamic pressure.
/// The published ones are taken from public code, not checked against the original reports.
/// </summary>
internal static class Losses
{
    /// <summary>Lieblein: ω = 0.0035·(1 + 3.5D + 37D⁴)·2σ/cos β2. The factors for form and roughness (µm) are ours.</summary>
    public static double Profile(in Section section, double diffusion, double outletSecant, double roughness)
    {
        var squared = diffusion * diffusion;
        var lieblein = 0.0035 * (1 + 3.5 * diffusion + 37 * squared * squared) * 2 * section.Solidity * outletSecant;
        return lieblein * section.FormFactor * Math.Sqrt(Math.Sqrt(1 + roughness / (100 * section.Chord)));
    }

    /// <summary>Ours: ω is least at 3° of incidence, and a thin section tolerates less of a departure from that.</summary>
    public static double Incidence(in Section section, double incidence) =>
        1e-4 * ((incidence - 3) * (incidence - 3) + 4) / section.RelativeThickness;

    /// <summary>
    /// Ours: a linearised expansion, of 0.015 a degree, gives the Mach number on the suction side ahead of the shock.
    /// </summary>
    public static double PeakMach(in Section section, double mach, double incidence) =>
        mach + 0.015 * (incidence + section.TurningBeforeShock);

    /// <summary>
    /// The entropy rise Δs/R = −ln r, where r is the total-pressure ratio of a normal shock at √(M1·M_suction).
    /// </summary>
    public static double ShockEntropy(in Section section, double mach, double peakMach)
    {
        // A rounded max(0, excess), so that the loss fades smoothly where the normal component turns subsonic.
        var excess = Math.Sqrt(mach * peakMach) * section.ShockObliquity - 1;
        var normal = 1 + (excess + Math.Sqrt(excess * excess + 0.0025)) / 2;

        // r = (ρ2/ρ1)^3.5·(p2/p1)^−2.5
        var density = 6 * normal * normal / (normal * normal + 5);
        var temperature = (7 * normal * normal - 1) / (6 * density);
        return Math.Log(temperature * temperature * Math.Sqrt(temperature) / density);
    }

    /// <summary>Δp0 = Δp·ṁ_leak/ṁ, with ṁ_leak = 0.816·√(2ρΔp)·blades·gap·chord·cos(stagger) and Δp across the blade.</summary>
    /// <param name="tip">The tip section.</param>
    /// <param name="inflow">The inflow.</param>
    /// <param name="angularMomentum">Δ(r·Vθ) at the tip.</param>
    public static double TipLeakagePressure(in Section tip, in Inflow inflow, double angularMomentum)
    {
        var axialChords = Annulus.Blades * tip.Chord * Math.Cos(double.DegreesToRadians(tip.Stagger));
        var across = 2 * Math.PI * inflow.Density * inflow.AxialSpeed * angularMomentum / axialChords;
        var leak = 0.816 * Math.Sqrt(2 * inflow.Density * across) * axialChords * inflow.TipGap / 1000;
        return across * leak / inflow.MassFlow;
    }
}
