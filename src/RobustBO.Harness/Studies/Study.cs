using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>What to run: on each problem, some algorithms over some seeds.</summary>
internal sealed record Study(IReadOnlyList<StudyProblem> Problems)
{
    /// <summary>Every algorithm on every problem with every seed.</summary>
    public static Study Of(
        IEnumerable<ProblemDefinition> problems, IReadOnlyList<Algorithm> algorithms, IReadOnlyList<int> seeds)
    {
        Arm[] arms = [.. algorithms.Select(algorithm => new Arm(algorithm, seeds))];
        return new Study([.. problems.Select(problem => new StudyProblem(problem, arms))]);
    }

    /// <summary>Of its variants' settings. One that any of the problems uses is worth having.</summary>
    /// <param name="given">Keys that the user has set for every variant.</param>
    public IEnumerable<string> Warnings(IEnumerable<string> given) => OfSettings(given).Union(
        from problem in Problems
        from variant in problem.Arms.Select(arm => arm.Algorithm.Variant).OfType<Variant>()
        from warning in VariantWarnings.OfTolerance(problem.Definition.Problem, variant)
        select warning);

    private IEnumerable<string> OfSettings(IEnumerable<string> given) =>
        from problem in Problems
        from variant in problem.Arms.Select(arm => arm.Algorithm.Variant).OfType<Variant>()
        group VariantWarnings.Of(problem.Definition.Problem, variant, given) by variant.Name into byProblem
        from warning in byProblem.First()
        where byProblem.All(warnings => warnings.Contains(warning))
        select warning;

    public IEnumerable<RunKey> Runs() =>
        from problem in Problems
        from arm in problem.Arms
        from seed in arm.Seeds
        select new RunKey(problem.Definition.Name, arm.Algorithm.Name, seed);

    /// <summary>The study cut down to some of its runs.</summary>
    public Study Where(Func<RunKey, bool> keep)
    {
        Arm Cut(StudyProblem problem, Arm arm) =>
            arm with
            {
                Seeds = [.. arm.Seeds.Where(seed => keep(new RunKey(problem.Definition.Name, arm.Algorithm.Name, seed)))],
            };
        var problems = Problems.Select(problem =>
            problem with { Arms = [.. problem.Arms.Select(arm => Cut(problem, arm)).Where(arm => arm.Seeds.Count > 0)] });
        return new Study([.. problems.Where(problem => problem.Arms.Count > 0)]);
    }
}

internal sealed record StudyProblem(ProblemDefinition Definition, IReadOnlyList<Arm> Arms)
{
    /// <summary>The cap on the scoring sample. At 0, the default unless every function is cheap, nothing is scored.</summary>
    public int ScoringSamples { get; init; } = Definition.IsCheap ? ScoringSample.DefaultSize : 0;

    /// <summary>A sample for this problem's runs to share, or null if they are not scored.</summary>
    public ScoringSample? NewSample() => ScoringSamples > 0 ? new ScoringSample(Definition.Problem, ScoringSamples) : null;
}

/// <summary>One algorithm and its seeds, in rising order.</summary>
internal sealed record Arm(Algorithm Algorithm, IReadOnlyList<int> Seeds);

internal delegate IOptimizer OptimizerFactory(Problem problem, int seed, int threads);

/// <summary>A named way to make optimisers.</summary>
/// <param name="Settings">Whatever tells it from another algorithm of the same name.</param>
/// <param name="IsCustom">False for one of ours, which can be rebuilt from its settings.</param>
internal sealed record Algorithm(
    string Name, IReadOnlyDictionary<string, string> Settings, OptimizerFactory Create, bool IsCustom = true)
{
    /// <summary>The library's variant that it is, if any. Only that is trusted to keep to its budget.</summary>
    public Variant? Variant { get; private init; }

    /// <summary>Identifies the compiled code that its runs depend on.</summary>
    public string Build { get; init; } = Provenance.OpaqueBuild;

    /// <summary>For an outside program: the path, from the working folder, of the file that gives its command.</summary>
    public string? StudyFile { get; init; }

    /// <summary>For an outside program: the settings that a sweep or a flag gave it, in place of its file's.</summary>
    public IReadOnlyDictionary<string, string>? Assigned { get; init; }

    /// <summary>Its place in a sweep, if it has one.</summary>
    public SweepPoint? Sweep { get; init; }

    public static Algorithm Of(Variant variant) => new(
        variant.Name,
        variant.Settings,
        (problem, seed, threads) => new Optimizer(problem, variant, seed, new OptimizerOptions { Threads = threads }),
        IsCustom: false)
    {
        Variant = variant,
        Build = variant.UsesStructure ? Provenance.Current.Algorithm : Provenance.OpaqueBuild,
    };

    /// <summary>The caps count the calls of simulators, so under one every algorithm must see them.</summary>
    public bool SeesStructure(Problem problem) =>
        Variant is { UsesStructure: true } || problem.Calls is not null || problem.Cost is not null;

    public Problem ViewOf(ProblemDefinition definition) =>
        SeesStructure(definition.Problem) ? definition.Problem : definition.PaperView;

    /// <summary>Why its method does not define the problem, in one line; null if it does.</summary>
    public string? Refusal(ProblemDefinition definition)
    {
        try
        {
            if (Variant is not null)
                Optimizer.RequireDefined(definition.PaperView, Variant);
            return null;
        }
        catch (ArgumentException error)
        {
            return error.Message;
        }
    }
}
