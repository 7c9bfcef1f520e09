using System.Numerics.Tensors;
using System.Text.Json.Serialization;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>
/// A fitted function of standardised inputs, as plain numbers. ML.NET finds them; using them needs no ML.NET, and is safe
/// from any thread.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Polynomial), "polynomial")]
[JsonDerivedType(typeof(Waves), "waves")]
[JsonDerivedType(typeof(Trees), "trees")]
internal abstract record Regressor
{
    public abstract double At(ReadOnlySpan<double> z);

    /// <summary>Whether the parts agree with each other and with that many inputs, as they may not in an edited file.</summary>
    public abstract bool Fits(int inputs);
}

/// <summary>Σ coefficient·∏ z[i], over the inputs i that each term lists.</summary>
internal sealed record Polynomial(int[][] Terms, double[] Coefficients) : Regressor
{
    public static double Monomial(int[] term, ReadOnlySpan<double> z)
    {
        var product = 1.0;
        foreach (var input in term)
            product *= z[input];
        return product;
    }

    public override double At(ReadOnlySpan<double> z)
    {
        var sum = 0.0;
        for (var term = 0; term < Terms.Length; term++)
            sum += Coefficients[term] * Monomial(Terms[term], z);
        return sum;
    }

    public override bool Fits(int inputs) =>
        Terms.Length == Coefficients.Length
            && Terms.All(term => term is not null && term.All(input => input >= 0 && input < inputs));
}

/// <summary>offset + slopes·z + Σ amplitude·cos(ω·z + phase). <c>Frequencies[i]</c> holds every wave's ω along input i.</summary>
internal sealed record Waves(
    double Offset, double[] Slopes, double[][] Frequencies, double[] Phases, double[] Amplitudes) : Regressor
{
    public const int Most = 4096;

    public override double At(ReadOnlySpan<double> z)
    {
        Span<double> angles = stackalloc double[Phases.Length];
        Angles(z, angles);
        TensorPrimitives.Cos(angles, angles);
        return Offset + TensorPrimitives.Dot(Slopes, z) + TensorPrimitives.Dot<double>(Amplitudes, angles);
    }

    public double[] Gradient(ReadOnlySpan<double> z)
    {
        var rates = new double[Phases.Length];
        Angles(z, rates);
        TensorPrimitives.Sin<double>(rates, rates);
        TensorPrimitives.Multiply<double>(rates, Amplitudes, rates);
        return [.. Slopes.Select((slope, input) => slope - TensorPrimitives.Dot<double>(rates, Frequencies[input]))];
    }

    public void Angles(ReadOnlySpan<double> z, Span<double> angles)
    {
        Phases.CopyTo(angles);
        for (var input = 0; input < z.Length; input++)
            TensorPrimitives.MultiplyAdd(Frequencies[input], z[input], angles, angles);
    }

    public override bool Fits(int inputs) =>
        Slopes.Length == inputs && Frequencies.Length == inputs && Phases.Length <= Most
        && Frequencies.Append(Amplitudes).All(row => row?.Length == Phases.Length);
}

/// <summary>A regression tree. Node n sends z left if z[Inputs[n]] ≤ Thresholds[n]; a child c below 0 is leaf ~c.</summary>
internal sealed record Tree(int[] Inputs, double[] Thresholds, int[] Left, int[] Right, double[] Leaves);

/// <summary>offset + the sum of the trees.</summary>
internal sealed record Trees(double Offset, Tree[] Members) : Regressor
{
    public override double At(ReadOnlySpan<double> z)
    {
        var sum = Offset;
        foreach (var tree in Members)
        {
            var node = tree.Inputs.Length == 0 ? ~0 : 0;
            while (node >= 0)
                node = z[tree.Inputs[node]] <= tree.Thresholds[node] ? tree.Left[node] : tree.Right[node];
            sum += tree.Leaves[~node];
        }

        return sum;
    }

    public override bool Fits(int inputs) => Members.All(tree =>
        tree is { Inputs.Length: var nodes } && tree.Thresholds.Length == nodes && tree.Leaves.Length == nodes + 1
        && tree.Inputs.All(input => input >= 0 && input < inputs) && LeadDown(tree.Left, nodes) && LeadDown(tree.Right, nodes));

    // A child comes after its parent, so every walk ends.
    private static bool LeadDown(int[] children, int nodes) => children.Length == nodes
        && children.Index().All(link => link.Item < 0 ? ~link.Item <= nodes : link.Item > link.Index && link.Item < nodes);
}
