using System.Diagnostics;

namespace RobustBO.Harness.Protocol;

/// <summary>
/// An outside program as the optimiser of one run. It is always read up to its next request, so that the answer which
/// follows a result belongs to that result's step.
/// </summary>
/// <param name="timeout">The longest that it may take from one result to its next request, or to its end.</param>
internal sealed class ProcessOptimizer(ProcessStartInfo start, TimeSpan timeout, Problem problem, int seed)
    : IOptimizer, IDisposable
{
    private readonly Dictionary<string, int> madeOf = [];
    private OutsideProgram? program;
    private (Request Request, int OwnId)? pending;
    private Recommendation? answer;
    private int made;
    private int step;
    private bool wasRefused;

    public IReadOnlyList<Request> Ask()
    {
        if (program is null)
        {
            program = new OutsideProgram(start);
            Continue(() => program.Write("problem", Messages.Problem(problem, seed, isExternal: _ => false)));
        }

        return pending is var (request, _) ? [request] : [];
    }

    public void Tell(Request request, double value) => Tell(request, [value]);

    public void Tell(Request request, IReadOnlyList<double> outputs)
    {
        var (id, structure) = (pending!.Value.OwnId, problem.Structure);
        made++;
        madeOf[request.Function] = madeOf.GetValueOrDefault(request.Function) + 1;
        var result = Messages.Result(id, structure.Simulators[structure.IndexOf(request.Function)], outputs);
        Continue(() => program!.Write("result", result));
    }

    public Recommendation Incumbent() => answer ?? new()
    {
        X = [.. problem.Design.Select(variable => variable.Present)],
        Objective = double.NaN,
        Reliability = double.NaN,
        Feasible = false,
    };

    public Recommendation Recommend() => answer ?? throw new AlgorithmException("The algorithm gave no answer.");

    public void Dispose() => program?.Dispose();

    private void Continue(Action speak) => pending = program!.Converse(
        () =>
        {
            speak();
            return Listen(program);
        },
        timeout);

    private (Request, int)? Listen(OutsideProgram from)
    {
        var before = answer;
        while (from.Read() is { } message)
        {
            switch (message.Type)
            {
                case "request" when made != problem.Calls && IsCovered(message):
                    var request = Messages.ReadRequest(message, problem, made, step);
                    step += EndsStep(request.Function, answer != before) ? 1 : 0;
                    return (request.Numbered(made, step), Messages.ReadId(message));
                case "request" when wasRefused:
                    return null;
                case "request":
                    wasRefused = true;
                    from.Write("spent");
                    break;
                case "answer":
                    answer = Messages.ReadAnswer(message, problem);
                    break;
                case "draw":
                    from.Write("values", KnownFormulas.Draw(message, problem));
                    break;
                case "compute":
                    from.Write("values", KnownFormulas.Compute(message, problem));
                    break;
                default:
                    throw message.Unexpected("request", "answer", "draw", "compute");
            }
        }

        return null;
    }

    private bool IsCovered(Message request) => problem.Cost is not { } cap
        || (Messages.ReadRequest(request, problem, made, step).Function is var name && cap * Limits.CostSlack
            >= problem.Structure.Simulators.Sum(s => s.Cost * (madeOf.GetValueOrDefault(s.Name) + (s.Name == name ? 1 : 0))));

    // Each step is scored, so one ends only with a new answer. Step 0 is the initial design, which is free under a budget.
    private bool EndsStep(string simulator, bool hasAnswered) =>
        (step == 0 && madeOf.GetValueOrDefault(simulator) >= problem.Initial)
        || (hasAnswered && made > 0 && (step > 0 || problem.Calls is not null));
}
