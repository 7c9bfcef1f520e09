namespace RobustBO.BenchProblems.Rotor;

/// <summary>
/// The blade at one radius: everything there that depends on the design alone. Angles are in degrees from the axis.
/// </summary>
internal readonly struct Section
{
    /// <summary>Ours: the lean of the passage shock behind an unswept blade, calibrated on the design efficiency.</summary>
    private const double ShockLean = 24;

    private static ReadOnlySpan<double> CamberFromHubToTip => [38, 25, 19, 16];

    /// <param name="x">Chord (mm), thickness (mm), its position, stagger and sweep: four values each, from hub to tip.</param>
    /// <param name="element">Which blade element, from 0 to <see cref="Annulus.Tip"/>.</param>
    public Section(ReadOnlySpan<double> x, int element)
    {
        var span = Annulus.SpanFraction(element);
        var camber = Spline(CamberFromHubToTip, span);
        var position = Spline(x[8..], span);
        var sweep = Spline(x[16..], span);
        Chord = Spline(x, span) / 1000;
        RelativeThickness = Spline(x[4..], span) / 1000 / Chord;
        Stagger = Spline(x[12..], span);
        Solidity = Annulus.Blades * Chord / (Math.PI * (Annulus.InletRadius(element) + Annulus.OutletRadius(element)));

        // Camber peaks where thickness does, which divides the turning between the front and the rear.
        var frontCamber = camber * (1 - position);
        InletAngle = Stagger + frontCamber;

        // Carter: deviation = (0.23·(2a/c)² + β2/500)·camber/√σ, solved for β2 = metal angle + deviation.
        var loading = camber / Math.Sqrt(Solidity);
        OutletFlowAngle = (Stagger - camber * position + 0.23 * 4 * position * position * loading) / (1 - loading / 500);

        // Ours: the flow expands round half the wedge and a quarter of the front camber before it meets the shock.
        TurningBeforeShock = double.RadiansToDegrees(RelativeThickness / (2 * position)) + frontCamber / 4;
        ShockObliquity = Math.Cos(double.DegreesToRadians(sweep + ShockLean));

        // Ours: thickness, a peak away from 60% of the chord, sweep's cross-flow and a low Reynolds number all add friction.
        var crossFlow = Math.Tan(double.DegreesToRadians(sweep));
        var shape = 1 + RelativeThickness + 8 * (position - 0.6) * (position - 0.6);
        FormFactor = 0.8 * shape * (1 + 1.5 * crossFlow * crossFlow) * Math.Pow(Chord / 0.0562, -0.2);
    }

    /// <summary>In metres.</summary>
    public double Chord { get; }

    public double RelativeThickness { get; }

    public double Stagger { get; }

    public double Solidity { get; }

    /// <summary>The metal angle at the leading edge.</summary>
    public double InletAngle { get; }

    /// <summary>The relative flow angle behind a smooth blade at the design incidence.</summary>
    public double OutletFlowAngle { get; }

    public double TurningBeforeShock { get; }

    /// <summary>The share of the Mach number that is normal to the shock.</summary>
    public double ShockObliquity { get; }

    /// <summary>What multiplies Lieblein's profile loss.</summary>
    public double FormFactor { get; }

    /// <summary>The cubic through four control points at 0, 1/3, 2/3 and 1 of the span.</summary>
    private static double Spline(ReadOnlySpan<double> points, double span)
    {
        var s = 3 * span;
        return ((s - 2) * (s - 3) * (3 * s * points[1] - (s - 1) * points[0])
            + s * (s - 1) * ((s - 2) * points[3] - 3 * (s - 3) * points[2])) / 6;
    }
}
