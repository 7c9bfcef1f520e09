using static System.FormattableString;

namespace RobustBO;

/// <summary>The length or the frequency along which a vector's elements are evenly spaced.</summary>
/// <param name="Name">What figures call it.</param>
/// <param name="Min">The place of the first element.</param>
/// <param name="Max">The place of the last.</param>
/// <param name="Unit">A label; nothing is converted.</param>
public sealed record VectorAxis(string Name, double Min, double Max, string? Unit = null);

/// <summary>An output with many elements, such as the stresses at the stations of a beam. They share one model.</summary>
public sealed class VectorOutput
{
    /// <summary>Describes a vector.</summary>
    /// <param name="name">Its name among its simulator's outputs.</param>
    /// <param name="size">The number of its elements, at most 10,000.</param>
    /// <param name="along">Where they lie, if they are evenly spaced.</param>
    public VectorOutput(string name, int size, VectorAxis? along = null)
    {
        (Name, Along) = (Require.Name(name), along);
        Elements = [.. Enumerable.Range(1, Require.Between(size, 1, Limits.Elements, "size")).Select(i => ElementName(name, i))];
        if (along is not null)
            Require.Range(along.Min, along.Max);
    }

    /// <summary>Its name among its simulator's outputs.</summary>
    public string Name { get; }

    /// <summary>The names by which formulas use its elements: NAME[1], NAME[2] and so on.</summary>
    public IReadOnlyList<string> Elements { get; }

    /// <summary>Where they lie, if they are evenly spaced.</summary>
    public VectorAxis? Along { get; }

    internal int Size => Elements.Count;

    internal static string ElementName(string vector, int number) => Invariant($"{vector}[{number}]");

    /// <summary>The place of an element, counted from 0, on its axis; or else its number.</summary>
    internal double PlaceOf(int index) =>
        Along is { } axis ? axis.Min + ((axis.Max - axis.Min) * index / Math.Max(1, Size - 1)) : index + 1;
}

/// <summary>An output as declared, a number or a whole vector, and its place among the numbers that a call gives.</summary>
internal sealed record DeclaredOutput(string Name, int First, VectorOutput? Vector)
{
    public int Size => Vector?.Size ?? 1;

    public Range Places => First..(First + Size);

    /// <summary>Its name, with its size if it is a vector.</summary>
    public string Label => Vector is null ? Name : Invariant($"{Name}[1..{Size}]");

    /// <param name="numbers">The names of the numbers, with each vector's elements in a row.</param>
    /// <param name="vectors">The vectors among them.</param>
    public static List<DeclaredOutput> Among(IReadOnlyList<string> numbers, IEnumerable<VectorOutput> vectors)
    {
        var starts = vectors.ToDictionary(vector => vector.Elements[0]);
        List<DeclaredOutput> outputs = [];
        for (var first = 0; first < numbers.Count; first += outputs[^1].Size)
        {
            var vector = starts.GetValueOrDefault(numbers[first]);
            outputs.Add(new DeclaredOutput(vector?.Name ?? numbers[first], first, vector));
        }

        return outputs;
    }
}
