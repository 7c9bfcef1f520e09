namespace RobustBO.Tests;

public class DriverTests
{
    [Test]
    public async Task A_fault_stops_the_other_calls_and_keeps_the_values_that_still_arrive()
    {
        var optimizer = Toy.Start(Toy.Problem(), "REF");
        async Task<double> Evaluate(Request request, CancellationToken token)
        {
            if (request.Id == 2)
                throw new IOException("no licence");
            await Task.Delay(Timeout.Infinite, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return request.Id == 0 ? 7 : throw new OperationCanceledException(token);
        }

        await Assert.ThatAsync(() => optimizer.RunAsync(Evaluate, jobs: 3), Throws.TypeOf<IOException>());
        Assert.That(optimizer.Evaluations.Select(told => (told.Request.Id, told.Value)), Is.EqualTo([(0, 7.0)]));
    }

    [Test]
    public async Task Each_request_is_evaluated_once_and_the_jobs_are_filled_but_not_exceeded()
    {
        var (optimizer, started, most) = (Toy.Start(Toy.Problem(), "REF"), new List<int>(), 0);
        var allBusy = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        async Task<double> Evaluate(Request request, CancellationToken _)
        {
            started.Add(request.Id);
            most = Math.Max(most, started.Count - optimizer.Evaluations.Count);
            if (started.Count == 4)
                allBusy.SetResult();
            await allBusy.Task;
            await Task.Yield();
            return Toy.Evaluate(optimizer.Problem, request);
        }

        await optimizer.RunAsync(Evaluate, jobs: 4);
        Assert.That(started, Is.EqualTo(optimizer.Evaluations.Select(told => told.Request.Id)));
        Assert.That((most, optimizer.Pending.Count), Is.EqualTo((4, 0)));
    }

    // A call takes 100 s, and another began that many seconds after it.
    [TestCase(5, 0, 15)]
    [TestCase(5, 10, 5)]
    [TestCase(5, 15, null)]
    [TestCase(40, 0, null)]
    public void A_decision_waits_a_little_and_only_for_calls_that_began_together(int later, int waited, int? wait)
    {
        var clock = new Clock();
        var pace = new Pace(clock);
        pace.Started("first");
        clock.Seconds = later;
        pace.Started("second");
        clock.Seconds = 100;
        pace.Ended("first");
        clock.Seconds += waited;
        Assert.That(pace.Wait()?.TotalSeconds, wait is null ? Is.Null : Is.EqualTo(wait).Within(1e-3));
        pace.Ended("second");
        Assert.That(pace.Wait(), Is.Null);
    }

    [Test]
    public void Run_calls_simulators_on_the_callers_thread_and_lets_their_faults_through()
    {
        var threads = new List<int>();
        double Objective(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
        {
            threads.Add(Environment.CurrentManagedThreadId);
            return threads.Count < 9 ? x[0] * x[0] : throw new IOException("no licence");
        }

        var problem = new Problem("p", [new("x", -1, 1)], [], ProblemFunction.Objective(Objective), []);
        var optimizer = new Optimizer(problem, Variant.Ref, 1);
        Assert.That(optimizer.Run, Throws.TypeOf<IOException>());
        Assert.That(threads, Is.All.EqualTo(Environment.CurrentManagedThreadId));
        Assert.That(optimizer.Evaluations, Has.Count.EqualTo(8));
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
