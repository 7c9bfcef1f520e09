using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;

namespace RobustBO.Cli;

/// <summary>What every command needs. Commands never touch the console, so tests can run them in process.</summary>
internal static class CommandContext
{
    private const int MostJobs = 4096;

    /// <summary>Where results go.</summary>
    public static TextWriter Output(this ParseResult parse) => parse.InvocationConfiguration.Output;

    /// <summary>Writes a line to standard error.</summary>
    public static void Notify(this ParseResult parse, string message) =>
        parse.InvocationConfiguration.Error.WriteLine(Names.Printable(message));

    public static void Warn(this ParseResult parse, string message) => parse.Notify($"warning: {message}");

    /// <summary>Whether standard error is a terminal that understands escape codes.</summary>
    public static bool IsInteractive(this ParseResult parse) => parse.InvocationConfiguration.Error == Console.Error
        && !Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static ProblemRegistry Registry(this ParseResult parse) => ProblemRegistry.Nearest(parse.Warn);

    public static ProblemDefinition Problem(this ParseResult parse, Argument<string> problem) =>
        parse.Registry().Resolve(parse.GetRequiredValue(problem), $"robustbo problem {parse.CommandResult.Command.Name}");

    /// <summary>The value of a flag that must lie in a range, or null if it was not given.</summary>
    public static int? InRange(this ParseResult parse, Option<int?> option, int min, int max) =>
        parse.GetValue(option) is { } value
            ? new TomlValue(option.Name.TrimStart('-'), option.Name, (long)value).AsInteger(min, max)
            : null;

    /// <summary>
    /// The value of a flag that takes a number with a decimal point in every locale, or null if it was not given.
    /// </summary>
    public static double? Number(this ParseResult parse, Option<string> option) => parse.GetValue(option) is not { } text ? null
        : Numbers.TryParse(text, out var number) ? number
        : throw new InputException(
            option.Name, $"{Names.Quote(text)} is not a number", "Write it with a decimal point, as in 0.25.");

    public static StopRules Rules(this ParseResult parse, Option<string> tolerance, Option<string> cost)
    {
        TomlValue? Of(Option<string> option) =>
            parse.Number(option) is { } number ? new(option.Name.TrimStart('-'), option.Name, number) : null;
        return StopRules.Read(Of(tolerance), Of(cost));
    }

    /// <summary>The items of a flag, or null. Spaces separate too, so that a cell of an exported table can be pasted.</summary>
    public static TomlValue? ListOf(this ParseResult parse, Option<string> option) =>
        parse.GetValue(option) is { } text ? new TomlValue(option.Name.TrimStart('-'), option.Name, text) : null;

    public static int Jobs(this ParseResult parse, Option<int?> jobs, int? ifAbsent = null) =>
        parse.InRange(jobs, 1, MostJobs) ?? ifAbsent ?? Environment.ProcessorCount;

    /// <summary>Sets a blocking action that Ctrl-C cancels.</summary>
    public static Command Does(this Command command, Func<ParseResult, CancellationToken, int> action)
    {
        command.SetAction((parse, cancellation) => Task.Run(() => action(parse, cancellation), CancellationToken.None));
        return command;
    }
}
