using System.CommandLine;
using RobustBO.Harness;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Optimisation;
using RobustBO.Harness.Problems;

namespace RobustBO.Cli;

/// <summary>The flags with which <c>optimize</c>, <c>assess</c> and <c>ask</c> start or continue a folder.</summary>
/// <param name="assesses">Null for a command that serves optimisations and assessments alike.</param>
internal sealed class LiveOptions(bool? assesses)
{
    private readonly Flag<string> variant = new("--variant", "V", "Default: auto.");
    private readonly Flag<string[]> settings = new("--set", "KEY=VALUE", "A setting of the variant; repeatable.");
    private readonly Flag<int?> seed = new("--seed", "N", "Default: 1.");
    private readonly Flag<int?> budget = new(
        "--budget", "N", "Constraint evaluations after the initial design. Raise it to go on.");

    private readonly Flag<int?> calls = new("--calls", "N", "The cap on all simulator calls. Raise it to go on.");
    private readonly Flag<string> cost = SharedOptions.Cost();
    private readonly Flag<string> tolerance = SharedOptions.Tolerance();
    private readonly Flag<string[]> imports = new("--import", "TABLE|DIR", "Earlier runs, or another optimisation; repeatable.");

    private readonly Option<string> sheet = SharedOptions.Sheet();

    private readonly Option<bool> assess = new("--assess") { Description = "Start an assessment of one design." };
    private readonly Flag<string> design = SharedOptions.Design();
    private readonly Flag<string> precision = new(
        "--precision", "SHARE",
        "Stop when the 95% interval is this share of the failure probability. Default: once the verdict is settled, or 0.2.");

    public Option<int?> Jobs { get; } = SharedOptions.Jobs();

    public static Argument<string> Folder() => new("dir") { Description = "The optimisation's folder." };

    public Command AddTo(Command command)
    {
        Option[] own = assesses switch
        {
            true => [design, precision],
            false => [variant, budget, tolerance],
            null => [variant, budget, tolerance, assess, design, precision],
        };
        foreach (var option in own.Concat([settings, seed, calls, cost, imports, sheet, Jobs]))
            command.Add(option);
        return command;
    }

    /// <param name="definition">Null to go on with the folder's problem.</param>
    public Optimization Open(ParseResult parse, string folder, ProblemDefinition? definition)
    {
        var flags = new PlanFlags(
            parse.GetValue(variant),
            parse.GetValue(settings) ?? [],
            parse.InRange(seed, 0, int.MaxValue),
            parse.InRange(budget, 0, PlanFlags.LargestBudget),
            parse.InRange(calls, 0, PlanFlags.LargestBudget))
        {
            Rules = parse.Rules(tolerance, cost),
            Assess = new(
                parse.GetValue(assess) ? true : assesses,
                parse.ListOf(design),
                parse.Number(precision) is { } share ? new TomlValue("precision", precision.Name, share) : null),
        };
        var tables = Array.ConvertAll(parse.GetValue(imports) ?? [], path => new TableSource(path, parse.GetValue(sheet)));
        if (tables.Length == 0 && parse.GetValue(sheet) is not null)
            throw new InputException(sheet.Name, "no table is being read", "Add --import, or remove it.");
        using var work = parse.Doing(tables.Length == 0 ? "opening the folder" : "importing");
        var isNew = !OptimizationPlan.IsIn(folder);
        if (tables.Length == 0)
        {
            if (isNew && definition is not null)
                OptimizationPlan.For(folder, definition, flags).RequireRoom(folder, definition, [], parse.Warn);
            return Open(parse, folder, definition, flags);
        }

        var problem = definition ?? OptimizationPlan.Read(folder).ToDefinition(folder);
        var earlier = new Imports(tables, problem, parse.Warn);
        flags = flags with { Opaque = earlier.LackRawOutputs };
        var plan = OptimizationPlan.For(folder, definition, flags);
        var usable = earlier.UsableUnder(plan, plan.ToVariant(folder));

        // Before anything is recorded, since an import cannot be taken back.
        var held = isNew ? [] : Optimization.CallsIn(folder);
        plan.RequireRoom(folder, problem, held.Concat(usable.SelectMany(source => source)), parse.Warn);

        var run = Open(parse, folder, definition, flags);
        try
        {
            var (offered, added) = (usable.Sum(source => source.Count), earlier.Record(run, usable));
            parse.Notify($"Imported {added} value(s); {offered - added} were at points that already had one.");
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }

    private Optimization Open(ParseResult parse, string folder, ProblemDefinition? definition, PlanFlags flags)
    {
        var run = Optimization.Open(folder, definition, flags, parse.Jobs(Jobs), parse.Warn);
        run.Doing = parse.Doing;
        return run;
    }
}
