namespace RobustBO;

/// <summary>Loops that drive an <see cref="Optimizer"/> to the end of its budget.</summary>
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
        while (optimizer.Ask() is { Count: > 0 } requests)
        {
            foreach (var request in requests)
                optimizer.Tell(request, simulators[request.Function]([.. request.X], [.. request.U]));
        }

        return optimizer.Recommend();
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
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var waiting = new Queue<Request>(optimizer.Pending);
        var running = new List<(Request Request, Task<double> Value)>();

        void Collect()
        {
            foreach (var job in running.FindAll(job => job.Value.IsCompletedSuccessfully))
            {
                running.Remove(job);
                optimizer.Tell(job.Request, job.Value.Result);
                progress?.Report(new Evaluation(job.Request, job.Value.Result, requested: true));
            }
        }

        try
        {
            while (true)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (running.Count < jobs && waiting.Count == 0)
                    waiting = new Queue<Request>(optimizer.AskAhead());
                if (running.Count < jobs && waiting.TryDequeue(out var request))
                    running.Add((request, evaluate(request, stop.Token)));
                else if (running.Count == 0)
                    return optimizer.Recommend();
                else
                    await (await Task.WhenAny(running.Select(job => job.Value)).ConfigureAwait(false)).ConfigureAwait(false);
                Collect();
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await ((Task)Task.WhenAll(running.Select(job => job.Value))).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Collect();
        }
    }
}
