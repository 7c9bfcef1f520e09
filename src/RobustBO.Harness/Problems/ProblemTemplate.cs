namespace RobustBO.Harness.Problems;

/// <summary>A small working problem for users to edit into their own.</summary>
internal static class ProblemTemplate
{
    private const string Text = """
        # The least cross-section of a beam that carries an uncertain load. Replace it with your own problem.
        # The problem takes its file's name, unless you add: name = "..."
        format = 2
        alpha = 0.05          # allowed probability that any constraint fails
        calls = 30            # the most simulator calls that may be made
        objective = "w*t"     # its mean is minimised, unless you add: sense = "maximize"

        # Also { min = 2, max = 12, step = 1 } and { values = [8, 10, 12] }.
        [design]
        w = { min = 2, max = 5 }
        t = { min = 2, max = 5 }

        # Also uniform, gumbel, weibull, triangular and beta, or a fit to data: { data = "coupons.csv", column = "yield" }.
        [uncertain]
        load = { distribution = "normal", mean = 1000, sd = 150 }
        strength = { distribution = "lognormal", mean = 40000, cov = 0.075 }

        # The expensive part. Two formulas stand in for your program, so that this file works as it is. Replace them with
        #   command = ["python3", "beam.py"]    which reads {"inputs": {"w": ...}} and prints {"stress": ..., "sag": ...}
        # or with
        #   external = true                     to make the calls yourself, with 'robustbo ask' and 'robustbo tell'
        [simulator.beam]
        inputs = ["w", "t", "load"]
        outputs = ["stress", "sag"]
        formulas.stress = "600*load/(w*t^2) + 300*load/(w^2*t)"
        formulas.sag = "0.2*load/(w*t^3)"

        # Formulas outside a simulator are exact and free. One with a target of its own: { formula = "sag <= 2", beta = 3 }.
        [constraints]
        strong = "stress <= strength"
        stiff = "sag <= 2"

        """;

    /// <summary>Writes NAME.toml, never over an existing file, and returns its path.</summary>
    public static string Write(string name)
    {
        var path = name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) ? name : name + ".toml";
        if (string.IsNullOrWhiteSpace(Path.GetFileNameWithoutExtension(path)))
            throw new InputException("robustbo problem new", "the name is empty", "Give one, such as beam.");
        if (Path.Exists(path))
            throw new InputException(path, "the file already exists", "Choose another name, or delete it first.");

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path, Text);
        return path;
    }
}
