using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Reports;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Cli;

/// <summary>The flags that choose a part of a study, and put others' runs beside it.</summary>
internal sealed class StudyChoice
{
    private readonly Flag<string[]> beside = new(
        "--beside", "published|BASELINE.json|DIR", "Add others' runs of the same problems, without running them; repeatable.");

    private readonly Flag<string[]> problems = new("--problem", "P", "Show only this problem; repeatable.");
    private readonly Flag<string[]> variants = new("--variant", "V", "Show only this variant or sweep; repeatable.");

    private Flag<string[]>[] All => [beside, problems, variants];

    public Command AddTo(Command command)
    {
        Array.ForEach(All, command.Add);
        return command;
    }

    /// <summary>The flags that were given, word by word.</summary>
    public IEnumerable<string> Words(ParseResult parse) =>
        All.SelectMany(flag => parse.GetValue(flag)!.SelectMany(value => new[] { flag.Name, value }));

    public JoinedStudy Open(ParseResult parse, string path, CancellationToken cancellation)
    {
        var study = new JoinedStudy(Read(path, cancellation), []).WithProblems(parse.GetValue(problems)!);
        foreach (var source in parse.GetValue(beside)!.Distinct())
        {
            study = study.Beside(source == PublishedRuns.Label
                ? PublishedRuns.Of(study.Study.Manifest.Problems.Select(problem => problem.Name))
                : Source(source, cancellation));
        }

        study = study.WithVariants(parse.GetValue(variants)!);
        foreach (var sentence in study.LeftOut())
            parse.Notify(sentence);
        return study;
    }

    private static Baseline Read(string path, CancellationToken cancellation)
    {
        if (StudyFolder.Exists(path))
        {
            var folder = StudyFolder.Open(path);
            return new Baseline(path, folder.Manifest, TraceMetrics.Read(folder, Environment.ProcessorCount, cancellation));
        }

        // A folder under results has a baseline, and no traces.
        var inside = Path.Combine(path, "baseline.json");
        return Baseline.Open(File.Exists(inside) ? inside : path, cancellation);
    }

    private static RunSource Source(string path, CancellationToken cancellation)
    {
        if (!Path.Exists(path) && Names.Nearest(path, [PublishedRuns.Label]) is not null)
            throw InputException.Unknown("--beside", "study", path, [PublishedRuns.Label]);

        var runs = Read(path, cancellation);
        var place = Path.TrimEndingDirectorySeparator(Path.GetFullPath(runs.Place));
        var label = Path.GetFileName(place) is "baseline.json" ? Path.GetFileName(Path.GetDirectoryName(place))
            : File.Exists(place) ? Path.GetFileNameWithoutExtension(place)
            : Path.GetFileName(place);
        label = string.IsNullOrEmpty(label) ? "baseline" : label;
        return new RunSource(label, [runs with { Place = label }]);
    }
}
