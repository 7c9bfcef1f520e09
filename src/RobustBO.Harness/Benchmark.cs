using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness;

/// <summary>
/// A study put together in code: every algorithm on every problem, paired by seed. It writes the same folder as
/// <c>robustbo run</c>, which <c>summary</c>, <c>report</c> and <c>compare</c> read.
/// </summary>
public sealed class Benchmark
{
    private readonly List<ProblemDefinition> problems = [];
    private readonly List<Algorithm> algorithms = [];

    /// <summary>The seeds of each algorithm on each problem; 1 to 10 by default.</summary>
    public IReadOnlyList<int> Seeds { get; init; } = [.. Enumerable.Range(1, 10)];

    /// <summary>Overrides every problem's budget.</summary>
    public int? Budget { get; init; }

    /// <summary>Caps every problem's simulator calls, the initial design included, in place of its budget.</summary>
    public int? Calls { get; init; }

    /// <summary>Overrides every problem's <see cref="Problem.Cost"/>.</summary>
    public double? Cost { get; init; }

    /// <summary>Overrides every problem's <see cref="Problem.Tolerance"/>.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The cap on all threads; every core by default.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to delete the folder's runs first, instead of resuming.</summary>
    public bool Fresh { get; init; }

    /// <summary>Names each setting of its variants that has no effect, or that swaps one method for another.</summary>
    public IReadOnlyList<string> Warnings => [.. Study.Of(problems, algorithms, Seeds).Warnings([])];

    /// <summary>Adds a registered problem, or a problem file.</summary>
    /// <exception cref="InputException">There is no such problem, or its file has a fault.</exception>
    public Benchmark AddProblem(string nameOrPath) => Add(ProblemRegistry.Nearest().Resolve(nameOrPath, nameof(AddProblem)));

    /// <summary>
    /// Adds a problem made of lambdas, whose optimum the harness solves for. Scoring calls them millions of times, and from
    /// several threads.
    /// </summary>
    public Benchmark AddProblem(Problem problem) => Add(LibraryProblem.Read(problem));

    /// <summary>Adds one of the library's algorithms.</summary>
    public Benchmark AddVariant(Variant variant) => Add(Algorithm.Of(variant));

    /// <summary>Adds an algorithm of your own. It is stopped when it has spent the problem's budget.</summary>
    /// <param name="name">What traces and tables call it.</param>
    /// <param name="create">Makes an optimiser for a problem and a seed. The problem's functions have no simulators.</param>
    /// <param name="version">
    /// Change it when the algorithm changes, so that old runs in the folder cannot pass for new ones.
    /// </param>
    public Benchmark AddAlgorithm(string name, Func<Problem, int, IOptimizer> create, string version = "1")
    {
        var settings = new Dictionary<string, string> { ["version"] = version };
        return Add(new Algorithm(Require.Name(name), settings, (problem, seed, _) => create(problem, seed)));
    }

    /// <summary>Makes the runs that the folder does not have yet.</summary>
    /// <param name="folder">Where the traces go.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the study. Finished runs are kept.</param>
    /// <returns>How each run in the folder ended. An algorithm that throws fails its run, and not the study.</returns>
    /// <exception cref="InputException">The folder holds runs of other definitions, or of another build.</exception>
    public IReadOnlyList<RunResult> Run(
        string folder, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        if (problems.Count == 0 || algorithms.Count == 0 || Seeds.Count == 0 || Seeds.Min() < 0 || Jobs < 1)
            throw new InvalidOperationException("A study needs a problem, an algorithm, a job, and seeds that are not negative.");

        var study = Study.Of(problems, algorithms, [.. Seeds.Distinct().Order()]);
        var options = new RunOptions { Jobs = Jobs, Fresh = Fresh, Progress = state => progress?.Report(state.Share) };
        var written = StudyRunner.Run(study, folder, options, cancellation).Folder;
        return [.. written.Finished().Select(run => new RunResult(written.ReadRun(run)))];
    }

    private Benchmark Add(ProblemDefinition problem)
    {
        RequireNew(problem.Name, problems.Select(known => known.Name));
        Require.That(Budget is null || Calls is null, "Give a Budget or Calls, not both.");
        problems.Add(problem.RequireOptimisable().With(budget: Budget, calls: Calls).With(new StopRules(Tolerance, Cost)));
        return this;
    }

    private Benchmark Add(Algorithm algorithm)
    {
        RequireNew(algorithm.Name, algorithms.Select(known => known.Name));
        algorithms.Add(algorithm);
        return this;
    }

    private static void RequireNew(string name, IEnumerable<string> known) =>
        Require.That(!known.Contains(name, StringComparer.OrdinalIgnoreCase), $"The study already has a '{name}'; rename one.");
}

/// <summary>How one run of a <see cref="Benchmark"/> ended. The folder's tables have the rest.</summary>
public sealed class RunResult
{
    private readonly RunRow row;

    internal RunResult(RunRow row) => this.row = row;

    /// <summary>The problem's name.</summary>
    public string Problem => row.Problem;

    /// <summary>The variant's or algorithm's name.</summary>
    public string Variant => row.Variant;

    /// <summary>The run's seed.</summary>
    public int Seed => row.Seed;

    /// <summary>Why the run failed; null if it did not.</summary>
    public string? Error => row.Error;

    /// <summary>The recommended design; empty if the run failed.</summary>
    public IReadOnlyList<double> X => row.X;

    /// <summary>Its true mean objective.</summary>
    public double? Objective => row.Objective;

    /// <summary>Its true reliability.</summary>
    public double? Reliability => row.Reliability;

    /// <summary>How much worse it is than the optimum. An infeasible design can have a negative regret.</summary>
    public double? Regret => row.Regret;

    /// <summary>The regret of the best truly feasible design that was evaluated; +∞ if there was none.</summary>
    public double? BestRegret => row.BestRegret;

    /// <summary>Its relative regret plus the price of any shortfall in reliability; null when no optimum is known.</summary>
    public double? GradedRegret => row.GradedRegret;

    /// <summary>The simulator calls that the run made, the initial design included.</summary>
    public int Calls => row.Calls.GetValueOrDefault();
}
