using RobustBO.Harness.Protocol;
using RobustBO.Harness.Protocol.Serving;
using RobustBO.Harness.Studies.Serving;

namespace RobustBO.Cli;

internal static class ServeCommand
{
    public static Command Create()
    {
        var study = new Option<bool>("--study") { Description = "Serve a study, and not one optimisation." };
        var command = new Command("serve", "Optimise for another program, over standard input and output.") { study };
        return command.Does((parse, cancellation) =>
        {
            using var input = Console.OpenStandardInput();
            var channel = new LineChannel(input, parse.Output(), "standard input");
            if (parse.GetValue(study))
                StudyServer.Serve(channel, cancellation);
            else
                new Server(channel, parse.Warn).Serve(cancellation);
            return ExitCode.Done;
        });
    }
}
