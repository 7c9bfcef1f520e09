using System.ComponentModel;
using System.Globalization;
using System.Text.RegularExpressions;
using CliWrap;
using CliWrap.Buffered;

namespace RobustBO.Harness.Execution.Slurm;

/// <summary>Slurm's own commands, started with no shell. It needs no accounting database.</summary>
internal sealed partial class SlurmClient(CancellationToken cancellation)
{
    private const string Place = "--on slurm";

    // Paths and names arrive as arguments, so the shell never interprets them.
    private const string Script = "#!/bin/sh\ncd \"$1\" && shift && exec \"$@\"\n";

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|max_array_tasks=)(\d{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimit { get; }

    /// <summary>The most tasks that one array may have.</summary>
    public int MaxArraySize() => ParseArrayLimit(Run("scontrol", ["show", "config"]));

    public static int ParseArrayLimit(string configuration)
    {
        var limits = ArrayLimit.Matches(configuration)
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));
        return limits.DefaultIfEmpty(0).Min() is > 0 and var limit
            ? limit
            : throw new InputException(Place, "this cluster does not allow job arrays", "Run with --on local inside one job.");
    }

    /// <summary>A log for each task. In a pattern % starts a symbol, and any backslash turns all symbols off.</summary>
    public static string LogPattern(string folder) => folder.Contains('\\', StringComparison.Ordinal)
        ? folder.Replace(@"\", @"\\", StringComparison.Ordinal) + "/tasks.log"
        : folder.Replace("%", "%%", StringComparison.Ordinal) + "/%A_%a.log";

    /// <summary>Submits a job that runs a command in a folder, and returns the job's id.</summary>
    public string Submit(IEnumerable<string> options, string folder, IEnumerable<string> command) =>
        Run("sbatch", ["--parsable", .. options, "/dev/stdin", folder, .. command], Script).Trim().Split('\n')[^1].Split(';')[0];

    /// <summary>The state of each of this user's tasks of that name that is waiting, running or ending.</summary>
    public IReadOnlyList<string> States(string jobName) =>
        Run("squeue", ["--noheader", "--all", "--array", "--me", $"--name={jobName}", "--format=%T"])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public void Cancel(string jobName) => Run("scancel", [$"--user={Environment.UserName}", $"--name={jobName}"]);

    private string Run(string program, IEnumerable<string> arguments, string input = "")
    {
        // Users set these to filter their own listings, where they could hide our tasks.
        var filters = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal))
            .ToDictionary(name => name, string? (_) => null);
        var command = CliWrap.Cli.Wrap(program)
            .WithArguments(arguments)
            .WithEnvironmentVariables(filters)
            .WithStandardInputPipe(PipeSource.FromString(input))
            .WithValidation(CommandResultValidation.None);
        try
        {
            var result = command.ExecuteBufferedAsync(cancellation).GetAwaiter().GetResult();
            var complaint = result.StandardError.Trim().ReplaceLineEndings("; ");
            return result.IsSuccess
                ? result.StandardOutput
                : throw new InputException(
                    Place, $"{program} failed ({complaint})", "Check the Slurm flags, and that the cluster is up.");
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                Place, $"{program} cannot be started", "Run this on a node that has Slurm's commands.", error);
        }
    }
}
