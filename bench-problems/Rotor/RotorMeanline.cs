namespace RobustBO.BenchProblems.Rotor;

/// <summary>The model behind rotor-meanline.toml, which holds the bounds, the laws and the limits.</summary>
internal static class RotorMeanline
{
    private static readonly string[] Splines = ["chord", "thickness", "position", "stagger", "sweep"];

    public static CodeModel Model { get; } = new(
        "rotor-meanline",
        Design: [.. Splines.SelectMany(spline => Enumerable.Range(1, 4).Select(point => $"{spline}{point}"))],
        Uncertain: ["tip_gap", "roughness", "pressure", "temperature", "swirl", "mass_flow", "rpm"],
        Outputs: ["efficiency", "pressure_ratio", "incidence", "beta2", "w2_over_w1", "lieblein", "peak_mach"],
        Probe:
        [
            60, 58, 54, 50, 4.6, 3.5, 2.6, 1.9, 0.57, 0.62, 0.66, 0.7, 38.5, 48, 53.5, 60, 3, 7, 11, 15,
            0.38, 1.7, 101400, 289, 0.3, 20.2, 17200,
        ],
        Run);

    private static void Run(ReadOnlySpan<double> x, ReadOnlySpan<double> samples, int count, Span<double> outputs)
    {
        var blade = new Blade(x);
        for (var sample = 0; sample < count; sample++)
        {
            var row = outputs[(sample * Model.Outputs.Length)..];
            var inflow = new Inflow(samples[(sample * Model.Uncertain.Length)..]);
            (row[0], row[1], row[2], row[3], row[4], row[5], row[6]) = blade.Run(inflow);
        }
    }
}
