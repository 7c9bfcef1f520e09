namespace RobustBO.Cli.Tests;

/// <summary>Problems on which a verdict or an interval is easily wrong, whether a design is assessed or optimised.</summary>
internal static class HardProblems
{
    public const string Standard = """{ distribution = "normal", mean = 0, sd = 1 }""";

    /// <summary>The content of coupons.csv.</summary>
    public const string Yields = "yield\n280.9\n290.8\n288.0\n293.6\n314.4\n265.7\n293.3\n290.3\n282.3\n297.7\n";

    /// <summary>The objective has no value where u &lt; 1 − x, and the constraint fails where u > x + 3.</summary>
    public const string UndefinedObjective = $$"""
        format = 2
        alpha = 0.01
        calls = 20
        objective = "x + sqrt(u - 1 + x)"
        design.x = { min = 0, max = 5 }
        uncertain.u = {{Standard}}
        simulator.sim.formulas.y = "u - x - 3"
        constraints.safe = "y <= 0"
        """;

    /// <summary>The four-branch system with k = 6, which fails with probability 0.004457.</summary>
    public const string FourBranch = $$"""
        format = 2
        alpha = 0.1
        uncertain = { u1 = {{Standard}}, u2 = {{Standard}} }
        let = { along = "(u1 + u2)/sqrt(2)", gap = "u1 - u2" }
        simulator.fem.inputs = ["u1", "u2"]
        simulator.fem.formulas.g = "min(3 + 0.1*gap^2 - along, 3 + 0.1*gap^2 + along, gap + 6/sqrt(2), 6/sqrt(2) - gap)"
        constraints.safe = "g >= 0"
        """;

    /// <summary>The oscillator of Echard et al. (2011), which fails with probability 0.028596.</summary>
    public const string Oscillator = """
        format = 2
        alpha = 0.0287
        calls = 60
        simulator.fem.inputs = ["m", "c1", "c2", "r", "F1", "t1"]
        simulator.fem.formulas.g = "3*r - abs(2*F1/(c1+c2)*sin(sqrt((c1+c2)/m)*t1/2))"
        constraints.safe = "g >= 0"
        [uncertain]
        m = { distribution = "normal", mean = 1, sd = 0.05 }
        c1 = { distribution = "normal", mean = 1, sd = 0.1 }
        c2 = { distribution = "normal", mean = 0.1, sd = 0.01 }
        r = { distribution = "normal", mean = 0.5, sd = 0.05 }
        F1 = { distribution = "normal", mean = 1, sd = 0.2 }
        t1 = { distribution = "normal", mean = 1, sd = 0.2 }
        """;

    /// <summary>The constraint can be met, but the simulator gives no number where b is below the edge, at about 11 α.</summary>
    public static string CrashInTail(string alpha, string rho, string edge) => $$"""
        format = 2
        alpha = {{alpha}}
        objective = "x"
        design.x = { min = 1, max = 10 }
        uncertain = { a = {{Standard}}, b = {{Standard}} }
        correlations = [{ between = ["a", "b"], rho = {{rho}} }]
        simulator.sim.formulas.y = "a + 0.5*b - x + 0*sqrt(b + {{edge}})"
        constraints.safe = "y <= 0"
        """;

    /// <summary>A strength that is known from the ten <see cref="Yields"/> alone.</summary>
    public static string Coupons(string fit) => $$"""
        format = 2
        alpha = 0.01
        calls = 15
        objective = "area"
        design.area = { min = 1, max = 10 }
        uncertain.strength = { data = "coupons.csv", column = "yield", distribution = "normal"{{fit}} }
        simulator.fem = { inputs = ["area"], formulas.stress = "1000/area" }
        constraints.strong = "stress <= strength"
        """;
}
