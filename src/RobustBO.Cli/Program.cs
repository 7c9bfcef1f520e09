using System.CommandLine.Help;
using System.Text;

namespace RobustBO.Cli;

internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        output.AutoFlush = !Console.IsOutputRedirected;
        Console.OutputEncoding = output.Encoding;
        return await RunAsync(arguments, output, Console.Error);
    }

    /// <summary>Runs a command line, and turns every expected fault into one message and an exit code.</summary>
    public static async Task<int> RunAsync(
        string[] arguments, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,

            // Time for simulators to be stopped after Ctrl-C.
            ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
        };
        try
        {
            var noResponseFiles = new ParserConfiguration { ResponseFileTokenReplacer = null };
            var parse = Commands().Parse(arguments is [] ? ["--help"] : arguments, noResponseFiles);
            Usage.Check(parse);
            var code = await parse.InvokeAsync(configuration, cancellation);
            await output.FlushAsync(CancellationToken.None);
            return code;
        }
        catch (Exception fault) when (Explain(fault) is var (code, message))
        {
            await error.WriteLineAsync(Names.Printable(message));
            return code;
        }
    }

    private static Command Commands() => new Command("robustbo", "Bayesian optimization under chance constraints.")
    {
        RunCommand.Create(),
        MergeCommand.Create(),
        SummaryCommand.Create(),
        ExportCommand.Create(),
        ReportCommand.Create(),
        RecordCommand.Create(),
        VerifyCommand.Create(),
        CompareCommand.Create(),
        OptimizeCommand.Create(),
        AssessDesignCommand.Create(),
        AskCommand.Create(),
        TellCommand.Create(),
        RecommendCommand.Create(),
        TradeoffCommand.Create(),
        ServeCommand.Create(),
        new Command("problem", "List, inspect, write and solve problems.")
        {
            ProblemListCommand.Create(),
            ProblemShowCommand.Create(),
            ProblemNewCommand.Create(),
            ProblemCheckCommand.Create(),
            ProblemEvalCommand.Create(),
            ProblemFromTableCommand.Create(),
            ProblemSolveCommand.Create(),
        },
        SlurmTaskCommand.Create(),
        SlurmCallCommand.Create(),
        new HelpOption(),
        new VersionOption(),
    };

    private static (int Code, string Message)? Explain(Exception fault) => fault switch
    {
        InputException or InsufficientMemoryException => (ExitCode.BadInput, $"error: {fault.Message}"),
        OutOfMemoryException =>
            (ExitCode.BadInput, "error: memory ran out. What was finished is kept; repeat the command where there is more."),
        OperationCanceledException =>
            (ExitCode.Interrupted, "Stopped. What was finished is kept; the same command does the rest."),
        IOException or UnauthorizedAccessException =>
            (ExitCode.BadInput, $"error: {fault.Message.TrimEnd('.')}. Check the path, its permissions and the free space."),
        _ => null,
    };
}
