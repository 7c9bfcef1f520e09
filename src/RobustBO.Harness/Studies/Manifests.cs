using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Turns a study into its stored description, and back.</summary>
internal static class Manifests
{
    public static StudyManifest Describe(Study study) =>
        new(StudyManifest.CurrentFormat, Provenance.Current, [.. study.Problems.Select(Describe)]);

    /// <summary>
    /// The study that a description stands for. Each problem is today's, from the registry or its file, so its fingerprint
    /// shows any change; the stored text serves only when that is gone.
    /// </summary>
    /// <param name="place">The file that the description came from.</param>
    public static Study ToStudy(StudyManifest manifest, string place, ProblemRegistry? registry = null) =>
        new([.. manifest.Problems.Select(record => Restore(record, place, registry ?? ProblemRegistry.Nearest()))]);

    private static ProblemRecord Describe(StudyProblem entry)
    {
        var (definition, problem) = (entry.Definition, entry.Definition.Problem);
        return new ProblemRecord(
            problem.Name,
            Fingerprint.Of(definition),
            problem.Alpha,
            problem.Initial,
            problem.Budget,
            problem.Sense == Sense.Maximize,
            [.. problem.Design.Select(variable => new DesignRecord(variable.Name, variable.Min, variable.Max))],
            [.. problem.Uncertain.Select(variable => Describe(variable, tail: problem.Alpha / 50))],
            problem.Objective.Cost,
            [.. problem.Constraints.Select(constraint => new ConstraintRecord(constraint.Name, constraint.Cost))],
            definition.Optimum,
            definition.IsCheap ? Truth.ObjectiveRange(definition) : null,
            entry.ScoringSamples,
            definition.Origin,
            [.. entry.Arms.Select(Describe)]);
    }

    private static VariantRecord Describe(Arm arm) =>
        new(arm.Algorithm.Name, arm.Algorithm.Settings, arm.Seeds, arm.Algorithm.IsCustom);

    private static UncertainRecord Describe(UncertainVariable variable, double tail)
    {
        var law = variable.Distribution;
        var (low, high) =
            (law.Quantile(double.IsFinite(law.Min) ? 0 : tail), law.Quantile(double.IsFinite(law.Max) ? 1 : 1 - tail));
        return new UncertainRecord(variable.Name, law.ToString(), low, high);
    }

    private static StudyProblem Restore(ProblemRecord record, string place, ProblemRegistry registry)
    {
        var loaded = record.Origin switch
        {
            null => throw MadeInCode(place, "problem", record.Name),
            { Registered: true } origin when registry.Names.Contains(origin.Reference) =>
                registry.Resolve(origin.Reference, place),
            { Registered: false } origin when File.Exists(origin.Reference) => ProblemFile.Load(origin.Reference),
            var origin => ProblemFile.Parse(origin.Text, origin.Reference) with { Origin = origin },
        };
        var definition = InputException.At(place, () => loaded.With(record.Alpha, record.Initial, record.Budget));
        if (definition.Optimum is null && record.Optimum is { Solved: true } && Fingerprint.Of(definition) == record.Fingerprint)
            definition = definition with { Optimum = record.Optimum };

        var arms = record.Variants.Select(variant => new Arm(Restore(variant, place), variant.Seeds));
        return new StudyProblem(definition, [.. arms]) { ScoringSamples = record.ScoringSamples };
    }

    private static Algorithm Restore(VariantRecord record, string place)
    {
        if (record.Custom)
            throw MadeInCode(place, "algorithm", record.Name);

        // A setting that is newer than the record takes today's value for the built-in variant of that name.
        var start = Variant.BuiltIn.FirstOrDefault(variant => variant.Name == record.Name)
            ?? InputException.At(place, () => new Variant { Name = record.Name });
        return Algorithm.Of(
            record.Settings.Aggregate(start, (variant, pair) => VariantSettings.Apply(variant, pair.Key, pair.Value, place)));
    }

    private static InputException MadeInCode(string place, string kind, string name) => new(
        place,
        $"the {kind} {Names.Quote(name)} was defined in a program, so it cannot be run from here",
        "Run the study from that program, and give the folder that it writes.");
}
