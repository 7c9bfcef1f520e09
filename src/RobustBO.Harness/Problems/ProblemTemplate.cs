namespace RobustBO.Harness.Problems;

/// <summary>A small working problem for users to edit into their own.</summary>
internal static class ProblemTemplate
{
    private const string Text = """
        # The least cross-section of a beam that carries an uncertain load. Replace it with your own problem.
        # The problem takes its file's name, unless you add: name = "..."
        alpha = 0.05          # allowed probability that any constraint fails
        initial = 12          # points in the initial design
        budget = 16           # constraint evaluations after it
        objective = "area"    # its mean is minimised, unless you add: sense = "maximize"

        [design]
        w = { min = 2, max = 5 }
        t = { min = 2, max = 5 }

        # Also uniform (min, max), gumbel (mean, sd), weibull (shape, scale), triangular (min, mode, max), beta (a, b, min, max).
        [uncertain]
        load = { distribution = "normal", mean = 1000, sd = 150 }
        strength = { distribution = "lognormal", mean = 40000, sd = 3000 }

        [let]
        area = "w*t"

        # Each holds when it is at most 0. One that a program computes looks like this:
        # flutter = { command = ["python3", "flutter.py"], timeout = 600, cost = 40 }
        [constraints]
        stress = "600*load/(area*t) + 300*load/(area*w) - strength"
        sag = "0.2*load/(area*t^2) - 2"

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
