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
    private int height;

    public static CompiledFormula Compile(Formula formula, FormulaScope scope) => new FormulaCompiler().Build(formula, scope);

    private CompiledFormula Build(Formula formula, FormulaScope scope)
    {
        var (x, samples, values) = (Parameter(typeof(double[])), Parameter(typeof(double[])), Parameter(typeof(double[])));
        var (count, row) = (Parameter(typeof(int)), Variable(typeof(int)));
        var loadDesign = scope.Design.Select((name, i) => Assign(Declare(name), ArrayIndex(x, Constant(i)))).ToList();

        var columns = scope.UsesModel(formula) ? [.. scope.Uncertain, .. scope.Outputs] : scope.Uncertain;
        var rowStart = Multiply(row, Constant(columns.Count));
        loopBody.AddRange(columns.Select((name, i) => Assign(Declare(name), ArrayIndex(samples, Add(rowStart, Constant(i))))));
        foreach (var (name, definition) in scope.DefinitionsFor(formula))
        {
            var value = Emit(definition);
            loopBody.Add(Assign(Declare(name), value));
        }

        var result = Emit(formula);
        loopBody.Add(Assign(ArrayAccess(values, row), result));
        loopBody.Add(PreIncrementAssign(row));

        var done = Label();
        var loop = Loop(IfThenElse(LessThan(row, count), Block(loopBody), Break(done)), done);
        var body = Block([row, .. named.Values, .. stack], [.. loadDesign, Assign(row, Constant(0)), loop]);
        return Lambda<CompiledFormula>(body, x, samples, count, values).Compile();
    }

    private ParameterExpression Declare(string name) => named[name] = Variable(typeof(double));

    private ParameterExpression Emit(Formula formula)
    {
        Instruction? previous = null;
        foreach (var instruction in formula.Instructions)
        {
            Push(instruction switch
            {
                Instruction.Number number => Constant(number.Value),
                Instruction.Variable variable => named[variable.Name],
                Instruction.Negate => Negate(Pop()),
                Instruction.Call call => Apply(call.Function),
                Instruction.Operator sign => Combine(sign.Symbol, right: Pop(), left: Pop(), previous),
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
