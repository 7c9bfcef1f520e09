using System.CommandLine.Completions;
using System.CommandLine.Parsing;

namespace RobustBO.Cli;

/// <summary>Reports a faulty command line as one message, with the nearest name for a misspelt flag or command.</summary>
internal static class Usage
{
    public static void Check(ParseResult parse)
    {
        if (parse.Action is { ClearsParseErrors: true })
            return;

        var command = parse.CommandResult.Command;
        var place = Path(parse.CommandResult);
        if (command.Subcommands.Count > 0 && parse.UnmatchedTokens is [var word, ..] && !IsFlag(word))
            throw InputException.Unknown(
                place, "command", word, command.Subcommands.Where(known => !known.Hidden).Select(known => known.Name));

        // The parser would take an unknown flag for a file's name.
        var positional = parse.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            ? []
            : parse.CommandResult.Children.OfType<ArgumentResult>()
                .SelectMany(argument => argument.Tokens)
                .Select(token => token.Value);
        if (positional.Concat(parse.UnmatchedTokens).FirstOrDefault(IsFlag) is { } flag)
            throw InputException.Unknown(
                place, "flag", flag.Split('=')[0], [.. command.Options.Select(option => option.Name), "--help"]);

        if (parse.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(IsBlank) is { } blank)
            throw new InputException(blank.Option.Name, "the value is empty", "Give one, or leave the flag out.");

        if (parse.Errors is [var error, ..])
            throw new InputException(place, Cause(error), Remedy(error) ?? $"See '{place} --help'.");
    }

    private static string Cause(ParseError error) => error.SymbolResult switch
    {
        OptionResult { Tokens: [var value], Option: var option } when IsWhole(option.ValueType) =>
            $"{option.Name} needs a whole number, not {Names.Quote(value.Value)}",
        OptionResult { Tokens: [var value], Option: var option } when Choices(option).Count > 0 =>
            $"unknown {option.Name.TrimStart('-')} {Names.Quote(value.Value)}",
        ArgumentResult { Tokens: [], Argument: var missing } => $"<{missing.Name}> is missing",
        _ => error.Message.Split('\n')[0].TrimEnd('.', '\r'),
    };

    private static string? Remedy(ParseError error) =>
        error.SymbolResult is OptionResult { Tokens: [var value] } result && Choices(result.Option) is { Count: > 0 } choices
            ? Names.Suggest(value.Value, choices)
            : null;

    private static List<string> Choices(Option option) =>
        [.. option.GetCompletions(CompletionContext.Empty).Select(item => item.Label.ToLowerInvariant())];

    private static bool IsBlank(OptionResult option) => option.Tokens.Any(token => token.Value.Length == 0);

    private static bool IsWhole(Type type) => type == typeof(int) || type == typeof(int?);

    private static bool IsFlag(string word) => word is ['-', '-' or (>= 'A' and <= 'z'), ..];

    private static string Path(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{Path(parent)} {result.Command.Name}" : result.Command.Name;
}
