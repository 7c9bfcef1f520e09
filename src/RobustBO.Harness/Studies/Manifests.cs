using RobustBO.Harness.Compatibility.Problems;
using RobustBO.Harness.Compatibility.Studies;
using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies;

/// <summary>Turns a study into its stored description, and back.</summary>
internal static class Manifests
{
    public static StudyManifest Describe(Study study) =>
        new(StudyManifest.CurrentFormat, Provenance.Current, [.. study.Problems.Select(Describe)]);

    /// <summary>
    /// The study that a description stands for. Each problem is today's, from the registry or its file, so its fingerprint
    /// shows any change; the stored text serves only when that is gone. Unchanged measurements keep the law that they had.
    /// </summary>
    /// <param name="place">The file that the description came from.</param>
    public static Study ToStudy(StudyManifest manifest, string place, ProblemRegistry? registry = null) =>
        new([.. manifest.Problems.Select(record => Restore(record, place, registry ?? ProblemRegistry.Nearest()))]);

    /// <summary>A problem under the α, initial design, budget and rules that a study ran it with.</summary>
    public static ProblemDefinition WithProtocol(ProblemDefinition definition, ProblemRecord record) => definition.With(
        record.Alpha, record.InitialIsFree ? null : record.Initial, record.Calls is null ? record.Budget : null, record.Calls)
        .With(record.Rules);

    private static ProblemRecord Describe(StudyProblem entry)
    {
        var (definition, problem) = (entry.Definition, entry.Definition.Problem);
        double[] present = [.. problem.Design.Select(variable => variable.Present)];
        var rules = FirstFormatStudy.RulesFor(definition);
        return rules.Stored(new ProblemRecord(
            problem.Name,
            Fingerprint.Of(definition),
            problem.Alpha,
            problem.Initial,
            problem.Budget,
            problem.Sense == Sense.Maximize,
            [.. problem.Design.Select(variable => new DesignRecord(variable.Name, variable.Min, variable.Max))],
            [.. problem.Uncertain.Select(variable => Describe(variable, present, tail: problem.Alpha / 50))],
            problem.Objective.Cost,
            [.. problem.Constraints.Select(constraint => new ConstraintRecord(constraint.Name, constraint.Cost))],
            definition.Optimum,
            definition.IsCheap ? rules.ObjectiveRange() : null,
            entry.ScoringSamples,
            definition.Origin,
            [.. entry.Arms.Select(Describe)],
            ProblemRecord.CurrentFormat,
            problem.Calls,
            InitialIsFree: problem.GivenInitial is null,
            Simulators: [.. problem.Structure.Simulators.Select(simulator => simulator.Name)],
            Rules: StopRules.Of(problem).IfAny()));
    }

    private static VariantRecord Describe(Arm arm) =>
        new(arm.Algorithm.Name, arm.Algorithm.Settings, arm.Seeds,
            arm.Algorithm.IsCustom, arm.Algorithm.Build, arm.Algorithm.StudyFile, arm.Algorithm.Sweep, arm.Algorithm.Assigned);

    private static UncertainRecord Describe(UncertainVariable variable, double[] x, double tail)
    {
        var law = variable.DistributionAt(x);
        var (low, high) =
            (law.Quantile(double.IsFinite(law.Min) ? 0 : tail), law.Quantile(double.IsFinite(law.Max) ? 1 : 1 - tail));
        return new UncertainRecord(variable.Name, variable.Text, low, high);
    }

    private static StudyProblem Restore(ProblemRecord record, string place, ProblemRegistry registry)
    {
        var loaded = record.FittedOrigin switch
        {
            null => throw MadeInCode(place, "problem", record.Name),
            { Registered: true } origin when registry.Names.Contains(origin.Reference) =>
                KeptLaws.Apply(registry.Resolve(origin.Reference, place), origin, registry),
            { Registered: false } origin when File.Exists(origin.Reference) =>
                KeptLaws.Apply(ProblemFile.Load(origin.Reference), origin, registry),
            var origin => ProblemFile.Parse(origin) with { Origin = record.Origin },
        };
        var definition = InputException.At(place, () => WithProtocol(loaded, record));
        CountedLitter.Recount(definition, () => Fingerprint.Of(definition) == record.Fingerprint);
        if (definition.Optimum is null && record.Optimum is { Solved: true } && Fingerprint.Of(definition) == record.Fingerprint)
            definition = definition with { Optimum = record.Optimum };

        var arms = record.Variants
            .Select(variant => new Arm(Restore(variant, place) with { Sweep = variant.Sweep }, variant.Seeds));
        return new StudyProblem(definition, [.. arms]) { ScoringSamples = record.ScoringSamples };
    }

    private static Algorithm Restore(VariantRecord record, string place)
    {
        if (record.StudyFile is { } file)
            return CommandVariant.Restore(record, file);
        if (record.Custom)
            throw MadeInCode(place, "algorithm", record.Name);

        if (record.Settings.SequenceEqual(RandomControl.Algorithm.Settings))
            return RandomControl.Algorithm;

        // A setting that is newer than the record takes its plain default, which is how the variant behaved without it.
        var start = InputException.At(place, () => new Variant { Name = record.Name });
        return Algorithm.Of(
            record.Settings.Aggregate(start, (variant, pair) => VariantSettings.Apply(variant, pair.Key, pair.Value, place)));
    }

    private static InputException MadeInCode(string place, string kind, string name) => new(
        place,
        $"the {kind} {Names.Quote(name)} was defined in a program, so it cannot be run from here",
        "Run the study from that program, and give the folder that it writes.");
}
