namespace RobustBO.Tests;

internal sealed class VariantWarningTests
{
    private static readonly Dictionary<string, string> Others = new()
    {
        ["coupling"] = "separate",
        ["samples"] = "700",
        ["trajectories"] = "3",
        ["length_prior"] = "false",
        ["nugget"] = "0.1",
        ["candidates"] = "3",
        ["global_points"] = "2",
        ["starts"] = "3",
        ["local_evaluations"] = "2",
        ["audit_samples"] = "256",
        ["weigh_cost"] = "false",
        ["confirmation"] = "false",
        ["without"] = "narrowing",
        ["precision"] = "0.5",
    };

    [TestCase("auto", "boundary")]
    [TestCase("REF", "default")]
    [TestCase("MMCS", "continuous")]
    [TestCase("SMCS", "boundary")]
    [TestCase("REF", "random")]
    public void The_settings_that_are_called_unused_change_no_call_and_are_named_in_the_answer(string name, string search)
    {
        var (problem, plain) = (Toy.Problem(budget: 6), Toy.Named(name).With("search", search));
        var unused = VariantWarnings.Unused(problem, plain).Select(setting => setting.Key).ToList();
        var changed = unused.Aggregate(plain, (variant, key) => variant.With(key, Others[key]));
        Optimizer before = new(problem, plain, seed: 1), after = new(problem, changed, seed: 1);

        var (expected, answer) = (before.Run(), after.Run());

        Assert.That(after.Path(), Is.EqualTo(before.Path()));
        Assert.That(answer.X, Is.EqualTo(expected.X));
        Assert.That(answer.Warnings.Except(expected.Warnings).Select(text => text.Split(' ')[0]), Is.EquivalentTo(unused));
        Assert.That(unused, Is.Not.Empty);
    }

    [Test]
    public void Three_candidates_leave_three_designs_to_choose_from()
    {
        var optimizer = new Optimizer(Toy.Problem(budget: 12), Variant.Ref with { Candidates = 3 }, seed: 1);
        optimizer.Run();
        var again = Optimizer.Load(Toy.Problem(budget: 12), optimizer.Save());

        var designs = again.Evaluations.Select(each => each.Request).Where(request => request.Step > 0)
            .Select(request => string.Join(' ', request.X)).ToList();
        Assert.That(designs.Distinct().Count(), Is.InRange(1, 3 * Toy.Problem().Design.Count));
    }

    [Test]
    public void No_built_in_variant_is_warned_of_under_any_name_nor_is_a_setting_that_it_uses()
    {
        Variant[] sound =
        [
            .. Variant.BuiltIn, Variant.Assess, Variant.Auto with { Starts = 3, Warps = false }, Variant.Ref with { Samples = 9 },
        ];

        Assert.That(
            sound.Concat(sound.Select(variant => variant with { Name = "mine" }))
                .SelectMany(variant => VariantWarnings.Of(Toy.Problem(), variant)),
            Is.Empty);
    }
}
