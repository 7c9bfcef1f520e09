using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Tests.Execution.Formulas;

internal sealed class VectorFormulaTests
{
    private static readonly Dictionary<string, double> Values = new()
    {
        ["x"] = 2,
        ["sum"] = 10,
        ["if"] = 100,
        ["mean"] = 1000,
        ["row.mass"] = 7,
        ["y"] = double.NaN,
        ["v[1]"] = 3,
        ["v[2]"] = -5,
        ["v[3]"] = 8,
        ["w[1]"] = 1,
        ["w[2]"] = 10,
        ["w[3]"] = 4,
        ["u[1]"] = 1,
        ["u[2]"] = double.NaN,
    };

    private static readonly FormulaScope Scope = new(
        ["x", "sum", "if", "mean", "row.mass"], [], ["v", "w", "u", "y"],
        new Dictionary<string, string> { ["ratio"] = "v/w", ["peak"] = "max(abs(v))", ["share"] = "ratio/peak" }
            .ToDictionary(each => each.Key, each => FormulaParser.Parse(each.Value, "f.toml:2")),
        [new VectorOutput("v", 3), new VectorOutput("w", 3), new VectorOutput("u", 2)]);

    [TestCase("max(v) - min(v)", 13)]
    [TestCase("sum(v) + mean(w)", 11)]
    [TestCase("min(abs(v))", 3)]
    [TestCase("sum(x*v^2 - w)", 181)]
    [TestCase("sum(max(v, 0))", 11)]
    [TestCase("v[2] + w[ 3 ] + max(v)", 7)]
    [TestCase("max(abs(v - mean(v)))", 7)]
    [TestCase("ratio[2] + peak", 7.5)]
    [TestCase("max(share) + share[3]", 0.625)]
    [TestCase("sum(if(v > w, 1, 0))", 2)]
    [TestCase("sum + if + mean + row.mass*x", 1124)]
    [TestCase("if(x < 2, 1, 0) + if(x <= 2, 2, 0) + if(x > 2, 4, 0) + if(x >= 2, 8, 0)", 10)]
    [TestCase("if(x == 2, 1, 0) + if(x != 2, 2, 0) + IF(x ≥ 1 + 2, 4, if(x ≤ 2, 8, 16))", 9)]
    [TestCase("if(x > 0, x, sqrt(-x))", 2)]
    [TestCase("if(y > 0, 1, 2)", double.NaN)]
    [TestCase("max(u)", double.NaN)]
    [TestCase("min(u)", double.NaN)]
    [TestCase("u[1]", 1)]
    public void Evaluates(string text, double expected)
    {
        var formula = Read(text);

        Assert.That(formula.Evaluate(formula.Uses.Select(name => Values[name])), Is.EqualTo(expected).Within(1e-12));
    }

    [Test]
    public void Uses_only_the_elements_that_it_needs() =>
        Assert.That(Read("ratio[2] + u[1]").Uses, Is.EquivalentTo(new[] { "v[2]", "w[2]", "u[1]" }));

    [TestCase("v - 1", "gives 3 numbers, where one is needed")]
    [TestCase("max(v + u)", "joins 'v', of 3 elements, with 'u', of 2")]
    [TestCase("v[0]", "numbered from 1 to 3")]
    [TestCase("ratio[4]", "numbered from 1 to 3")]
    [TestCase("v[x]", "not one whole number")]
    [TestCase("v[99999999999]", "not one whole number")]
    [TestCase("x[1]", "'x', which is one number")]
    [TestCase("mean(x)", "Give it a vector")]
    [TestCase("sum(v, w)", "Give it one")]
    [TestCase("if(x, 1, 2)", "no comparison")]
    [TestCase("if(x < 1, 2)", "too few arguments")]
    [TestCase("if(x < 1, 2, 3, 4)", "too many arguments")]
    [TestCase("if(0 < x < 1, 2, 3)", "an unexpected '<'")]
    public void Explains_a_fault(string text, string expected) => Assert.That(
        () => Read(text), Throws.TypeOf<InputException>().With.Message.StartsWith("f.toml:3: ").And.Message.Contains(expected));

    private static Formula Read(string text) => Scope.Inline(FormulaParser.Parse(text, "f.toml:3")).ToFormula();
}
