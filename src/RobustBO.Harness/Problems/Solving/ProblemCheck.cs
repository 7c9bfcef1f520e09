using RobustBO.Harness.Execution;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>Samples a problem's functions, and warns of what would spoil a study. Programs are called only a few times.</summary>
internal sealed class ProblemCheck
{
    private const int CheapPoints = 4096;
    private const int ProgramPoints = 4;
    private const int SensitivityPoints = 16;

    // A value this many times the usual spread from the median is taken for a pole.
    private const double PoleHeight = 1e6;

    private static readonly Column[] Columns =
    [
        Column.Text("function"), new("calls", "calls"), new("failed", "failed"),
        new("min", "min"), new("median", "median"), new("max", "max"), new("violated", "violated"),
    ];

    private readonly ProblemDefinition definition;
    private readonly CancellationToken cancellation;
    private readonly Sobol points;
    private readonly List<string> warnings = [];
    private readonly List<Cell[]> rows = [];

    private ProblemCheck(ProblemDefinition definition, CancellationToken cancellation)
    {
        (this.definition, this.cancellation) = (definition, cancellation);
        points = new Sobol(InputNames.Count, new RandomStream(0, "check", 0));
    }

    private IReadOnlyList<string> InputNames =>
        [.. definition.Problem.Design.Select(x => x.Name), .. definition.Problem.Uncertain.Select(u => u.Name)];

    public static (Table Table, IReadOnlyList<string> Warnings) Run(
        ProblemDefinition definition, int threads, CancellationToken cancellation)
    {
        var check = new ProblemCheck(definition, cancellation);
        foreach (var evaluator in definition.Evaluators.Where(evaluator => evaluator is not ExternalEvaluator))
            check.Sample(evaluator);

        var notes = definition.Evaluators.OfType<ExternalEvaluator>()
            .Select(external => $"{external.Outputs[0]} is external, and was not called.")
            .ToList();
        if (definition.IsCheap)
        {
            check.FindIdleInputs();
            var truth = new Truth(definition, new ScoringSample(definition.Problem), threads, cancellation);
            notes.Add(FeasibilityCheck.Run(truth, check.warnings));
        }

        var table = new Table("check", "values over the box and the laws", Columns, check.rows)
        {
            Problem = definition.Name,
            Notes = notes,
        };
        return (table, check.warnings);
    }

    private void Sample(Evaluator evaluator)
    {
        var calls = Enumerable.Range(0, evaluator.IsCheap ? CheapPoints : ProgramPoints)
            .Select(index => Call(evaluator, points.Point(index)))
            .ToList();
        for (var output = 0; output < evaluator.Outputs.Count; output++)
            Examine(evaluator, output, [.. calls.Select(call => call[output])]);
    }

    private void Examine(Evaluator evaluator, int output, Outcome[] outcomes)
    {
        var name = evaluator.Outputs[output];
        double[] sorted = [.. outcomes.Select(outcome => outcome.Value).Where(double.IsFinite).Order()];
        double At(double share) => sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];
        var violated = name == ProblemFunction.ObjectiveName
            ? double.NaN
            : sorted.Count(value => value > 0) / (double)sorted.Length;
        rows.Add([name, outcomes.Length, outcomes.Length - sorted.Length, At(0), At(0.5), At(1), Cell.Percent(violated)]);

        if (Array.FindIndex(outcomes, outcome => outcome.Error is not null) is >= 0 and var failure)
        {
            warnings.Add($"{name} failed in {outcomes.Length - sorted.Length} of {outcomes.Length} calls, "
                + $"first at {Describe(points.Point(failure))}: {outcomes[failure].Error}");
        }

        if (sorted.Length > 1 && sorted[0] == sorted[^1])
            warnings.Add($"{name} is constant: every call gave {Numbers.Rounded(sorted[0])}.");
        else if (evaluator.IsCheap && At(0.9) > At(0.1))
            FindPole(evaluator, output, outcomes, median: At(0.5), spread: At(0.9) - At(0.1));
    }

    // Climbs from the most extreme sample with ever smaller steps. A bounded function soon stops growing.
    private void FindPole(Evaluator evaluator, int output, Outcome[] outcomes, double median, double spread)
    {
        var random = new RandomStream(0, "check poles", 0);
        var extreme = outcomes.Index().MaxBy(item => Math.Abs(item.Item.Value - median));
        var (point, height) = (points.Point(extreme.Index), Math.Abs(extreme.Item.Value - median));
        for (var reach = 0.1; reach > 1e-13 && height <= PoleHeight * spread; reach *= 0.99)
        {
            double[] moved = [.. point.Select(t => Math.Clamp(t + reach * random.NextNormal(), 0, 1))];
            if (Math.Abs(Call(evaluator, moved)[output].Value - median) is var reached && reached > height)
                (point, height) = (moved, reached);
        }

        if (height > PoleHeight * spread)
            warnings.Add(
                $"{evaluator.Outputs[output]} has a pole near {Describe(point)}. Narrow the bounds, or multiply it out.");
    }

    private void FindIdleInputs()
    {
        IEnumerable<double> Values(double[] point) =>
            definition.Evaluators.SelectMany(e => Call(e, point)).Select(outcome => outcome.Value);
        bool Matters(int input, int index)
        {
            var (point, moved) = (points.Point(index), points.Point(index));
            moved[input] = (moved[input] + 0.5) % 1;
            return !Values(point).SequenceEqual(Values(moved));
        }

        var idle = InputNames.Where((_, input) => !Enumerable.Range(0, SensitivityPoints).Any(index => Matters(input, index)));
        warnings.AddRange(idle.Select(name => $"{name} seems to affect no function."));
    }

    private Outcome[] Call(Evaluator evaluator, double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        var (x, u) = Inputs(point);
        return evaluator.Call(x, u, cancellation);
    }

    // The far tails of an unbounded law are left out.
    private (double[] X, double[] U) Inputs(double[] point)
    {
        double[] u = [.. point.Skip(definition.Problem.Design.Count).Select(t => Math.Clamp(t, 1e-9, 1 - 1e-9))];
        definition.Problem.ToUncertain(u);
        return (definition.DesignAt(point), u);
    }

    private string Describe(double[] point)
    {
        var (x, u) = Inputs(point);
        return string.Join(", ", InputNames.Zip(x.Concat(u), (name, value) => $"{name} = {Numbers.Rounded(value, 4)}"));
    }
}
