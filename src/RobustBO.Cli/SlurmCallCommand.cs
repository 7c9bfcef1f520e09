using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Cli;

/// <summary>What the job of one simulator call starts on a node. Users never type it.</summary>
internal static class SlurmCallCommand
{
    public const string Name = "slurm-call";

    public static Command Create()
    {
        var folder = new Argument<string>("job");
        var command = new Command(Name) { folder };
        command.Hidden = true;
        return command.Does((parse, cancellation) =>
        {
            new CallJob(parse.GetRequiredValue(folder)).Execute(cancellation);
            return ExitCode.Done;
        });
    }
}
