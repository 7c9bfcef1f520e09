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

    // The checks of numbers format their message only on failure, since laws are built inside searches.
    public static void Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!double.IsFinite(value))
            throw new ArgumentException(Invariant($"{name} must be a finite number, not {value}."));
    }

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) && value > 0
            ? value
            : throw new ArgumentException(Invariant($"{name} must be a positive number, not {value}."));

    public static double Alpha(double alpha)
    {
        That(alpha is > 0 and < 1, Invariant($"alpha must lie strictly between 0 and 1, not {alpha}."));
        That(alpha >= Limits.RarestAlpha, Invariant($"alpha must be at least {Limits.RarestAlpha} (beta 5.2), not {alpha}."));
        return alpha;
    }

    public static double Tolerance(double share) => share is >= 0 and < 1
        ? share
        : throw new ArgumentException(Invariant($"tolerance must be a share from 0 to below 1, as 0.01 is 1%, not {share}."));

    public static int Between(int value, int least, int most, string name)
    {
        That(value >= least && value <= most, Invariant($"{name} must be from {least} to {most}, not {value}."));
        return value;
    }

    public static void Range(double min, double max)
    {
        Finite(min);
        Finite(max);
        Ordered(min, max);
        Finite(max - min);
    }

    public static void Ordered(double min, double max)
    {
        if (!(min < max))
            throw new ArgumentException(Invariant($"min ({min}) must be below max ({max})."));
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
