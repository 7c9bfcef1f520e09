using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems;
using static RobustBO.Harness.Analysis.Reports.ReviewedRun;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>The rows that were chosen from catalogues, and what rules out the rows that come nearest to them.</summary>
internal sealed class CatalogueSection(ReviewedRun run)
{
    /// <summary>The runners-up of one variable that are listed on each side of the design's objective.</summary>
    private const int Better = 4, Worse = 3;

    /// <summary>The worse rows among which the first that holds is sought.</summary>
    private const int MostSought = 12;

    private const int RankingDraws = 16;

    private readonly Problem problem = run.Problem;
    private readonly IReadOnlyList<double> x = run.Best.X;

    public ReportSection? Build()
    {
        var chosen = problem.Design.Index().Where(variable => variable.Item.Catalogue is not null).ToList();
        if (chosen is [] || !run.HasDesign)
            return null;

        var free = chosen.Where(variable => run.Review is not null && variable.Item.Values.Count > 1).ToList();
        Table[] tables =
        [
            ChosenRows([.. chosen.Select(variable => variable.Index)]),
            .. free.Take(MostFigures).Select((variable, number) => RunnersUp(variable.Index, number)),
        ];
        string[] names = [.. chosen.Select(v => $"{Quoted(v.Item.Exact(x[v.Index]))} for {Quoted(v.Item.Name)}")];
        return new ReportSection("Choices", null, [.. tables.Where(table => table.Rows.Count > 0)], [])
        {
            Paragraphs =
            [
                $"The design has {string.Join(", ", names)}." + (free is []
                    ? ""
                    : " A runner-up changes one choice and keeps the rest of the design. It is judged by the models, with no "
                        + "margin for their errors."),
                .. Cut(free.Count, MostFigures, "catalogues"),
            ],
        };
    }

    private Table ChosenRows(int[] variables)
    {
        var rows =
            from index in variables
            let variable = problem.Design[index]
            from column in variable.Catalogue!.Columns
            select new Cell[]
            {
                variable.Name, variable.Exact(x[index]),
                column.Key.Titled(variable.Catalogue!.Units.GetValueOrDefault(column.Key)),
                Cell.Of(column.Value[variable.Catalogue.Nearest(x[index])], digits: 6),
            };
        Column[] columns = [Column.Text("variable"), Column.Text("row"), Column.Text("column"), new("value", "value")];
        return new Table("rows", "The chosen rows", columns, [.. rows]);
    }

    private Table RunnersUp(int index, int number)
    {
        var (variable, own) = (problem.Design[index], run.Appraise(x));
        double[] At(double row) => [.. x.Select((value, i) => i == index ? row : value)];
        double Rough(double row) => run.Review!.Draws(At(row), RankingDraws).Functions[ProblemFunction.ObjectiveName].Average();
        var level = Rough(x[index]);
        var sides = variable.Values.Where(row => row != x[index]).Select(row => (Row: row, Gain: run.Gain(level, Rough(row))))
            .OrderBy(other => double.IsNaN(other.Gain) ? double.PositiveInfinity : Math.Abs(other.Gain))
            .ToLookup(other => other.Gain > 0, other => other.Row);

        List<(double Row, Appraisal Found)> rows =
            [.. sides[true].Take(Better).Reverse().Select(row => (row, run.Appraise(At(row))))];
        rows.Add((x[index], own));
        foreach (var (rank, row) in sides[false].Take(MostSought).Index())
        {
            var found = run.Appraise(At(row));
            if (rank < Worse || found.Meets(problem))
                rows.Add((row, found));
            if (rank >= Worse - 1 && rows.TakeLast(Worse).Any(other => other.Row != x[index] && other.Found.Meets(problem)))
                break;
        }

        Column[] columns =
        [
            Column.Text("row"), new("objective", "objective".Titled(problem.ObjectiveUnit())), new("change", "change, %"),
            Column.Text("reason", "what rules it out"),
        ];
        Cell[] Line((double Row, Appraisal Found) each) =>
        [
            variable.Exact(each.Row), Cell.Of(each.Found.Objective.Value, digits: 4),
            Cell.Of(100 * (each.Found.Objective.Value - own.Objective.Value) / Math.Abs(own.Objective.Value), digits: 2),
            each.Row == x[index] ? "chosen" : Reason(each.Found, own),
        ];
        var name = $"runners-up-{Numbers.Whole(number + 1)}";
        return new Table(name, $"Runners-up for {Quoted(variable.Name)}", columns, [.. rows.Select(Line)]);
    }

    private string Reason(Appraisal other, Appraisal own) => run.Faults(other) is [_, ..] faults
        ? string.Join("; ", faults)
        : run.Gain(own.Objective.Value, other.Objective.Value) switch
        {
            > 0 => "it may hold, but the calls have not shown that",
            0 => "nothing: it seems as good",
            _ => "it seems to hold, but its objective is worse",
        };
}
