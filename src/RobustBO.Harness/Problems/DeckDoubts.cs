using RobustBO.Harness.Execution;
using RobustBO.Harness.Execution.Simulators;

namespace RobustBO.Harness.Problems;

/// <summary>The ways in which a value may fail to reach a simulator, as far as they can be seen without a call.</summary>
internal static class DeckDoubts
{
    /// <summary>Rounding to this share of a standard deviation can move a failure probability of 0.01 by a seventh.</summary>
    private const double ShareOfScatter = 0.1;

    private const double ShareOfRange = 0.01;

    private const string MoreDigits = "Give the field more digits, or an exponent as in 12.5e or nastran8";

    public static IEnumerable<string> Of(Problem problem, IReadOnlyList<Evaluator> simulators) =>
    [
        .. simulators.All(simulator => simulator.IsCheap) ? [] : Unused(problem),
        .. from simulator in simulators.Index()
           where simulator.Item is CommandEvaluator { Invocation: { TakesPlaceholders: true, Placeholders: not null } }
           from doubt in OfDeck(problem, simulator.Index, ((CommandEvaluator)simulator.Item).Invocation)
           select doubt,
    ];

    /// <summary>Of a design that the user names, and that the simulators would get otherwise.</summary>
    public static IEnumerable<string> OfDesign(Problem problem, IReadOnlyList<Evaluator> simulators, IEnumerable<double> x) =>
        from command in simulators.OfType<CommandEvaluator>()
        from pair in problem.Design.Zip(x)
        let grid = command.Invocation.GridOf(pair.First.Name)
        where !DeckRounding.Keeps(grid, pair.Second)
        select $"{Moved(grid, pair.First, pair.Second)}, and that is the design that was run.";

    public static string NoPlaceholder(string input, string simulator) =>
        $"{input} never reaches the deck of {simulator}: no template or argument has {{{{{input}}}}}. Unless the program "
        + "reads it from its JSON request, the calls say nothing of it. Add the placeholder, or give 'inputs' without it.";

    private static IEnumerable<string> Unused(Problem problem)
    {
        var used = problem.Structure.Inputs.SelectMany(inputs => inputs).Concat(problem.Structure.Functions)
            .SelectMany(formula => formula.Columns).ToHashSet();
        return problem.Uncertain.Where((_, index) => !used.Contains(problem.Design.Count + index)).Select(input =>
            $"{input.Name} is in no formula and among no simulator's 'inputs', so its scatter is not allowed for.");
    }

    private static IEnumerable<string> OfDeck(Problem problem, int simulator, Invocation invocation)
    {
        var (declared, sample) = (problem.Structure.Simulators[simulator], new InputSample(problem, simulator));

        // A solver may look a row's numbers up by its name, and needs no name if it is given the numbers.
        string? Owner(string name) =>
            problem.Structure.CatalogueColumns.TryGetValue(name, out var column) ? problem.Design[column.Variable].Name : null;
        bool IsImplied(string name) => invocation.Placeholders!.Any(other => other.Input == Owner(name))
            || declared.Inputs.Any(other => Owner(other) == name);
        IEnumerable<string?> OfInput(string name, int input)
        {
            var (values, grid) = (sample.Values(input), invocation.GridOf(name));
            var placeholders = invocation.Placeholders!.Where(placeholder => placeholder.Input == name).ToList();
            return placeholders is [] ? [IsImplied(name) ? null : NoPlaceholder(name, declared.Name)]
                : values is [] || problem.CatalogueOf(name) is not null ? []
                :
                [
                    problem.Design.FirstOrDefault(x => x.Name == name) is { } variable
                        ? CoarseDesign(variable, grid)
                        : Coarse(name, grid, sample, input),
                    .. placeholders.Select(placeholder => Misfit(placeholder, [.. values.Select(grid.Round)])),
                ];
        }

        return declared.Inputs.SelectMany(OfInput).OfType<string>();
    }

    private static string Moved(FieldGrid grid, DesignVariable x, double value) =>
        $"{grid.Coarsest(value)} writes {x.Name} = {Numbers.Exact(value)} as {Numbers.Exact(grid.Round(value))}";

    private static string? CoarseDesign(DesignVariable x, FieldGrid grid)
    {
        if (x.Values.Count > 0)
        {
            return x.Values.Where(value => !DeckRounding.Keeps(grid, value)).Select(value =>
                $"{Moved(grid, x, value)}, so the simulator cannot be given that design. {MoreDigits}.").FirstOrDefault();
        }

        // On a log scale the lowest decade counts as much as the highest.
        var coarse = grid.Step(x.Max) > grid.Step(x.Min) ? x.Max : x.Min;
        var (step, range) = (grid.Step(coarse), x.LogScale ? coarse * Math.Log(x.Max / x.Min) : x.Max - x.Min);
        return step <= 1.001 * ShareOfRange * range
            ? null
            : $"{grid.Coarsest(coarse)} rounds {x.Name} to steps of {Numbers.Rounded(step)}, so the simulator can be given "
                + $"few of the designs from {Numbers.Rounded(x.Min)} to {Numbers.Rounded(x.Max)}. "
                + $"{MoreDigits}; or give {x.Name} a step.";
    }

    private static string? Coarse(string name, FieldGrid grid, InputSample sample, int input)
    {
        var (values, usual, scatter) = (sample.Values(input), sample.Present[input], sample.Scatter(input));
        var (step, range) = (Math.Max(grid.Step(usual), grid.Step(usual + scatter)), values[^1] - values[0]);
        var beside = scatter > 0
            ? $"its scatter of about {Numbers.Rounded(scatter, 2)}"
            : $"its range of {Numbers.Rounded(range, 2)}";
        var isCoarse = step > (scatter > 0 ? ShareOfScatter * scatter : ShareOfRange * range)
            && !Array.TrueForAll(values, value => Math.Abs(grid.Round(value) - value) <= 1e-6 * step);
        return isCoarse && !(scatter == 0 && Array.TrueForAll(values, value => DeckRounding.Keeps(grid, value)))
            ? $"{grid.Coarsest(usual)} rounds {name} to steps of {Numbers.Rounded(step)}, which is coarse beside {beside}. "
                + $"The calls may hide its effect, and the reliability may be lower than it seems. {MoreDigits}."
            : null;
    }

    private static string? Misfit(Placeholder placeholder, double[] values)
    {
        var (name, field) = (placeholder.Input, placeholder.Field);
        foreach (var value in values)
        {
            if (field.Write(value)?.Trim() is not { } text)
            {
                return $"{placeholder} cannot hold {name} = {Numbers.Exact(value)}. "
                    + "Such calls will crash, and count against their designs. "
                    + (field.Kind == 'd' ? "It takes only whole numbers that fit." : "Widen it, or give it fewer digits.");
            }

            if (text.Length > placeholder.Longest)
            {
                return $"{placeholder} writes {text}, but CalculiX and Abaqus read only {placeholder.Longest} characters "
                    + $"of a number. Write {{{{{name}}}}}, which fits.";
            }
        }

        return placeholder is { File: not null, Field: { Kind: null, Width: > 0, ForcesPoint: false } }
            ? $"{placeholder} writes no decimal point, and a Fortran field such as F10.3 reads 5 as 0.005. "
                + $"Write {field.Width}d if the solver expects a whole number, and {field.Width}g if it expects a real one."
            : null;
    }
}
