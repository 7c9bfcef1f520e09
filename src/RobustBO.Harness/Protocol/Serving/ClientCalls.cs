using System.Collections.Concurrent;
using RobustBO.Harness.Execution;

namespace RobustBO.Harness.Protocol.Serving;

/// <summary>The calls that the client is making for a run.</summary>
internal sealed class ClientCalls(LineChannel channel)
{
    private readonly ConcurrentDictionary<int, (ProblemSimulator Simulator, TaskCompletionSource<Outcome[]> Result)> waiting = [];

    /// <summary>Blocks until the result comes. One that came before the stop is returned, and so is kept.</summary>
    public Outcome[] Make(Request request, ProblemSimulator simulator, Problem problem, CancellationToken stop)
    {
        var result = new TaskCompletionSource<Outcome[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        waiting[request.Id] = (simulator, result);
        try
        {
            using var onStop = stop.Register(() => result.TrySetCanceled(stop));
            channel.Write("request", Messages.Request(request, simulator, problem));
            return result.Task.GetAwaiter().GetResult();
        }
        finally
        {
            waiting.TryRemove(request.Id, out _);
        }
    }

    public void Deliver(Message result)
    {
        if (!waiting.TryGetValue(Messages.ReadId(result), out var call)
            || !call.Result.TrySetResult(Messages.ReadResult(result, call.Simulator)))
            throw NotAwaited(result);
    }

    public static InputException NotAwaited(Message result) => result.Error(
        $"no request with the id {Numbers.Whole(Messages.ReadId(result))} awaits a result", "Answer each request once.");
}
