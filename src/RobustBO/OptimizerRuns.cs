namespace RobustBO;

/// <summary>Drives an <see cref="Optimizer"/> to the end of its budget.</summary>
public static class OptimizerRuns
{
    /// <summary>Evaluates every request with the problem's own simulators.</summary>
    /// <exception cref="InvalidOperationException">A function has no simulator.</exception>
    public static Recommendation Run(this Optimizer optimizer)
    {
        ArgumentNullException.ThrowIfNull(optimizer);
        var simulators = optimizer.Problem.Functions.ToDictionary(
            function => function.Name,
            function => function.Simulator
                ?? throw new InvalidOperationException($"'{function.Name}' has no simulator; use Ask and Tell, or RunAsync."));
        Task<double> Evaluate(Request request, CancellationToken _) =>
            Task.FromResult(simulators[request.Function]([.. request.X], [.. request.U]));

        return optimizer.RunAsync(Evaluate).GetAwaiter().GetResult();
    }

    /// <summary>
    /// Keeps up to <paramref name="jobs"/> evaluations running. If one throws or the run is cancelled, the others are cancelled
    /// and awaited; every value that arrived is kept, and calling again goes on from there.
    /// </summary>
    /// <param name="optimizer">The run to drive.</param>
    /// <param name="evaluate">Computes one request. It returns NaN to record a failed evaluation.</param>
    /// <param name="jobs">With more than one, the run depends on the order in which evaluations finish.</param>
    /// <param name="progress">Hears of each value once the optimiser has it.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static async Task<Recommendation> RunAsync(
        this Optimizer optimizer,
        Func<Request, CancellationToken, Task<double>> evaluate,
        int jobs = 1,
        IProgress<Evaluation>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(optimizer);
        ArgumentNullException.ThrowIfNull(evaluate);
        ArgumentOutOfRangeException.ThrowIfLessThan(jobs, 1);
        await Driver.RunAsync(new LibraryRun(optimizer, evaluate, progress), jobs, cancellationToken).ConfigureAwait(false);
        return optimizer.Recommend();
    }

    private sealed class LibraryRun(
        Optimizer optimizer, Func<Request, CancellationToken, Task<double>> evaluate, IProgress<Evaluation>? progress) : IRun
    {
        public IEnumerable<Call> Calls() => optimizer.Pending.Select(request =>
            Call.Of(request, cancellation => evaluate(request, cancellation), value =>
            {
                optimizer.Tell(request, value);
                progress?.Report(new Evaluation(request, value, requested: true));
            }));

        public bool Step() => optimizer.AskAhead().Count > 0;
    }
}
