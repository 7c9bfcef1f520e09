using System.Text.Json.Nodes;

namespace RobustBO.Tests;

internal sealed class SavedStateTests
{
    private static string Frozen =>
        File.ReadAllText(Path.Combine(TestContext.CurrentContext.TestDirectory, "samples", "optimizer-v1.json"));

    [TestCaseSource(typeof(Toy), nameof(Toy.Variants))]
    public void Saving_and_loading_at_every_turn_gives_the_same_run(string variant)
    {
        var problem = Toy.Problem(constraints: [Toy.Limit, (x, u) => x[0] > 1.7 ? double.NaN : Toy.Slack(x, u)]);
        var (plain, restored) = (Toy.Start(problem, variant), Toy.Start(problem, variant));
        while ((restored = Optimizer.Load(problem, restored.Save())).Ask() is [var request, ..])
        {
            restored = Optimizer.Load(problem, restored.Save());
            restored.TellAll([request]);
        }

        Assert.That(restored.Recommend().X, Is.EqualTo(plain.Run().X));
        Assert.That(restored.Save(), Is.EqualTo(plain.Save()));
    }

    [Test]
    public void The_frozen_sample_of_version_1_opens_whole_and_finishes()
    {
        var optimizer = Optimizer.Load(Toy.Problem(), Frozen);
        Assert.That(
            (optimizer.Variant.Name, optimizer.Seed, optimizer.Evaluations.Count, optimizer.Pending.Count),
            Is.EqualTo(("MMCS", 5, 30, 2)));
        Toy.IsNearOptimum(optimizer.Run());
    }

    [Test]
    public void The_frozen_sample_of_version_2_opens_whole_and_finishes()
    {
        var state = File.ReadAllText(Path.Combine(TestContext.CurrentContext.TestDirectory, "samples", "optimizer-v2.json"));
        var optimizer = Optimizer.Load(Rod.Problem(), state);
        Assert.That((optimizer.Seed, optimizer.Evaluations.Count, optimizer.Pending.Count), Is.EqualTo((5, 12, 1)));

        // The sample lacks two later settings, and has a field that no model reads any more.
        var old = JsonNode.Parse(state.Replace("\"locality\":0,", ""))!.AsObject();
        var saved = JsonNode.Parse(
            optimizer.Save().Replace(",\"without\":\"none\"", "").Replace("\"candidates\":\"500\",", ""))!;
        foreach (var (key, value) in old.Where(field => field.Key != "format_version"))
            Assert.That((saved[key] ?? saved["method"]![key])!.ToJsonString(), Is.EqualTo(value!.ToJsonString()), key);
        Rod.IsTrueYes(optimizer.Run(), Rod.Optimum(2));
    }

    // Version 2 kept the paper's method on simulators as calls around a state of version 1.
    [TestCase("optimizer-v2-paper.json")]
    [TestCase("optimizer-v3.json")]
    public void The_frozen_sample_of_the_papers_method_on_a_simulator_opens_whole_and_finishes(string name)
    {
        var path = Path.Combine(TestContext.CurrentContext.TestDirectory, "samples", name);
        var rod = Rod.Problem();
        var problem = rod.Rebuilt(rod.Simulators, [rod.Objective, new("strong") { Formula = rod.Constraints[0].Formula }]);
        var (restored, fresh) = (Optimizer.Load(problem, File.ReadAllText(path)), new Optimizer(problem, Variant.Smcs, 5));
        Assert.That((restored.Evaluations.Count, restored.Pending.Count), Is.EqualTo((12, 1)));
        Assert.That(restored.Run().X, Is.EqualTo(fresh.Run().X).Within(0.02));
    }

    [TestCase("\"format_version\":1", "\"format_version\":4", "update RobustBO")]
    [TestCase("alpha 0.1", "alpha 0.2", "another problem, which had alpha 0.2")]
    [TestCase("\"theta\":[", "\"theta\":[1,", "damaged")]
    [TestCase("\"leads\"", "\"lead\"", "damaged")]
    [TestCase("\"id\":3,", "\"id\":4,", "damaged")]
    [TestCase("]}", "", "damaged")]
    public void A_state_that_does_not_fit_is_refused_with_the_cause(string before, string after, string cause) =>
        Assert.That(
            () => Optimizer.Load(Toy.Problem(), Frozen.Replace(before, after, StringComparison.Ordinal)),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains(cause));
}
