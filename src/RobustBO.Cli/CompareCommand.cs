using RobustBO.Harness.Baselines;

namespace RobustBO.Cli;

internal static class CompareCommand
{
    public static Command Create()
    {
        var before = new Argument<string>("dir_a") { Description = "The earlier study: its folder or its baseline." };
        var after = new Argument<string>("dir_b") { Description = "The study to judge against it." };
        var flags = new GateFlags();
        var command = flags.AddTo(new Command("compare", "Say whether one study is worse than another.") { before, after });
        return command.Does((parse, cancellation) =>
        {
            var (first, second) = (parse.GetRequiredValue(before), parse.GetRequiredValue(after));
            return flags.Conclude(parse, RegressionGate.Compare(first, second, flags.Read(parse), cancellation));
        });
    }
}
