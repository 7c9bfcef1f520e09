using System.Runtime.ExceptionServices;

namespace RobustBO.Harness.Scoring;

/// <summary>Parallel loops that stay on the caller's thread when given one thread, and throw what the body threw.</summary>
internal static class ParallelLoop
{
    public static void For(int count, int threads, Action<int> body)
    {
        if (threads == 1 || count == 1)
        {
            for (var index = 0; index < count; index++)
                body(index);
            return;
        }

        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads }, body);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }
}
