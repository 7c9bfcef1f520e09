using System.Collections.Concurrent;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Protocol;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>A <c>[variant.NAME]</c> with a <c>command</c>: an outside program that speaks the line protocol.</summary>
internal sealed class CommandVariant
{
    /// <summary>In seconds. It leaves a slow method time to fit its models, and still ends a hang.</summary>
    private const double DefaultTimeout = 600;

    private readonly TomlValue entry;
    private readonly string studyFile;
    private readonly Invocation invocation;
    private readonly Launch launch;
    private readonly Action<string>? warn;
    private readonly ConcurrentDictionary<string, bool> said = [];

    /// <param name="studyFile">The file that holds the entry. The command starts in its folder.</param>
    public CommandVariant(TomlValue entry, string studyFile, Action<string>? warn = null)
    {
        var table = entry.AsTable().Allow("command", "files", "environment", "timeout", "settings", "sweep");
        var folder = Path.GetDirectoryName(Path.GetFullPath(studyFile))!;
        (this.entry, this.studyFile, this.warn) = (entry, studyFile, warn);
        invocation = new Invocation(entry.KeyAsName(), [], table, folder, [], fillsCommand: false);
        launch = invocation.Prepare([], own: null);
        Declared = table.Find("settings")?.AsTable();
    }

    /// <summary>Its settings with their defaults; null if the file does not say which it has.</summary>
    public TomlTable? Declared { get; }

    /// <summary>The variant as its study file defines it today, so that its settings show any change.</summary>
    public static Algorithm Restore(VariantRecord record, string studyFile)
    {
        var name = record.Sweep?.Of ?? record.Name;
        var entries = TomlFile.Parse(TextFile.Read(studyFile, InputLimits.TomlFileBytes), studyFile).Section("variant");
        var entry = entries.FirstOrDefault(entry => entry.Key == name)
            ?? throw new InputException(studyFile, $"the variant {Names.Quote(name)} is no longer here", "Put it back.");
        var assigned = record.Assigned?.Select(setting => new TomlValue(setting.Key, entry.Place, setting.Value));
        return new CommandVariant(entry, studyFile).ToAlgorithm(record.Name, [.. assigned ?? []]);
    }

    public bool Declares(string key) => Declared?.Entries.Any(setting => setting.Key == key) == true;

    /// <param name="assigned">Settings from a sweep or from <c>--set</c>. The last of each key counts.</param>
    public Algorithm ToAlgorithm(string name, IReadOnlyList<TomlValue> assigned)
    {
        var own = new OutsideSettings(Declared?.Entries ?? [], assigned);
        var (files, code) = Identify();
        OutsideOptimizer Start(Problem problem, int seed)
        {
            if (!Identify().Code.SequenceEqual(code))
            {
                throw entry.Error(
                    $"a file of {Names.Quote(name)} has changed while the study ran",
                    "Undo the edit to go on, or add --renew to make its runs again.");
            }

            var start = launch.ToStartInfo() ?? throw invocation.NoProgram(Launch.NotFound);
            return new(() => new OutsideProgram(start, TimeSpan.FromSeconds(launch.Timeout ?? DefaultTimeout)), problem, seed)
            {
                Briefing = new() { ["settings"] = own.ToJson(), ["files"] = Messages.List(files, path => path) },
                Warn = WarnOnce,
            };
        }

        return new Algorithm(name, code.Concat(own.Stored).ToDictionary(), (problem, seed, _) => Start(problem, seed))
        {
            StudyFile = Path.GetRelativePath(".", studyFile).Replace(Path.DirectorySeparatorChar, '/'),
            Assigned = assigned.Count == 0
                ? null
                : assigned.GroupBy(setting => setting.Key).ToDictionary(same => same.Key, same => same.Last().AsSetting()),
        };
    }

    private void WarnOnce(string message)
    {
        if (said.TryAdd(message, true))
            warn?.Invoke($"{entry.Key}: {message}");
    }

    // The files that its runs depend on, and the settings that stand for them.
    private (string[] Files, KeyValuePair<string, string>[] Code) Identify()
    {
        string[] named = [.. invocation.Files.Select(Path.GetFullPath)];
        var searchPath = launch.Environment.GetValueOrDefault("PYTHONPATH") ?? Environment.GetEnvironmentVariable("PYTHONPATH");
        var imports = new PythonImports(
            [launch.Start, .. searchPath?.Split(Path.PathSeparator).Select(folder => Path.Combine(launch.Start, folder)) ?? []]);
        var rooted = launch.Command.Skip(1).Where(word => Path.IsPathRooted(word) && File.Exists(word));
        foreach (var script in named.Concat(rooted).Where(PythonImports.IsScript))
            imports.AddScript(script);
        foreach (var (_, module) in launch.Command.Zip(launch.Command.Skip(1)).Where(words => words.First == "-m"))
            imports.AddCode($"import {module}.__main__", launch.Start);

        return (
            [.. named.Union(imports.Files)],
            [
                new("program", string.Join(", ", invocation.Settings)),
                new("files", Hash.OfLines(named.Select(path => Hash.Of(File.ReadAllBytes(path))))),
                .. imports.Hashes(counted: named).Select(found => KeyValuePair.Create($"module {found.Module}", found.Hash)),
            ]);
    }
}
