using System.Globalization;
using System.Text;
using System.Xml.Linq;
using PdfSharp.Pdf.IO;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;
using RobustBO.Harness.Analysis.Reports.Drawing;
using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Studies.Traces;
using static RobustBO.Harness.Tests.Analysis.Reports.RandomStudy;

namespace RobustBO.Harness.Tests.Analysis.Reports;

internal sealed class PrintTests : FolderFixture
{
    [Test]
    public async Task Figures_are_a_column_wide_with_their_font_and_the_page_compiles()
    {
        var problem = (Ramp + Optimum).Edit("\"ramp\"", "\"r_%&\"");
        var study = Run(Folder.PathOf("study"), problem, ["a_{b}%#", "größe σ 翼"], seeds: 2);
        var report = Path.GetDirectoryName(CommandLine.Output("report", study, "--pdf").TrimEnd())!;
        var figure = Path.Combine(report, "figures/targets.pdf");
        var first = File.ReadAllBytes(figure);

        using (var document = PdfReader.Open(figure, PdfDocumentOpenMode.Import))
            Assert.That(document.Pages[0].Width.Millimeter, Is.EqualTo(84).Within(0.01));
        Assert.That(Encoding.Latin1.GetString(first), Does.Contain("/FontFile2"));
        IEnumerable<string?> Named(string pattern) =>
            Directory.GetFiles(Path.Combine(report, "figures"), pattern).Select(Path.GetFileNameWithoutExtension);
        Assert.That(Named("*.pdf"), Is.EquivalentTo(Named("*.svg")));

        // A report without them leaves none behind that would pass for current.
        CommandLine.Output("report", study);
        Assert.That(Directory.GetFiles(report, "*", SearchOption.AllDirectories), Has.None.Match(@"\.pdf$|page\.tex$"));

        CultureInfo.CurrentCulture = new CultureInfo("sv-SE");
        CommandLine.Output("report", study, "--pdf");
        Assert.That(File.ReadAllBytes(figure), Is.EqualTo(first));

        var (exitCode, output) = await ExternalProgram.Run("pdflatex", report, "-interaction=nonstopmode", "page.tex");
        Assert.That(exitCode, Is.Zero, output);
        Assert.That(
            File.ReadAllText(Path.Combine(report, "page.aux")), Does.Contain("{tab:comparison}").And.Contain("{fig:targets}"));
    }

    [Test]
    public void Variants_differ_in_grey()
    {
        string[] names = ["mine", "REF", "SMCS", "MMCU", "MMCS", "auto", "random", "yours"];
        var pens = Pen.ForVariants([names]);
        Assert.That(names.Select(name => (pens[name].Marker, pens[name].IsHollow)), Is.Unique);
    }

    [Test]
    public void A_sweep_is_drawn_against_each_setting()
    {
        string[] names = ["a", "b", "c", "d"];
        var study = Baseline.Open(Run(Folder.PathOf("study"), Ramp + Optimum, names, seeds: 5));
        var problem = study.Manifest.Problems[0];
        var swept = problem.Variants.Select((variant, index) => variant with
        {
            Sweep = new SweepPoint("s", new Dictionary<string, string>
            {
                ["samples"] = index < 2 ? "1000" : "100",
                ["kernel"] = index % 2 == 0 ? "matern" : "gaussian",
            }),
        });
        var manifest = study.Manifest with { Problems = [problem with { Variants = [.. swept] }] };
        var results = study.Results.Problems[0];
        var figures = new SweepFigures(manifest, Pen.ForVariants([names])).Of(results).ToList();

        Assert.That(figures.Select(figure => figure.Name), Is.EqualTo(["sweep-s-samples", "sweep-s-kernel"]));
        Assert.That(
            XDocument.Parse(figures[1].Svg).DescendantNodes().OfType<XText>().Select(text => text.Value),
            Is.SupersetOf(["kernel", "matern", "gaussian", "samples = 100", "graded regret"]));

        // Both axes are logarithmic, and the line of the first kernel runs from c to a.
        double Median(string name) =>
            Math.Log10(Quantile.Median(results.Variant(name).Grades.Select(run => run.GradedRegret!.Value)));
        var line = (OxyPlot.Series.LineSeries)figures[0].Panels[0].Model.Series[1];
        Assert.That(line.Points.Select(point => point.X), Is.EqualTo([2, 3]).Within(0.02));
        Assert.That(line.Points.Select(point => point.Y), Is.EqualTo([Median("c"), Median("a")]).Within(1e-9));
        var chosen = new JoinedStudy(study with { Manifest = manifest }, []).WithVariants(["s"]);
        Assert.That(chosen.Study.Manifest.Problems[0].Variants.Select(variant => variant.Name), Is.EqualTo(names));
        Assert.That(chosen.Comparisons().First().Columns[1].Heading, Is.EqualTo("s[1000, matern]"));
    }
}
