using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Protocol;

namespace RobustBO.Harness.Studies;

/// <summary>A <c>[variant.NAME]</c> with a <c>command</c>: an outside program that speaks the line protocol.</summary>
internal static class CommandVariant
{
    /// <summary>In seconds. It leaves a slow method time to fit its models, and still ends a hang.</summary>
    private const double DefaultTimeout = 600;

    /// <param name="studyFile">The file that holds the entry. The command starts in its folder.</param>
    public static Algorithm Read(TomlValue entry, string studyFile)
    {
        var table = entry.AsTable().Allow("command", "files", "environment", "timeout");
        var folder = Path.GetDirectoryName(Path.GetFullPath(studyFile))!;
        var invocation = new Invocation(entry.KeyAsName(), [], table, folder, [], fillsCommand: false);
        var launch = invocation.Prepare([], own: null);
        var timeout = TimeSpan.FromSeconds(launch.Timeout ?? DefaultTimeout);
        var settings = new Dictionary<string, string>
        {
            ["program"] = string.Join(", ", invocation.Settings),
            ["files"] = Hash.OfLines(invocation.Files.Select(path => Hash.Of(File.ReadAllBytes(path)))),
        };
        return new Algorithm(entry.Key, settings, (problem, seed, _) => new ProcessOptimizer(
            launch.ToStartInfo() ?? throw invocation.NoProgram(Launch.NotFound), timeout, problem, seed))
        {
            StudyFile = Path.GetRelativePath(".", studyFile).Replace(Path.DirectorySeparatorChar, '/'),
        };
    }

    /// <summary>The variant as its study file defines it today, so that its settings show any change.</summary>
    public static Algorithm Restore(string name, string studyFile)
    {
        var entries = TomlFile.Parse(TextFile.Read(studyFile, InputLimits.TomlFileBytes), studyFile).Section("variant");
        return Read(
            entries.FirstOrDefault(entry => entry.Key == name)
                ?? throw new InputException(studyFile, $"the variant {Names.Quote(name)} is no longer here", "Put it back."),
            studyFile);
    }
}
