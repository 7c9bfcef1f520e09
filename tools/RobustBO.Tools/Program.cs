using RobustBO.Tools.Assessments;
using RobustBO.Tools.Benchmarks;
using RobustBO.Tools.Calibration;
using RobustBO.Tools.Manual;
using RobustBO.Tools.Optimisations;
using RobustBO.Tools.PaperClaims;
using RobustBO.Tools.Publishing;

namespace RobustBO.Tools;

internal static class Program
{
    private static int Main(string[] args)
    {
        var commands = new OrderedDictionary<string, Func<string[], int>>
        {
            ["assess"] = AssessCommand.Run,
            ["benchmark"] = BenchmarkCommand.Run,
            ["calibrate"] = CalibrateCommand.Run,
            ["claims"] = ClaimsCommand.Run,
            ["manual"] = ManualCommand.Run,
            ["optimize"] = ScoreCommand.Run,
            ["publish"] = PublishCommand.Run,
        };

        if (args is [var name, .. var rest] && commands.TryGetValue(name, out var run))
            return run(rest);
        Console.Error.WriteLine($"usage: RobustBO.Tools {string.Join('|', commands.Keys)} ...");
        return 2;
    }
}
