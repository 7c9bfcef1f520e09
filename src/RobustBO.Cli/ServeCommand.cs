using RobustBO.Harness.Protocol;
using RobustBO.Harness.Protocol.Serving;

namespace RobustBO.Cli;

internal static class ServeCommand
{
    public static Command Create() =>
        new Command("serve", "Optimise for another program, over standard input and output.").Does((parse, cancellation) =>
        {
            using var input = Console.OpenStandardInput();
            new Server(new LineChannel(input, parse.Output(), "standard input"), parse.Warn).Serve(cancellation);
            return ExitCode.Done;
        });
}
