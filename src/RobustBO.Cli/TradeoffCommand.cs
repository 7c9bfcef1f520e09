using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;

namespace RobustBO.Cli;

internal static class TradeoffCommand
{
    private enum Format
    {
        Table,
        Csv,
        Json,
    }

    public static Command Create()
    {
        var folder = LiveOptions.Folder();
        var beta = new Flag<string[]>(
            "--beta", "B", "The first target's reliability index; repeatable. Default: within 1 of its own.");
        var format = new Flag<Format>("--format", "table|csv|json", "How to print it.");
        var command = new Command("tradeoff", "Print the best objective against the reliability demanded.")
        {
            folder, beta, format,
        };
        return command.Does((parse, _) =>
        {
            double[] given = [.. (parse.GetValue(beta) ?? []).Select(text => Numbers.TryParse(text, out var number)
                ? number
                : throw new InputException(beta.Name, $"{Names.Quote(text)} is not a number", "Write it as in 2.5."))];
            using var work = parse.Doing("working out the trade-off");
            using var run = Optimization.Read(parse.GetRequiredValue(folder));
            var points = TradeoffCurve.Of(run, given, beta.Name);
            parse.Output().Write(parse.GetValue(format) switch
            {
                Format.Json => JsonTables.Write(TradeoffCurve.ToJson(points)),
                Format.Csv => Csv(run.Problem, points),
                _ => TableWriter.Write([Table(run.Problem, points)], TableFormat.Table),
            });
            return ExitCode.Done;
        });
    }

    private static string Csv(Problem problem, IEnumerable<TradeoffPoint> points)
    {
        static string Number(double? value) => value is { } number ? Numbers.Exact(number) : "";
        return EvaluationSheet.Csv(
            ["beta", "alpha", "x", "objective", "objective_low", "objective_high"],
            points.Select(point => new[]
            {
                Number(point.Beta), Number(ReliabilityTarget.AlphaOf(point.Beta)),
                point.X is { } x ? CsvTables.Text($"[{string.Join(',', problem.Design.Zip(x, Labels.Exact))}]") : "",
                Number(point.Objective), Number(point.Band?.Lower), Number(point.Band?.Upper),
            }));
    }

    private static Table Table(Problem problem, IReadOnlyList<TradeoffPoint> points) => new(
        "tradeoff",
        $"The best objective against the reliability demanded of {string.Join(", ", problem.Targets[0].Constraints)}",
        [
            new("beta", "beta"), new("alpha", "alpha"),
            new("objective", "objective".Titled(problem.ObjectiveUnit()) + " [95% band]", ColumnKind.Interval),
            .. problem.Design.Select(x => x.Catalogue is null ? new(x.Name, x.Name.Titled(x.Unit)) : Column.Text(x.Name)),
        ],
        [
            .. points.Select(point => (IReadOnlyList<Cell>)
            [
                point.Beta,
                ReliabilityTarget.AlphaOf(point.Beta),
                point is { Objective: { } objective, Band: var (low, high) }
                    ? Cell.Of(new Band(objective, low, high), digits: 5)
                    : "out of reach",
                .. point.X?.Zip(problem.Design, (x, variable) => variable.TableCell(x, digits: 5))
                    ?? problem.Design.Select(_ => (Cell)""),
            ]),
        ])
    {
        Notes =
        [
            "These are predictions from the calls already made. They carry no margin, and none has been confirmed.",
            .. points.Where(point => point.Band is var (low, high) && double.IsInfinity(high - low))
                .Select(point => $"No design is sure to reach beta {Numbers.Rounded(point.Beta)}, so its band has an open end."),
        ],
    };
}
