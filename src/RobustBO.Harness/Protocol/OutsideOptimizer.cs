using System.Text.Json.Nodes;

namespace RobustBO.Harness.Protocol;

/// <summary>
/// An outside algorithm as the optimiser of one run. It is always read up to its next request, so that the answer which
/// follows a result belongs to that result's step.
/// </summary>
internal sealed class OutsideOptimizer(Func<IOutsideAlgorithm> connect, Problem problem, int seed) : IOptimizer, IDisposable
{
    private readonly Dictionary<string, int> madeOf = [];
    private IOutsideAlgorithm? algorithm;
    private (Request Request, int OwnId)? pending;
    private Recommendation? answer;
    private int made;
    private int step;
    private bool wasRefused;
    private bool isOver;

    /// <summary>Keys to add to the <c>problem</c> message.</summary>
    public JsonObject Briefing { get; init; } = [];

    /// <summary>Takes what the algorithm wants its user to know.</summary>
    public Action<string>? Warn { get; init; }

    public IReadOnlyList<Request> Ask()
    {
        if (algorithm is null)
        {
            var opening = Messages.Problem(problem, seed, isExternal: _ => false);
            foreach (var (key, value) in Briefing)
                opening[key] = value?.DeepClone();
            algorithm = connect();
            Continue(() => algorithm.Write("problem", opening));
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
        Continue(() => algorithm!.Write("result", result));
    }

    public Recommendation Incumbent() => answer ?? new()
    {
        X = [.. problem.Design.Select(variable => variable.Present)],
        Objective = double.NaN,
        Reliability = double.NaN,
        Feasible = false,
    };

    public Recommendation Recommend()
    {
        // A budget has refused the last request. A program is simply ended, but a client still waits for its reply.
        isOver = true;
        if (pending is not null && algorithm!.IsInteractive)
            Continue(() => Refuse(algorithm));
        return answer ?? throw new AlgorithmException("The algorithm gave no answer.");
    }

    public void Dispose() => (algorithm as IDisposable)?.Dispose();

    private void Continue(Action speak) => pending = algorithm!.Converse(() =>
    {
        speak();
        return Listen(algorithm);
    });

    private (Request, int)? Listen(IOutsideAlgorithm from)
    {
        var before = answer;
        while (from.Read() is { } message)
        {
            try
            {
                if (message.Type != "request")
                {
                    Reply(from, message);
                }
                else if (!isOver && made != problem.Calls && IsCovered(message))
                {
                    var (request, id) = (Messages.ReadRequest(message, problem, made, step), Messages.ReadId(message));
                    step += EndsStep(request.Function, answer != before) ? 1 : 0;
                    return (request.Numbered(made, step), id);
                }
                else if (wasRefused && !from.IsInteractive)
                {
                    return null;
                }
                else
                {
                    Refuse(from);
                }
            }
            catch (InputException fault) when (from.IsInteractive)
            {
                from.Write("error", new() { ["message"] = fault.Message });
            }
        }

        return null;
    }

    private bool IsCovered(Message request) => problem.Cost is not { } cap
        || (Messages.ReadRequest(request, problem, made, step).Function is var name && cap * Limits.CostSlack
            >= problem.Structure.Simulators.Sum(s => s.Cost * (madeOf.GetValueOrDefault(s.Name) + (s.Name == name ? 1 : 0))));

    private void Refuse(IOutsideAlgorithm to)
    {
        wasRefused = true;
        to.Write("spent");
    }

    // Everything but a request is free.
    private void Reply(IOutsideAlgorithm to, Message message)
    {
        switch (message.Type)
        {
            case "answer":
                answer = Messages.ReadAnswer(message, problem);
                if (to.IsInteractive)
                    to.Write("recorded");
                break;
            case "draw":
                to.Write("values", KnownFormulas.Draw(message, problem));
                break;
            case "compute":
                to.Write("values", KnownFormulas.Compute(message, problem));
                break;
            case "initial":
                to.Write("values", StartingPoints.Of(message, problem, seed));
                break;
            case "warning" when !to.IsInteractive:
                Warn?.Invoke(message.Require("message").AsText());
                break;
            default:
                throw message.Unexpected("request", "answer", "draw", "compute", "initial");
        }
    }

    // Each step is scored, so one ends only with a new answer. Step 0 is the initial design, which is free under a budget.
    private bool EndsStep(string simulator, bool hasAnswered) =>
        (step == 0 && madeOf.GetValueOrDefault(simulator) >= problem.Initial)
        || (hasAnswered && made > 0 && (step > 0 || problem.Calls is not null));
}
