namespace RobustBO;

/// <summary>Drives an <see cref="Optimizer"/> until it stops.</summary>
public static class OptimizerRuns
{
    /// <summary>Evaluates every request with the problem's own simulators.</summary>
    /// <exception cref="InvalidOperationException">A function has no simulator.</exception>
    public static Recommendation Run(this Optimizer optimizer)
    {
        ArgumentNullException.ThrowIfNull(optimizer);
        var simulators = optimizer.Problem.Structure.Simulators.ToDictionary(simulator => simulator.Name);
        if (simulators.Values.FirstOrDefault(simulator => simulator.Call is null) is { } missing)
            throw new InvalidOperationException($"'{missing.Name}' has no simulator; use Ask and Tell, or RunAsync.");

        Task<IReadOnlyList<double>> Evaluate(Request request, CancellationToken _)
        {
            double[] outputs = [.. simulators[request.Function].Outputs.Select(_ => double.NaN)];
            simulators[request.Function].Call!([.. request.Inputs], outputs);
            return Task.FromResult<IReadOnlyList<double>>(outputs);
        }

        return optimizer.RunCallsAsync(Evaluate).GetAwaiter().GetResult();
    }

    /// <summary>
    /// Keeps up to <paramref name="jobs"/> evaluations running. If one throws or the run is cancelled, the others are cancelled
    /// and awaited; every value that arrived is kept, and calling again goes on from there.
    /// </summary>
    /// <param name="optimizer">The run to drive.</param>
    /// <param name="evaluate">Computes one request. It returns NaN to record a crash.</param>
    /// <param name="jobs">With more than one, the run depends on the order in which evaluations finish.</param>
    /// <param name="progress">Hears of each value once the optimiser has it.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static Task<Recommendation> RunAsync(
        this Optimizer optimizer,
        Func<Request, CancellationToken, Task<double>> evaluate,
        int jobs = 1,
        IProgress<Evaluation>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(evaluate);
        async Task<IReadOnlyList<double>> Single(Request request, CancellationToken cancellation) =>
            [await evaluate(request, cancellation).ConfigureAwait(false)];
        return optimizer.RunCallsAsync(Single, jobs, progress, cancellationToken);
    }

    /// <summary>
    /// As <see cref="RunAsync"/>, for simulators with several outputs. No simulator has more calls at once than its own
    /// <see cref="ProblemSimulator.Jobs"/>.
    /// </summary>
    public static async Task<Recommendation> RunCallsAsync(
        this Optimizer optimizer,
        Func<Request, CancellationToken, Task<IReadOnlyList<double>>> call,
        int jobs = 1,
        IProgress<Evaluation>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(optimizer);
        ArgumentNullException.ThrowIfNull(call);
        ArgumentOutOfRangeException.ThrowIfLessThan(jobs, 1);
        await Driver.RunAsync(new LibraryRun(optimizer, call, progress), jobs, cancellationToken).ConfigureAwait(false);
        return optimizer.Recommend();
    }

    private sealed class LibraryRun(
        Optimizer optimizer, Func<Request, CancellationToken, Task<IReadOnlyList<double>>> call, IProgress<Evaluation>? progress)
        : IDriven
    {
        public IEnumerable<Dispatch> Calls() => optimizer.Pending.Select(request =>
            Dispatch.Of(request, cancellation => call(request, cancellation), outputs =>
            {
                optimizer.Tell(request, outputs);
                progress?.Report(new Evaluation(request, outputs, requested: true));
            }) with
            {
                Simulator = optimizer.Problem.Simulators.FirstOrDefault(simulator => simulator.Name == request.Function),
            });

        public bool Step() => optimizer.AskAhead().Count > 0;
    }
}
