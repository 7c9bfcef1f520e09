using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using static RobustBO.Harness.Tests.Analysis.Summaries.Synthetic;

namespace RobustBO.Harness.Tests.Analysis.Summaries;

internal sealed class MethodTableTests
{
    private static VariantResults Method(string name, int seeds, Func<int, double> regret) =>
        Synthetic.Variant(name, Enumerable.Range(1, seeds).Select(seed => Run(seed, regret(seed))));

    private static IReadOnlyList<Cell> Row(StudyResults study) => MethodTables.Of(study).Single().Rows[0];

    private static Table Contest() => MethodTables.Of(Study(
        Facts,
        Method("worse", 8, seed => 10 * seed),
        Method("best", 8, seed => seed),
        Method("close", 8, seed => seed % 2 == 0 ? 1.5 * seed : seed / 1.1),
        Method("few", 5, seed => 100 * seed))).Single();

    [Test]
    public void The_best_is_marked_and_so_is_what_the_test_cannot_tell_from_it()
    {
        var cells = Contest().Rows[0].Skip(1).ToList();
        Assert.That(
            cells.Select(cell => cell.Mark), Is.EqualTo([CellMark.None, CellMark.Best, CellMark.Tied, CellMark.Untested]));

        // All eight seeds are worse, which has the chance 2 × 2⁻⁸, and Holm doubles that for the two tests of the row.
        Assert.That(cells[0].Numbers, Is.EqualTo([45, 27.5, 62.5, 4.0 / 256]).Within(1e-12));
    }

    [TestCase(TableFormat.Latex, @"beam & 45 & {\bfseries\boldmath 4.5} & 5.27\rlap{$^\dagger$} & 300\rlap{$^\ddagger$} \\")]
    [TestCase(TableFormat.Latex, "\\caption{The median regret of the final recommendation}\n\\label{tab:comparison}")]
    [TestCase(TableFormat.Markdown, "| beam | 45 | **4.5** | 5.27† | 300‡ |")]
    [TestCase(TableFormat.Csv, "problem,worse.median,worse.median_q1,worse.median_q3,worse.median_p,best.median,")]
    public void Each_format_shows_the_marks(TableFormat format, string text) =>
        Assert.That(TableWriter.Write([Contest()], format), Does.Contain(text));

    [Test]
    public void A_maximised_objective_is_best_where_it_is_largest()
    {
        var facts = Facts with { Optimum = null, Sense = Sense.Maximize };
        var row = Row(Study(facts, Method("low", 8, seed => -seed), Method("high", 8, seed => -10 - seed)));
        Assert.That(
            row.Skip(1).Select(cell => (cell.Display, cell.Mark)), Is.EqualTo([("4.5", CellMark.None), ("14.5", CellMark.Best)]));
    }

    [Test]
    public void Nothing_is_best_alone_or_where_every_method_failed()
    {
        VariantResults Lost(string name) => Synthetic.Variant(name, Runs(8, salt: 1).Select(Failed));
        StudyResults[] studies = [Study(Facts, Lost("a"), Lost("b")), Study(Runs(8, salt: 1))];
        Assert.That(studies.SelectMany(Row), Has.All.Property("Mark").EqualTo(CellMark.None));
    }

    [Test]
    public void A_method_that_predicts_nothing_has_no_figure()
    {
        var silent = Synthetic.Variant("silent", Runs(8, salt: 1).Select(run => run with { Loss = null }));
        var facts = Facts with { Optimum = null, Predicted = true };
        Assert.That(Row(Study(facts, silent, Method("b", 8, seed => seed)))[1].Display, Is.EqualTo("n/a"));
    }
}
