namespace RobustBO.BenchProblems.Rotor;

/// <summary>What no design changes: NASA Rotor 37's flow path and blade count. Lengths are in metres.</summary>
internal static class Annulus
{
    public const int Blades = 36;

    /// <summary>Blade elements, evenly spaced from the hub (0) to the tip.</summary>
    public const int Elements = 7;
    public const int Mid = Elements / 2;
    public const int Tip = Elements - 1;

    private const double InletHub = 0.1779;
    private const double InletTip = 0.2520;
    private const double OutletHub = 0.1873;
    private const double OutletTip = 0.2443;

    public const double InletArea = Math.PI * (InletTip * InletTip - InletHub * InletHub);
    public const double OutletArea = Math.PI * (OutletTip * OutletTip - OutletHub * OutletHub);

    private static ReadOnlySpan<double> Simpson => [1 / 18.0, 4 / 18.0, 2 / 18.0, 4 / 18.0, 2 / 18.0, 4 / 18.0, 1 / 18.0];

    public static double SpanFraction(int element) => element * (1.0 / Tip);

    public static double InletRadius(int element) => InletHub + SpanFraction(element) * (InletTip - InletHub);

    public static double OutletRadius(int element) => OutletHub + SpanFraction(element) * (OutletTip - OutletHub);

    /// <summary>The element's share of the mass flow, by Simpson's rule over a uniform inflow. The shares sum to 1.</summary>
    public static double Share(int element) => Simpson[element] * InletRadius(element) * (2 / (InletHub + InletTip));
}
