using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>What each simulator cost where one approximates another, and the bias that was learned.</summary>
internal sealed class FidelitySection(ReviewedRun run, SurrogateReview review)
{
    private const int MostDrawn = 64;

    private readonly Structure structure = run.Problem.Structure;

    public ReportSection? Build()
    {
        if (structure.Simulators.All(simulator => simulator.Approximates is null))
            return null;
        var draws = review.Outputs(DesignRows.Drawn(run));
        var biases = (
            from simulator in structure.Simulators.Index()
            where simulator.Item.Approximates is not null
            from output in simulator.Item.Declared
            let bias = Of(simulator.Index, output, draws)
            where bias is not null
            select bias).ToList();
        return new ReportSection("Fidelities", null, [Costs(), Biases(biases)], [.. biases.Take(MostFigures).Select(Draw)])
        {
            Paragraphs =
            [
                "A cheaper simulator guides the search, and its bias is learned from the calls of the one that it approximates. "
                + "Only those calls verify a design.",
                .. Cut(biases.Count, MostFigures, "outputs"),
            ],
        };
    }

    private static double Share(double coarse, double fine) => (coarse - fine) / Math.Abs(fine);

    private Table Costs()
    {
        var calls = structure.Simulators.Select((_, index) => run.Calls.Count(call => call.Requested && call.Simulator == index));
        var spent = structure.Simulators.Zip(calls, (simulator, count) => (simulator, count, Cost: count * simulator.Cost))
            .ToList();
        Column[] columns =
        [
            Column.Text("simulator"), Column.Text("approximates"), new("calls", "calls"), new("cost", "cost"),
            new("share", "share of the cost"),
        ];
        return new Table("fidelities", "What each simulator cost", columns, [.. spent.Select(each => new Cell[]
        {
            each.simulator.Name, each.simulator.Approximates ?? "", each.count, each.Cost,
            Cell.Percent(each.Cost / spent.Sum(all => all.Cost)),
        })]);
    }

    private Table Biases(List<LearnedBias> biases)
    {
        Cell[] Row(LearnedBias bias)
        {
            var (low, middle, high) = DesignRows.Spread(bias.Coarse.Zip(bias.Fine, Share));
            var difference = DesignRows.Spread(bias.Coarse.Zip(bias.Fine, (coarse, fine) => coarse - fine)).Middle;
            return
            [
                structure.Simulators[bias.Simulator].Name, bias.Name, bias.IsUsed ? "yes" : "no",
                Cell.Round(difference, 3).In(run.Problem.UnitOf(bias.Name)),
                .. new[] { middle, low, high }.Select(share => Cell.Of(100 * share, 3)),
            ];
        }

        Column[] columns =
        [
            Column.Text("simulator"), Column.Text("output"), Column.Text("used"), new("difference", "bias"),
            new("bias", "in %"), new("low", "from"), new("high", "to"),
        ];
        return new Table("biases", "The bias at the design", columns, [.. biases.Select(Row)])
        {
            Notes =
            [
                "The bias is the cheaper simulator's value less the finest one's, by their models: its median, and its range "
                + "over 95% of the uncertain inputs. A vector's is that of its largest element. An approximation is not used "
                + "for an output that is better predicted without it.",
            ],
        };
    }

    /// <summary>Null if either simulator has no model of that output.</summary>
    private LearnedBias? Of(int simulator, DeclaredOutput output, double[][] draws)
    {
        var (fine, coarse) = (structure.FirstOutput(structure.Roots[simulator]), structure.FirstOutput(simulator));
        return Enumerable.Range(output.First, output.Size)
            .Where(place => draws[fine + place] is not null && draws[coarse + place] is not null)
            .OrderByDescending(place => draws[fine + place].Average(Math.Abs))
            .Select(place => new LearnedBias(
                simulator, place, structure.Simulators[simulator].Outputs[place], draws[coarse + place], draws[fine + place],
                review.RestsOn(simulator, fine + output.First)))
            .FirstOrDefault();
    }

    private Figure Draw(LearnedBias bias, int number)
    {
        var (root, unit) = (structure.Roots[bias.Simulator], run.Problem.UnitOf(bias.Name));
        var calls = run.Calls.Where(call => call.Simulator == root && double.IsFinite(call.Outputs[bias.Place])
            && call.Request.X.Count + call.Request.U.Count > 0).TakeLast(MostDrawn).ToList();
        var rows = calls.ConvertAll(call => call.Request.X.Concat(call.Request.U).ToArray());
        var expected = rows.Count == 0 ? [] : review.Outputs(rows)[structure.FirstOutput(bias.Simulator) + bias.Place];
        static (double X, double Y) Point(double coarse, double fine) => (fine, coarse - fine);
        var seen = expected.Zip(calls, (coarse, call) => Point(coarse, call.Outputs[bias.Place])).ToList();
        var learned = bias.Coarse.Zip(bias.Fine, Point).Take(MostDrawn).ToList();
        var chart = new Chart(
            AxisScale.Over(Short(bias.Name).Titled(unit), seen.Concat(learned).Select(point => point.X), ticks: 5),
            AxisScale.Over("bias".Titled(unit), seen.Concat(learned).Select(point => point.Y).Append(0)));
        chart.Horizontal(0);
        chart.Dots(learned, Pen.Plain, "at the design", size: 2);
        chart.Dots(seen, Pen.Alarm, $"at calls of {Short(structure.Simulators[root].Name)}", size: 3.5);
        var caption = $"The bias of {Quoted(structure.Simulators[bias.Simulator].Name)} in {Quoted(bias.Name)}.";
        return Figure.Narrow($"bias-{Numbers.Whole(number + 1)}", caption, chart);
    }

    /// <summary>One number of an approximation's outputs, in equally likely draws at the design from both models.</summary>
    private sealed record LearnedBias(int Simulator, int Place, string Name, double[] Coarse, double[] Fine, bool IsUsed);
}
