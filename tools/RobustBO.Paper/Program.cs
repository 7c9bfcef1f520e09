using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Paper;

/// <summary>Writes results/paper/claims: the paper's model studies, and a verdict on each of its empirical claims.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (arguments is not [var results, var traces])
        {
            Console.Error.WriteLine("usage: RobustBO.Paper RESULTS_FOLDER TRACES_FOLDER");
            return 2;
        }

        var measured = new Measurements();
        var figures = new ModelStudies(ProblemRegistry.Nearest().Resolve("analytic-4d", results), measured).Run();
        TraceStudies.Measure(StudyFolder.Open(traces), measured);

        var folder = Directory.CreateDirectory(Path.Combine(results, "claims")).FullName;
        measured.Write(MeasurementsPath(results));
        Console.WriteLine(Report.Write(
            folder, "The paper's claims, tested again", [Verdicts(results), new("Model studies", null, [], figures)]));
        return 0;
    }

    /// <summary>From the committed baseline and measurements alone.</summary>
    public static ReportSection Verdicts(string results)
    {
        var study = BaselineFile.Read(Path.Combine(results, "baseline.json")).Results;
        return new ReportSection(
            "Claims", null, [.. new Claims(study, Measurements.Read(MeasurementsPath(results))).Tables()], [])
        {
            Paragraphs =
            [
                "The paper is Pelamatti, Le Riche, Helbert and Blanchet-Scalliet, Coupling and selecting constraints in Bayesian "
                    + "optimization under uncertainties.",
                Claim.Rule,
                "We depart from the paper's text where it is wrong: we maximise EFI, use the usual formula for EI, "
                    + "take S_f as the expected variance alone (the paper's sum is the same for every u), "
                    + "and build T as L times its transpose. "
                    + "We also fit by analytic gradients and give each constraint its own scale. See docs/method.md.",
                "We depart from its protocol by using more seeds, and by keeping runs that have no feasible design, "
                    + "which it drops. "
                    + "Its rotor is not public, so the claims about it are tried on rotor-meanline, a stand-in of the same size: "
                    + "a verdict there says how well the claim carries over, not whether it was true.",
            ],
        };
    }

    private static string MeasurementsPath(string results) => Path.Combine(results, "claims", "measurements.json");
}
