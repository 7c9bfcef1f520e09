using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RobustBO;

/// <summary>Argument checks whose messages are fit to show to whoever wrote the problem.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
            throw new ArgumentException(message);
    }

    public static void Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(double.IsFinite(value), Invariant($"{name} must be a finite number, not {value}."));

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        That(double.IsFinite(value) && value > 0, Invariant($"{name} must be a positive number, not {value}."));
        return value;
    }

    public static double Alpha(double alpha)
    {
        That(alpha is > 0 and < 1, Invariant($"alpha must lie strictly between 0 and 1, not {alpha}."));
        That(alpha >= Limits.RarestAlpha, Invariant($"alpha must be at least {Limits.RarestAlpha} (beta 5.2), not {alpha}."));
        return alpha;
    }

    public static int Between(int value, int least, int most, string name)
    {
        That(value >= least && value <= most, Invariant($"{name} must be from {least} to {most}, not {value}."));
        return value;
    }

    public static void Range(double min, double max)
    {
        Finite(min);
        Finite(max);
        That(min < max, Invariant($"min ({min}) must be below max ({max})."));
        Finite(max - min);
    }

    public static string Name(string name)
    {
        That(!string.IsNullOrWhiteSpace(name), "A name must not be empty.");
        return name;
    }

    public static void Distinct(IEnumerable<string> names, string kind)
    {
        var repeated = names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key;
        That(repeated is null, $"Two {kind} are named '{repeated}'; rename one.");
    }
}
