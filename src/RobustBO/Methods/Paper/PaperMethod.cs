using System.Text.Json;
using Microsoft.FSharp.Collections;
using RobustBO.Paper;

namespace RobustBO;

/// <summary>The two choices of a step. The gate's calibration replaces one to plant a fault.</summary>
internal sealed record Strategy(
    Func<Survey, Query[], int, Target> Target, Func<Survey, DesignPrediction, Query[], int, Query[]> Queries)
{
    public static Strategy Standard { get; } = new(Step.target, Step.queries);
}

/// <summary>The paper's method and its variants: each function is unknown, of every variable, and evaluated on its own.</summary>
internal sealed class PaperMethod : IMethod
{
    /// <summary>Steps in a row that may need no new call, before the run is taken to be over.</summary>
    private const int MostFreeSteps = 200;

    private readonly Run run;
    private readonly OpaqueView view;
    private readonly Settings settings;
    private readonly Lazy<Plan> plan;
    private (Fit[] Fits, WarmStart WarmStart) memory = ([], new WarmStart([], []));
    private Lazy<Survey?>? survey;
    private bool foundNoCall;

    public PaperMethod(Run run)
    {
        (this.run, view, settings) = (run, new OpaqueView(run), PaperSettings.Of(run));
        plan = new(() => PlanModule.make(settings));
    }

    /// <summary>The models of the values so far, and their incumbent; null while a function has fewer than two values.</summary>
    public Survey? Survey => (survey ??= new(() => SurveyWith([]))).Value;

    /// <summary>What the answered evaluations have taken from <see cref="Problem.Budget"/>.</summary>
    public int BudgetSpent => Budget.After(
        view.Problem, view.Demands.Where(d => d.Requested && view.ValueOf(d) is not null).Select(d => d.Request)).Priced;

    private StopReason? Stopped => run.Step < 0 || run.Ledger.Calls.Any(call => call.IsPending) ? null
        : run.IsQuiet ? StopReason.Converged
        : view.IsAtCap || view.Budget.IsSpent ? StopReason.Budget
        : !foundNoCall ? null
        : run.Variant.CostBudget is null ? StopReason.Exhausted
        : StopReason.Budget;

    public IReadOnlyList<Request> Next()
    {
        var calls = view.IssueCalls();
        for (var step = 0; calls.Count == 0 && !view.IsAtCap && step < MostFreeSteps && (Open() || Decide()); step++)
            calls = view.IssueCalls();
        foundNoCall = calls.Count == 0;
        return calls;
    }

    public void Import(Evaluation call) => view.Import(call);

    public void Forget() => (survey, foundNoCall) = (null, false);

    public Recommendation Recommend(bool thorough)
    {
        if (Survey is not { } found)
            return PaperAnswers.Unknown(run, Stopped);
        var (variant, told) = (run.Variant, Queries(value => value is not null));
        var answer = run.Timed("recommendation", () =>
            variant.Confidence is not { } confidence ? AnswerModule.expected(found)
            : thorough ? Confidence.thorough(found, Step.designsOf(settings, told), confidence, variant.AuditSamples)
            : Confidence.quick(found, confidence));
        return PaperAnswers.From(run, found.Surrogate.Models, answer, Stopped);
    }

    public JsonElement Save() => SavedRun.ToJson(PaperCheckpoint.Of(view, memory.Fits, memory.WarmStart));

    public void Restore(JsonElement checkpoint) =>
        memory = SavedRun.Parse<PaperCheckpoint>(checkpoint).Restore(view, run.Variant);

    private Survey? SurveyWith(Query[] pending)
    {
        var observations = view.Observations();
        var points = observations.Where(seen => double.IsFinite(seen.Value)).ToLookup(seen => seen.Function, seen => seen.Point);
        int Distinct(int function) => points[function].Distinct(HashIdentity.Structural<double[]>()).Count();
        Workload.Of(view.Problem, run.Variant, [.. run.Problem.Functions.Select((_, index) => Distinct(index))])
            .RequireRoom();
        if (run.Timed("fit", () => ModelsModule.fit(settings, observations, pending, memory.Fits))?.Value is not { } models)
            return null;
        Query[] asked = [.. observations.Select(seen => new Query(seen.Function, seen.Point)), .. pending];
        return run.Timed("incumbent", () => Step.survey(plan.Value, models, asked, memory.WarmStart, run.Step + 1));
    }

    /// <summary>Asks for the initial design, less a point for each that was imported. False if there is nothing to ask.</summary>
    private bool Open()
    {
        if (run.Step >= 0)
            return false;
        run.Advance();
        var (problem, told) = (view.Problem, Queries(value => value is not null));
        var missing = problem.Initial - problem.Functions.Index().Min(f => told.Count(query => query.Function == f.Index));
        if (missing > 0)
            InitialDesign.Of(problem, run.Seed, missing, firstId: 0).ForEach(request => view.Add(request, requested: true));
        return missing > 0;
    }

    private bool Decide()
    {
        if (view.Budget.IsSpent || run.IsQuiet)
            return false;

        var (pending, step, strategy) = (Queries(value => value is null), run.Step + 1, run.Options.Strategy);
        if ((pending.Length == 0 ? Survey : SurveyWith(pending)) is not { } found)
            return pending.Length == 0 && Ask(Step.withoutModels(settings, Queries(value => value is double.NaN), step));

        var asked = Queries(_ => true);
        var target = run.Timed("design search", () => strategy.Target(found, asked, step));
        var queries = run.Timed("u search", () => strategy.Queries(found, target.Design, asked, step));
        var gain = Math.Exp(target.LogGain) * found.Surrogate.Models.ObjectiveUnit;
        if (!Ask(queries, found.Feasible && !double.IsNaN(gain) ? gain : double.PositiveInfinity))
            return false;
        memory = (found.Surrogate.Models.Fits, found.WarmStart);
        return true;
    }

    // A step of which nothing can be afforded leaves the run as it was.
    private bool Ask(Query[] queries, double gain = double.NaN)
    {
        var coordinates = new Coordinates(run.Problem);
        var afforded = view.Budget.Afford(queries, query => query.Function).ToList();
        if (afforded.Count > 0)
            run.Advance(gain);
        foreach (var query in afforded)
        {
            var function = run.Problem.Functions[query.Function].Name;
            view.Add(new Request(0, run.Step, function, coordinates.X(query.Point), coordinates.U(query.Point)), requested: true);
        }

        return afforded.Count > 0;
    }

    private Query[] Queries(Func<double?, bool> byValue) =>
        [.. view.Demands.Where(demand => byValue(view.ValueOf(demand))).Select(demand => demand.Query)];
}
