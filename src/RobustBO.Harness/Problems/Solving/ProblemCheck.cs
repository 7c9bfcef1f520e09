using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;
using RobustBO.Harness.Files.Printing;
using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Solving;

/// <summary>
/// Samples a problem's simulators and functions, and warns of what would spoil a study. A program is called at the present design
/// and with each input changed in turn; one that has no deck is also sampled a few times.
/// </summary>
internal sealed class ProblemCheck
{
    private const int CheapPoints = 4096;
    private const int ProgramPoints = 4;
    private const int SensitivityPoints = 16;

    // A value this many times the usual spread from the median is taken for a pole.
    private const double PoleHeight = 1e6;

    // A value this many times the size of most others, which repeats or is a round number, is taken for an error code.
    private const double SentinelHeight = 100;
    private const double SmallestSentinel = 999;

    private static readonly Column[] Columns =
    [
        Column.Text("function"), new("calls", "calls"), new("failed", "crashed"),
        new("min", "min"), new("median", "median"), new("max", "max"), new("violated", "violated"),
    ];

    private readonly ProblemProbe probe;
    private readonly Sobol points;
    private readonly List<string> warnings = [];
    private readonly List<Cell[]> rows = [];

    private ProblemCheck(ProblemProbe probe) =>
        (this.probe, points) = (probe, new Sobol(probe.InputNames.Count, new RandomStream(0, "check", 0)));

    /// <param name="calls">The cap on calls of programs.</param>
    /// <param name="notify">Told what the check will cost, before it begins.</param>
    /// <returns>With the table and the warnings, the lines that show what the programs were given and gave.</returns>
    public static (Table Table, IReadOnlyList<string> Warnings, IReadOnlyList<string> Shown) Run(
        ProblemDefinition definition, int threads, CancellationToken cancellation, int? calls = null,
        Action<string>? notify = null)
    {
        var (probe, notes) = (new ProblemProbe(definition, calls ?? int.MaxValue, cancellation), new List<string>());
        var check = new ProblemCheck(probe);
        check.warnings.AddRange(definition.Warnings);
        List<InputSweep> sweeps =
        [
            .. from simulator in definition.Simulators.Index()
               where simulator.Item is CommandEvaluator
               select new InputSweep(definition.Problem, simulator.Index, ((CommandEvaluator)simulator.Item).Invocation, probe),
        ];
        var planned = sweeps.Sum(sweep => sweep.Calls) + (ProgramPoints * definition.Simulators.Count(
            simulator => !simulator.IsCheap && simulator is not (ExternalEvaluator or CommandEvaluator { IsDeck: true })));
        var cap = calls < planned ? $", capped at {calls}" : "; --calls N caps them";
        if (planned > 0)
            notify?.Invoke($"The check takes {planned} call(s){cap}.");

        // Under a cap, each program's first call comes before any second.
        sweeps.ForEach(sweep => sweep.First());
        var changes = sweeps.SelectMany(sweep => sweep.Run(check.warnings, threads)).ToList();
        foreach (var quantity in probe.Outputs.Concat(probe.Functions))
        {
            if (probe.IsExternal(quantity))
                notes.Add($"{quantity.Name} is external, and was not called.");
            else if (!check.Examine(quantity))
                notes.Add($"{quantity.Name} was not sampled, for want of calls.");
        }

        if (planned > 0)
            notes.Add($"The check made {probe.Calls} call(s).");

        check.warnings.AddRange(definition.Problem.Design.Where(x => !x.LogScale && DesignBox.SpansDecades(x)).Select(x =>
            $"{x.Name} spans {Numbers.Rounded(Math.Log10(x.Max / x.Min), 2)} decades, so a search would neglect the lower ones. "
            + $"Give it scale = \"log\"{definition.Conventions.UpgradeHint}, or narrow its bounds."));
        if (definition.IsCheap)
            check.FindIdleInputs(definition.Problem);
        if (definition.Omission is { } omission)
            notes.Add($"The problem can be assessed but not optimised, since {omission.Cause}.");
        else if (definition.IsCheap)
            notes.Add(FeasibilityCheck.Run(definition, check.warnings, threads, cancellation));

        var table = new Table("check", "values over the box and the laws", Columns, check.rows)
        {
            Problem = definition.Name,
            Notes = notes,
        };
        var first = probe.Rehearsals.SelectMany(call => call.Describe(definition.Problem, threads));
        return (table, check.warnings, [.. first, .. changes]);
    }

    private static double? Sentinel(double[] values)
    {
        var extreme = values.DefaultIfEmpty(0).MaxBy(Math.Abs);
        double[] others =
            [.. values.Where(value => Math.Abs(value - extreme) > 1e-6 * Math.Abs(extreme)).Select(Math.Abs).Order()];
        var digits = Numbers.Rounded(Math.Abs(extreme), 8).Split('E')[0].Replace(".", "", StringComparison.Ordinal).TrimEnd('0');
        var isCode = values.Length - others.Length > 1 || digits.Length == 1 || digits.All(digit => digit == '9');
        return isCode && others.Length > 0
            && Math.Abs(extreme) >= Math.Max(SmallestSentinel, SentinelHeight * others[others.Length * 9 / 10])
            ? extreme
            : null;
    }

    /// <returns>False if the cap left no call for it.</returns>
    private bool Examine(ProbedValue quantity)
    {
        var (name, isCheap) = (quantity.Name, probe.IsCheap(quantity));
        double[][] sample = probe.NeedsDeck(quantity)
            ? [ProblemProbe.Present]
            : [.. Enumerable.Range(0, isCheap ? CheapPoints : ProgramPoints).Select(index => points.Point(index))];
        var outcomes = sample.TakeWhile(point => isCheap || probe.Affords(quantity, point))
            .Select(point => probe.At(quantity, point)).ToList();
        if (outcomes is [])
            return false;
        double[] sorted = [.. outcomes.Select(outcome => outcome.Value).Where(double.IsFinite).Order()];
        double At(double share) => sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];
        var violated = quantity.IsConstraint ? sorted.Count(value => value > 0) / (double)sorted.Length : double.NaN;
        var title = name.Titled(quantity.IsConstraint ? null : probe.Problem.UnitOf(name));
        rows.Add([title, outcomes.Count, outcomes.Count - sorted.Length, At(0), At(0.5), At(1), Cell.Percent(violated)]);

        if (outcomes.FindIndex(outcome => outcome.Error is not null) is >= 0 and var failure)
        {
            warnings.Add($"{name} crashed in {outcomes.Count - sorted.Length} of {outcomes.Count} calls, "
                + $"first at {probe.Describe(sample[failure])}: {outcomes[failure].Error}");
        }

        var extreme = sample[outcomes.Index().MaxBy(item => Math.Abs(item.Item.Value - At(0.5))).Index];
        if (sorted.Length > 1 && sorted[0] == sorted[^1])
        {
            warnings.Add($"{name} is constant: every call gave {Numbers.Rounded(sorted[0])}.");
        }
        else if (Sentinel(sorted) is { } code)
        {
            var place = probe.Describe(sample[outcomes.FindIndex(call => call.Value == code)]);
            warnings.Add($"{name} gave {Numbers.Rounded(code)} at {place}, "
                + "which looks like a code for an error. If it is one, let the call crash instead.");
        }
        else if (isCheap && At(0.9) > At(0.1))
        {
            FindPole(quantity, extreme, median: At(0.5), spread: At(0.9) - At(0.1));
        }

        return true;
    }

    // Climbs from the most extreme sample with ever smaller steps. A bounded function soon stops growing.
    private void FindPole(ProbedValue quantity, double[] point, double median, double spread)
    {
        var random = new RandomStream(0, "check poles", 0);
        var height = Math.Abs(probe.At(quantity, point).Value - median);
        for (var reach = 0.1; reach > 1e-13 && height <= PoleHeight * spread; reach *= 0.99)
        {
            double[] moved = [.. point.Select(t => Math.Clamp(t + reach * random.NextNormal(), 0, 1))];
            if (Math.Abs(probe.At(quantity, moved).Value - median) is var reached && reached > height)
                (point, height) = (moved, reached);
        }

        if (height > PoleHeight * spread)
            warnings.Add($"{quantity.Name} has a pole near {probe.Describe(point)}. Narrow the bounds, or multiply it out.");
    }

    private void FindIdleInputs(Problem problem)
    {
        IEnumerable<double> Values(double[] point) => probe.Functions.Select(function => probe.At(function, point).Value);
        bool Matters(int input, int index)
        {
            var (point, moved) = (points.Point(index), points.Point(index));
            moved[input] = (moved[input] + 0.5) % 1;
            return !Values(point).SequenceEqual(Values(moved));
        }

        var idle = probe.InputNames
            .Where((_, input) => !Enumerable.Range(0, SensitivityPoints).Any(index => Matters(input, index)))
            .Except(problem.Design.Where(x => x.Min == x.Max).Select(x => x.Name));
        warnings.AddRange(idle.Select(name => $"{name} seems to affect no function."));
    }
}
