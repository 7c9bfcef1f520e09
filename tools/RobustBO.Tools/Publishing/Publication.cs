using RobustBO.Harness;
using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Tools.Publishing;

/// <summary>One folder under results. Its runs come from its own baseline where they still stand, or else from traces.</summary>
internal sealed class Publication(string folder, string traces, RunOptions options)
{
    private readonly string baselinePath = Path.Combine(folder, "baseline.json");

    private readonly Study study =
        StudyFile.Load(Path.Combine(folder, "study.toml"), new StudyFlags(), ProblemRegistry.Nearest(), options.Notify);

    /// <param name="run">False makes no run, and takes those of the traces and the baseline whichever build made them.</param>
    public void Renew(bool run)
    {
        var wanted = Manifests.Describe(study);
        var kept = File.Exists(baselinePath) ? Reuse.Alike(BaselineFile.Read(baselinePath), wanted, run ? options : null) : null;
        var missing = wanted.Runs().Except(kept?.Manifest.Runs() ?? []).ToHashSet();
        if (run && HasClaims && missing.Any(PaperClaims.Claims.RestOn))
            missing.UnionWith(wanted.Runs().Where(PaperClaims.TraceStudies.Needs));

        if (run && missing.Count > 0)
        {
            options.Notify?.Invoke($"{folder} needs {missing.Count} of its {wanted.Runs().Count()} runs.");
            StudyRunner.Run(study.Where(missing.Contains), traces, options with { Renew = true });
        }

        var made = (missing.Count > 0 || !run) && StudyFolder.Exists(traces) ? StudyFolder.Open(traces) : null;
        var fresh = made is null ? null : Reuse.Alike(Baseline.Of(made), wanted, probing: null);
        var whole = Join(wanted, [.. new[] { fresh, kept }.OfType<Baseline>()], keepsBuilds: !run);
        if (wanted.Runs().Except(whole.Results.Runs().Select(entry => entry.Key)).ToList() is [var first, ..] lacking)
            throw new InputException(traces, $"{lacking.Count} run(s) are missing, such as {first}", "Leave out --no-run.");

        // Until the baseline is replaced, a publication that was stopped finds the same work to do.
        RunsSheet.Renew(Path.Combine(folder, "runs.csv"), whole, made);
        ResultsPage.Write(folder, whole);
        if (HasClaims && fresh?.Manifest.Runs().Any(PaperClaims.Claims.RestOn) == true)
            PaperClaims.ClaimsCommand.Write(folder, whole, made!);
        BaselineFile.Write(whole, baselinePath);
    }

    private bool HasClaims => Path.GetFileName(folder) == ResultsPage.Paper;

    /// <summary>Each run from the first source that has it.</summary>
    /// <param name="keepsBuilds">Whether variants keep the builds that made them, since nothing has vouched for them.</param>
    private Baseline Join(StudyManifest wanted, List<Baseline> sources, bool keepsBuilds)
    {
        ProblemRecord Describe(ProblemRecord problem)
        {
            var records = sources.SelectMany(source => source.Manifest.Problems).Where(old => old.Name == problem.Name).ToList();
            string? BuildOf(VariantRecord variant) => records.SelectMany(record => record.Variants)
                .Where(old => old.Name == variant.Name).Select(old => old.Build).Distinct().ToList() is [var only] ? only : null;
            return problem with
            {
                Optimum = problem.Optimum ?? records.FirstOrDefault()?.Optimum,
                Variants = [.. problem.Variants.Select(each => keepsBuilds ? each with { Build = BuildOf(each) } : each)],
            };
        }

        var manifest = wanted with
        {
            Provenance = keepsBuilds
                ? Provenance.Together([.. sources.Where(one => one.Results.Runs().Any()).Select(one => one.Manifest.Provenance)])
                : wanted.Provenance,
            Problems = [.. wanted.Problems.Select(Describe)],
        };
        var runs = sources.SelectMany(source => source.Results.Runs()).DistinctBy(entry => entry.Key).ToDictionary();
        return new Baseline(baselinePath, manifest, TraceMetrics.Collect(manifest, runs.GetValueOrDefault));
    }
}
