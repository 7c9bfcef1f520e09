using System.Diagnostics;
using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace RobustBO.Harness.Execution.Formulas;

/// <summary>Evaluates a formula for one design at <paramref name="count"/> samples, stored row by row.</summary>
internal delegate void CompiledFormula(double[] x, double[] samples, int count, double[] values);

/// <summary>Compiles a formula, and the loop over samples round it, to machine code.</summary>
internal sealed class FormulaCompiler
{
    private const int HighestMultipliedPower = 8;

    private readonly Dictionary<string, ParameterExpression> named = [];
    private readonly List<ParameterExpression> stack = [];
    private readonly List<Expression> loopBody = [];
    private readonly ParameterExpression row = Variable(typeof(int));
    private readonly ParameterExpression count = Parameter(typeof(int));
    private readonly ParameterExpression values = Parameter(typeof(double[]));
    private int height;

    private IEnumerable<ParameterExpression> Locals => [row, .. named.Values, .. stack];

    /// <summary>For a design, and samples whose rows hold the <paramref name="columns"/>.</summary>
    public static CompiledFormula ForRows(InlinedFormula formula, IReadOnlyList<string> design, IReadOnlyList<string> columns)
    {
        var compiler = new FormulaCompiler();
        var (x, samples) = (Parameter(typeof(double[])), Parameter(typeof(double[])));
        var loadDesign = design.Select((name, i) => Assign(compiler.Declare(name), ArrayIndex(x, Constant(i)))).ToList();
        var rowStart = Multiply(compiler.row, Constant(columns.Count));
        var loop = compiler.OverRows(
            formula, columns.Select((name, i) => (name, ArrayIndex(samples, Add(rowStart, Constant(i))))));
        var body = Block(compiler.Locals, [.. loadDesign, loop]);
        return Lambda<CompiledFormula>(body, x, samples, compiler.count, compiler.values).Compile();
    }

    /// <summary>For a column of values of each name that the formula uses.</summary>
    public static ColumnFunction ForColumns(InlinedFormula formula)
    {
        var compiler = new FormulaCompiler();
        var table = Parameter(typeof(double[][]));
        var columns = formula.Uses.Select(_ => Variable(typeof(double[]))).ToList();
        var loadColumns = columns.Select((column, i) => Assign(column, ArrayIndex(table, Constant(i))));
        var loop = compiler.OverRows(
            formula, formula.Uses.Zip(columns, (name, column) => (name, ArrayIndex(column, compiler.row))));
        var body = Block([.. compiler.Locals, .. columns], [.. loadColumns, loop]);
        return Lambda<ColumnFunction>(body, table, compiler.count, compiler.values).Compile();
    }

    private BlockExpression OverRows(InlinedFormula formula, IEnumerable<(string Name, BinaryExpression Value)> inputs)
    {
        loopBody.AddRange(inputs.Select(input => Assign(Declare(input.Name), input.Value)));
        foreach (var (name, definition) in formula.Definitions)
        {
            var value = Emit(definition);
            loopBody.Add(Assign(Declare(name), value));
        }

        var result = Emit(formula.Body);
        loopBody.Add(Assign(ArrayAccess(values, row), result));
        loopBody.Add(PreIncrementAssign(row));

        var done = Label();
        return Block(Assign(row, Constant(0)), Loop(IfThenElse(LessThan(row, count), Block(loopBody), Break(done)), done));
    }

    private ParameterExpression Declare(string name) => named[name] = Variable(typeof(double));

    private ParameterExpression Emit(ParsedFormula formula)
    {
        Instruction? previous = null;
        foreach (var instruction in formula.Instructions)
        {
            Push(instruction switch
            {
                Instruction.Number number => Constant(number.Value),
                Instruction.Variable variable => named[variable.Name],
                Instruction.Negate => Negate(Pop()),
                Instruction.Apply call => Apply(call.Function),
                Instruction.Operator sign => Combine(sign.Symbol, right: Pop(), left: Pop(), previous),
                Instruction.Choose choice => Choose(choice.Comparison, ifNot: Pop(), ifSo: Pop(), right: Pop(), left: Pop()),
                _ => throw new UnreachableException(),
            });
            previous = instruction;
        }

        return Pop();
    }

    private MethodCallExpression Apply(MathFunction function)
    {
        var method = typeof(Math).GetMethod(function.Method, [.. Enumerable.Repeat(typeof(double), function.Arguments)])!;
        height -= function.Arguments;
        return Call(method, stack.GetRange(height, function.Arguments));
    }

    // A condition with no value is neither true nor false, and must not pass for either.
    private static ConditionalExpression Choose(
        ExpressionType comparison, Expression ifNot, Expression ifSo, Expression right, Expression left) => Condition(
        AndAlso(Equal(left, left), Equal(right, right)),
        Condition(MakeBinary(comparison, left, right), ifSo, ifNot),
        Constant(double.NaN));

    private static Expression Combine(char symbol, Expression right, Expression left, Instruction? previous) => symbol switch
    {
        '+' => Add(left, right),
        '-' => Subtract(left, right),
        '*' => Multiply(left, right),
        '/' => Divide(left, right),

        // A few multiplications are many times faster than Math.Pow.
        _ when previous is Instruction.Number { Value: >= 1 and <= HighestMultipliedPower and var power }
            && double.IsInteger(power) => Enumerable.Repeat(left, (int)power).Aggregate(Multiply),
        _ => Power(left, right),
    };

    private void Push(Expression value)
    {
        if (height == stack.Count)
            stack.Add(Variable(typeof(double)));
        loopBody.Add(Assign(stack[height++], value));
    }

    private ParameterExpression Pop() => stack[--height];
}
