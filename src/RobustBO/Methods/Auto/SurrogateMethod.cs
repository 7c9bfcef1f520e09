using System.Text.Json;

namespace RobustBO;

/// <summary>What <c>auto</c> and <c>assess</c> share: the calls as the core takes them, and their models.</summary>
internal abstract class SurrogateMethod : IMethod
{
    private readonly Lazy<Auto.Plan> plan;

    /// <summary>Why each of the ledger's calls was made, and what was expected of it.</summary>
    private readonly List<Auto.Call> intents = [];
    private Auto.RunState? state;

    protected SurrogateMethod(Run run)
    {
        (Run, Space) = (run, new DesignSpace(run.Problem.Design, run.Problem.Rounding));
        plan = new(() => AutoPlan.Of(run, Space));
    }

    public SurrogateReview? Review => Models is { } models ? new(Run.Problem, Space, Run.Ledger.Calls, State, models) : null;

    protected Run Run { get; }

    protected DesignSpace Space { get; }

    protected Auto.Plan Plan => plan.Value;

    /// <summary>The fits of the last step, and where its searches ended.</summary>
    protected (Auto.Fit[] Fits, double[][] Leads) Memory { get; set; } = ([], []);

    /// <summary>What each step of an assessment found.</summary>
    protected List<AssessmentStep> Steps { get; } = [];

    protected Auto.RunState State => state ??= Auto.RunStateModule.make(
        Plan,
        [.. intents.Zip(Run.Ledger.Calls, (intent, call) => Auto.CallModule.answered([.. call.Outputs], intent))],
        new Auto.Checkpoint(Run.Step, Memory.Fits, Memory.Leads));

    protected Auto.Models? Models => Run.Timed("fit", () => State.Models.Value)?.Value;

    protected bool IsRunning => Run.Step < 0 || Run.Ledger.Calls.Any(call => call.IsPending);

    protected bool IsSpent => Auto.Budget.isSpent(Plan.Problem, AutoPlan.Resources(Run));

    public abstract IReadOnlyList<Request> Next();

    public abstract Recommendation Recommend(bool thorough);

    public void Import(Evaluation call) =>
        intents.Add(AutoOpening.Unplanned(Run.Problem, Space, Auto.Purpose.Imported, call.Simulator, call.Request));

    public virtual void Forget() => state = null;

    public JsonElement Save() => SavedRun.ToJson(new AutoCheckpoint(
        [.. intents.Select(AutoCheckpoint.Intent.Of)], [.. Memory.Fits.Select(AutoCheckpoint.OutputFit.Of)], Memory.Leads,
        [.. Steps]));

    public void Restore(JsonElement checkpoint)
    {
        var (saved, problem) = (SavedRun.Parse<AutoCheckpoint>(checkpoint), Plan.Problem);
        Require.That(saved.Intents.Length == Run.Ledger.Calls.Count, "The calls do not fit their purposes.");
        Require.That(saved.Leads.All(lead => lead?.Length == Space.Levels.Length), "A lead has the wrong size.");
        Require.That(saved.Steps.All(step => step?.Targets.Count == problem.Targets.Length), "A step has the wrong size.");
        intents.AddRange(saved.Intents.Zip(Run.Ledger.Calls, (intent, call) =>
            AsRun(intent.Restore(problem, call, Run.Problem.ModelInputs[call.Simulator]))));
        Auto.Fit[] fits = [.. saved.Models.Select(model => model.Restore(problem, intents.Count))];
        Memory = (fits, [.. saved.Leads.Select(AsLead)]);
        Steps.AddRange(saved.Steps);
    }

    protected Request Issue(Auto.Call call, int leastId = 0)
    {
        var (name, designs) = (Run.Problem.Structure.Simulators[call.Simulator].Name, Run.Problem.Design.Count);
        var (id, x, u) = (Math.Max(leastId, Run.Ledger.NextId), call.Variables[..designs], call.Variables[designs..]);
        var inputs = Run.Problem.ModelInputs[call.Simulator].Decode(call.Inputs, x);
        var request = Run.Issue(new Request(id, Run.Step, name, x, u) { Inputs = inputs });
        intents.Add(call);
        return request;
    }

    // A saved run may have searched between the values that its deck can write. Its calls were made at the nearest.
    private Auto.Call AsRun(Auto.Call call) => call.Purpose == Auto.Purpose.Imported ? call : new(
        call.Simulator, call.Purpose, Space.Rounded(call.Design), call.Z, call.Variables,
        Run.Problem.ModelInputs[call.Simulator].Given(call.Inputs), call.Outputs, call.Forecasts, call.Promised);

    // The first lead is the incumbent, which must be a design that can be run.
    private double[] AsLead(double[] lead, int rank) => rank == 0 ? Space.Rounded(lead) : lead;
}
