using System.Runtime.CompilerServices;

namespace RobustBO.BenchProblems.Rotor;

/// <summary>What the rotor does at one operating point. Means are weighted by mass flow, and angles are in degrees.</summary>
/// <param name="Efficiency">Polytropic, total to total.</param>
/// <param name="PressureRatio">Total to total.</param>
/// <param name="Incidence">The root mean square of the inlet relative flow angle less the blade's own.</param>
/// <param name="OutletAngle">The mean outlet relative flow angle; the larger it is, the less work is done.</param>
/// <param name="Deceleration">The mean of W2/W1.</param>
/// <param name="Diffusion">The eighth-power mean of Lieblein's factor: a smooth stand-in for the worst element.</param>
/// <param name="TipMach">The relative Mach number on the tip's suction side, ahead of the shock.</param>
internal readonly record struct Performance(
    double Efficiency,
    double PressureRatio,
    double Incidence,
    double OutletAngle,
    double Deceleration,
    double Diffusion,
    double TipMach);

/// <summary>
/// A stack of blade elements: velocity triangles, Euler work, and losses summed over the span. It allocates nothing.
/// </summary>
internal readonly struct Blade
{
    /// <summary>
    /// Ours: the share of the outlet left open by wakes and wall layers, calibrated on the design pressure ratio.
    /// </summary>
    private const double OpenArea = 0.9;
    private const double DesignEfficiency = 0.889;

    private readonly Sections sections;

    /// <param name="x">The design, as <see cref="Section"/> lays it out.</param>
    public Blade(ReadOnlySpan<double> x)
    {
        for (var element = 0; element < Annulus.Elements; element++)
        {
            sections[element] = new Section(x, element);
        }
    }

    public Performance Run(in Inflow inflow)
    {
        Span<InletTriangle> inlets = stackalloc InletTriangle[Annulus.Elements];
        var outletAngle = 0.0;
        for (var element = 0; element < Annulus.Elements; element++)
        {
            inlets[element] = Enter(inflow, element);
            outletAngle += Annulus.Share(element) * inlets[element].OutletAngle;
        }

        var axialSpeed = OutletAxialSpeed(inflow, outletAngle);
        ElementFlow flow = default;
        double momentum = 0, entropy = 0, incidence = 0, deceleration = 0, diffusion = 0;
        for (var element = 0; element < Annulus.Elements; element++)
        {
            flow = Cross(inflow, element, inlets[element], axialSpeed);
            var share = Annulus.Share(element);
            momentum += share * flow.AngularMomentum;
            entropy += share * flow.Entropy;
            incidence += share * Square(inlets[element].Incidence);
            deceleration += share * flow.Deceleration;
            diffusion += share * Square(Square(Square(flow.Diffusion)));
        }

        var tip = flow;
        entropy += Losses.TipLeakagePressure(sections[Annulus.Tip], inflow, tip.AngularMomentum) / inflow.TotalPressure;

        // Euler: cp·ΔT0 = Ω·Δ(r·Vθ). Then ln(p02/p01) = (cp/R)·ln(T02/T01) − Δs/R.
        var heating = inflow.AngularSpeed * momentum / (Inflow.SpecificHeat * inflow.TotalTemperature);
        var ideal = Inflow.HeatRatio * Math.Log(1 + heating);
        return new Performance(
            Efficiency: 1 - entropy / ideal,
            PressureRatio: Math.Exp(ideal - entropy),
            Incidence: Math.Sqrt(incidence),
            OutletAngle: outletAngle,
            Deceleration: deceleration,
            Diffusion: Math.Sqrt(Math.Sqrt(Math.Sqrt(diffusion))),
            TipMach: tip.PeakMach);
    }

    private InletTriangle Enter(in Inflow inflow, int element)
    {
        ref readonly var section = ref sections[element];
        var tangential = inflow.AngularSpeed * Annulus.InletRadius(element) - inflow.SwirlSpeed;
        var incidence = double.RadiansToDegrees(Math.Atan(tangential / inflow.AxialSpeed)) - section.InletAngle;

        // Ours: incidence, roughness and, towards the tip, the gap thicken the boundary layer and add to Carter's deviation.
        var deviation = 0.2 * (incidence - 4.5) + 0.3 * inflow.Roughness
            + 2 * (inflow.TipGap - 0.356) * Annulus.SpanFraction(element);
        return new InletTriangle(
            Math.Sqrt(Square(inflow.AxialSpeed) + Square(tangential)), incidence, section.OutletFlowAngle + deviation);
    }

    /// <summary>
    /// Continuity on the mean line, at the design efficiency. A fixed number of passes stays smooth and cannot choke.
    /// </summary>
    private static double OutletAxialSpeed(in Inflow inflow, double outletAngle)
    {
        var slope = Math.Tan(double.DegreesToRadians(outletAngle));
        var axial = 175.0;
        for (var pass = 0; pass < 3; pass++)
        {
            var swirl = inflow.AngularSpeed * Annulus.OutletRadius(Annulus.Mid) - axial * slope;
            var work = inflow.AngularSpeed * AngularMomentum(inflow, Annulus.Mid, swirl);
            var temperature = inflow.TotalTemperature + (work - (Square(axial) + Square(swirl)) / 2) / Inflow.SpecificHeat;
            var density = inflow.Density * Math.Pow(temperature / inflow.Temperature, Inflow.HeatRatio * DesignEfficiency - 1);
            axial = inflow.MassFlow / (OpenArea * Annulus.OutletArea * density);
        }

        return axial;
    }

    private ElementFlow Cross(in Inflow inflow, int element, in InletTriangle inlet, double axialSpeed)
    {
        ref readonly var section = ref sections[element];
        var slope = Math.Tan(double.DegreesToRadians(inlet.OutletAngle));
        var secant = Math.Sqrt(1 + Square(slope));
        var momentum = AngularMomentum(inflow, element, inflow.AngularSpeed * Annulus.OutletRadius(element) - axialSpeed * slope);

        // Lieblein: D = 1 − W2/W1 + ΔWθ/(2σW1), with ΔWθ = Δ(r·Vθ)/r because the radius changes.
        var deceleration = axialSpeed * secant / inlet.Speed;
        var diameter = Annulus.InletRadius(element) + Annulus.OutletRadius(element);
        var diffusion = 1 - deceleration + momentum / (diameter * section.Solidity * inlet.Speed);

        // To first order a coefficient ω raises the entropy by Δs/R = ω·(1 − p1/p01,rel).
        var mach = inlet.Speed / inflow.SoundSpeed;
        var heating = 1 + 0.2 * Square(mach);
        var dynamicShare = 1 - 1 / (heating * heating * heating * Math.Sqrt(heating));
        var friction = Losses.Profile(section, diffusion, secant, inflow.Roughness) + Losses.Incidence(section, inlet.Incidence);
        var peakMach = Losses.PeakMach(section, mach, inlet.Incidence);
        var entropy = friction * dynamicShare + Losses.ShockEntropy(section, mach, peakMach);
        return new ElementFlow(momentum, entropy, deceleration, diffusion, peakMach);
    }

    /// <summary>Δ(r·Vθ) through an element that leaves the flow with the given swirl.</summary>
    private static double AngularMomentum(in Inflow inflow, int element, double swirl) =>
        Annulus.OutletRadius(element) * swirl - Annulus.InletRadius(element) * inflow.SwirlSpeed;

    private static double Square(double value) => value * value;

    private readonly record struct InletTriangle(double Speed, double Incidence, double OutletAngle);

    private readonly record struct ElementFlow(
        double AngularMomentum, double Entropy, double Deceleration, double Diffusion, double PeakMach);

    [InlineArray(Annulus.Elements)]
    private struct Sections
    {
        private Section first;
    }
}
