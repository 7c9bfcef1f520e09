namespace RobustBO.BenchProblems.Rotor;

/// <summary>One draw of the uncertain inputs, with the uniform inflow that follows from it. SI units unless stated.</summary>
internal readonly struct Inflow
{
    public const double GasConstant = 287.05;

    /// <summary>cp/R = γ/(γ − 1) for air, where γ = 1.4.</summary>
    public const double HeatRatio = 3.5;
    public const double SpecificHeat = HeatRatio * GasConstant;

    /// <param name="u">Tip gap (mm), roughness (µm), total pressure and temperature, swirl (degrees), mass flow, rpm.</param>
    public Inflow(ReadOnlySpan<double> u)
    {
        (TipGap, Roughness, TotalPressure, TotalTemperature, MassFlow) = (u[0], u[1], u[2], u[3], u[5]);
        AngularSpeed = u[6] * Math.PI / 30;

        var (sin, cos) = Math.SinCos(double.DegreesToRadians(u[4]));
        var mach = SubsonicMach(
            MassFlow * Math.Sqrt(GasConstant * TotalTemperature / 1.4) / (TotalPressure * Annulus.InletArea * cos));
        Temperature = TotalTemperature / (1 + 0.2 * mach * mach);
        SoundSpeed = Math.Sqrt(1.4 * GasConstant * Temperature);
        AxialSpeed = mach * SoundSpeed * cos;
        SwirlSpeed = mach * SoundSpeed * sin;
        Density = MassFlow / (Annulus.InletArea * AxialSpeed);
    }

    /// <summary>In millimetres.</summary>
    public double TipGap { get; }

    /// <summary>In micrometres.</summary>
    public double Roughness { get; }

    public double TotalPressure { get; }

    public double TotalTemperature { get; }

    public double MassFlow { get; }

    public double AngularSpeed { get; }

    public double Temperature { get; }

    public double SoundSpeed { get; }

    public double AxialSpeed { get; }

    public double SwirlSpeed { get; }

    public double Density { get; }

    /// <summary>Solves M·(1 + M²/5)⁻³ = flux. A fixed number of Newton steps keeps the result smooth in the inputs.</summary>
    private static double SubsonicMach(double flux)
    {
        var mach = 0.6;
        for (var step = 0; step < 3; step++)
        {
            var heating = 1 + 0.2 * mach * mach;
            mach -= heating * (mach - flux * heating * heating * heating) / (1 - mach * mach);
        }

        return mach;
    }
}
