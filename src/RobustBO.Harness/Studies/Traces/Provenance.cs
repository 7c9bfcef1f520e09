using System.Reflection;
using System.Runtime.InteropServices;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>What produced a study.</summary>
/// <param name="Algorithm">Identifies the optimiser's compiled code. Runs of different builds are never mixed.</param>
internal sealed record Provenance(string Version, string? Commit, string Algorithm, string Runtime, string Processor)
{
    private static readonly Type[] Shared = [typeof(Numerics.Sobol), typeof(Core.Settings), typeof(Problem)];

    public static Provenance Current { get; } = Describe();

    /// <summary>Identifies the compiled code of a method that does not use structure.</summary>
    public static string OpaqueBuild { get; } = BuildOf(Shared);

    private static Provenance Describe()
    {
        var version =
            typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var parts = version.Split('+');
        var runtime = $"{RuntimeInformation.FrameworkDescription} {RuntimeInformation.RuntimeIdentifier}";
        return new Provenance(parts[0], parts.ElementAtOrDefault(1), BuildOf([.. Shared, typeof(Auto.Settings)]), runtime, ProcessorName());
    }

    // A deterministic compiler makes a module's id a hash of its content, so commits that leave the code alone leave this alone.
    private static string BuildOf(Type[] parts) =>
        Hash.OfLines(parts.Select(part => part.Module.ModuleVersionId.ToString()).Order(StringComparer.Ordinal));

    private static string ProcessorName()
    {
        const string LinuxProcessors = "/proc/cpuinfo";
        var model = File.Exists(LinuxProcessors)
            ? File.ReadLines(LinuxProcessors)
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[1]
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        var name = model?.Trim() ?? RuntimeInformation.ProcessArchitecture.ToString();
        var bits = System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated ? 512 : 64 * System.Numerics.Vector<double>.Count;
        return $"{name}, {Numbers.Whole(bits)}-bit vectors";
    }
}
