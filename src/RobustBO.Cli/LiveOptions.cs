using System.CommandLine;
using RobustBO.Harness;
using RobustBO.Harness.Files.Sheets;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Studies.Live;

namespace RobustBO.Cli;

/// <summary>The flags with which <c>optimize</c> and <c>ask</c> start or continue an optimisation.</summary>
internal sealed class LiveOptions
{
    private readonly Flag<string> variant = new("--variant", "V", "Default: auto.");
    private readonly Flag<string[]> settings = new("--set", "KEY=VALUE", "A setting of the variant; repeatable.");
    private readonly Flag<int?> seed = new("--seed", "N", "Default: 1.");
    private readonly Flag<int?> budget = new(
        "--budget", "N", "Constraint evaluations after the initial design. Raise it to go on.");

    private readonly Flag<string[]> imports = new("--import", "TABLE", "A table of earlier runs; repeatable.");

    private readonly Option<string> sheet = SharedOptions.Sheet();

    public Option<int?> Jobs { get; } = SharedOptions.Jobs();

    public static Argument<string> Folder() => new("dir") { Description = "The optimisation's folder." };

    public Command AddTo(Command command)
    {
        foreach (var option in new Option[] { variant, settings, seed, budget, imports, sheet, Jobs })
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
            parse.InRange(budget, 0, PlanFlags.LargestBudget));
        var tables = Array.ConvertAll(parse.GetValue(imports) ?? [], path => new TableSource(path, parse.GetValue(sheet)));
        if (tables.Length == 0 && parse.GetValue(sheet) is not null)
            throw new InputException(sheet.Name, "no table is being read", "Add --import, or remove it.");
        var earlier = tables
            .SelectMany(
                table => EarlierRuns.Read(table, definition ?? OptimizationPlan.Read(folder).ToDefinition(folder), parse.Warn))
            .ToList();

        var run = Optimization.Open(folder, definition, flags, parse.Jobs(Jobs), parse.Warn);
        try
        {
            if (tables.Length > 0)
            {
                var added = run.Journal.Append(earlier).Count;
                parse.Notify($"Imported {added} value(s); {earlier.Count - added} were at points that already had one.");
                run.CatchUp();
            }

            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }
}
