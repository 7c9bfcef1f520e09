using System.Linq.Expressions;

namespace RobustBO.Harness.Execution.Formulas;

/// <summary>The ways to one number from a vector. But for the element, each is the function of that name.</summary>
internal enum Reduction
{
    Min,
    Max,
    Sum,
    Mean,
    Element,
}

/// <summary>
/// One step of a formula in postfix order. A flat list, unlike a tree, is walked without recursion however long it is.
/// </summary>
internal abstract record Instruction
{
    internal sealed record Number(double Value) : Instruction;

    internal sealed record Variable(string Name) : Instruction;

    internal sealed record Negate : Instruction;

    /// <summary>One of <c>+ - * / ^</c>.</summary>
    internal sealed record Operator(char Symbol) : Instruction;

    internal sealed record Apply(MathFunction Function) : Instruction;

    /// <summary>Compares the first two of four values, and gives the third if that holds, or else the fourth.</summary>
    internal sealed record Choose(ExpressionType Comparison) : Instruction;

    /// <summary>One number from a vector, which the <paramref name="Length"/> instructions before it compute.</summary>
    internal sealed record Reduce(Reduction Kind, int Length, int Index = 0) : Instruction;
}

/// <summary>A function that formulas can call, and the method of <see cref="Math"/> that computes it.</summary>
internal sealed record MathFunction(string Name, string Method, int Arguments = 1)
{
    public static IReadOnlyList<MathFunction> All { get; } =
    [
        new("sqrt", nameof(Math.Sqrt)), new("exp", nameof(Math.Exp)), new("log", nameof(Math.Log)),
        new("log10", nameof(Math.Log10)), new("abs", nameof(Math.Abs)), new("sin", nameof(Math.Sin)),
        new("cos", nameof(Math.Cos)), new("tan", nameof(Math.Tan)), new("asin", nameof(Math.Asin)),
        new("acos", nameof(Math.Acos)), new("atan", nameof(Math.Atan)), new("tanh", nameof(Math.Tanh)),
        new("min", nameof(Math.Min), Arguments: 2), new("max", nameof(Math.Max), Arguments: 2),
    ];
}

/// <summary>A parsed formula, with its text and where that was written.</summary>
internal sealed record ParsedFormula(string Text, string Place, IReadOnlyList<Instruction> Instructions)
{
    public IEnumerable<string> Variables =>
        Instructions.OfType<Instruction.Variable>().Select(variable => variable.Name).Distinct();
}
