using System.Reflection;
using System.Runtime.InteropServices;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>What produced a study.</summary>
/// <param name="Commit">The source that was built, as the harness's project file finds it; or else a hash of the build.</param>
/// <param name="Algorithm">Identifies the optimiser's compiled code. Runs of different builds are never mixed.</param>
internal sealed record Provenance(string Version, string? Commit, string Algorithm, string Runtime, string Processor)
{
    public static Provenance Current { get; } = Describe();

    /// <summary>Identifies the compiled code of a method that does not use structure.</summary>
    public static string OpaqueBuild => field ??= Hash.OfLines(
        [CompiledCode.Of(typeof(Numerics.Sobol), typeof(Paper.Settings)), CompiledCode.OfOwn(typeof(Problem))]);

    /// <summary>Lists whatever differs, so that runs from two platforms cannot pass for exact on either.</summary>
    public static Provenance Together(IReadOnlyList<Provenance> parts)
    {
        string All(Func<Provenance, string?> item) =>
            string.Join("; ", parts.SelectMany(part => item(part)?.Split("; ") ?? []).Distinct());
        return new(
            All(one => one.Version), All(one => one.Commit), All(one => one.Algorithm), All(one => one.Runtime),
            All(one => one.Processor));
    }

    /// <summary>A commit alone names a build only if nothing had been edited. Any other gets the hash of its code.</summary>
    public static string NameOfBuild(string? revision, string code) =>
        revision is { Length: 40 or 64 } && revision.All(char.IsAsciiHexDigit) ? revision
        : revision is null ? $"build-{code}"
        : $"{revision}+build-{code}";

    private static Provenance Describe()
    {
        var version =
            typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var parts = version.Split('+', 2);
        var runtime = $"{RuntimeInformation.FrameworkDescription} {RuntimeInformation.RuntimeIdentifier}";
        var algorithm = CompiledCode.Of(typeof(Numerics.Sobol), typeof(Paper.Settings), typeof(Auto.Settings), typeof(Problem));
        var commit = NameOfBuild(parts.ElementAtOrDefault(1), Hash.OfLines([algorithm, CompiledCode.Of(typeof(Provenance))]));
        return new Provenance(parts[0], commit, algorithm, runtime, ProcessorName());
    }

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
