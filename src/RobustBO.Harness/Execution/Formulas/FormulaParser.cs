using System.Globalization;
using System.Linq.Expressions;
using System.Text;

namespace RobustBO.Harness.Execution.Formulas;

/// <summary>
/// A recursive-descent parser of
/// <code>
/// limit   = sum [ ("&lt;=" | "&gt;=") sum ]
/// sum     = product { ("+" | "-") product }
/// product = signed { ("*" | "/") signed }
/// signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
/// atom    = number | name [ "[" index "]" ] | name "(" sum { "," sum } ")" | "(" sum ")"
///         | "if(" sum comparison sum "," sum "," sum ")"
/// </code>
/// </summary>
internal sealed class FormulaParser
{
    private const string Comparisons = "<>=≤≥";

    private static readonly (string Sign, ExpressionType Comparison)[] Conditions =
    [
        ("<=", ExpressionType.LessThanOrEqual), ("≤", ExpressionType.LessThanOrEqual), ("<", ExpressionType.LessThan),
        (">=", ExpressionType.GreaterThanOrEqual), ("≥", ExpressionType.GreaterThanOrEqual), (">", ExpressionType.GreaterThan),
        ("==", ExpressionType.Equal), ("=", ExpressionType.Equal), ("!=", ExpressionType.NotEqual),
        ("≠", ExpressionType.NotEqual),
    ];

    private readonly string text;
    private readonly string place;
    private readonly List<Instruction> instructions = [];
    private int position;
    private int nesting;

    private FormulaParser(string text, string place)
    {
        // Formulas pasted from a paper come with typographic signs.
        this.text = text.Replace('−', '-').Replace('–', '-').Replace('×', '*').Replace('·', '*');
        this.place = place;
    }

    private char Next => position < text.Length ? text[position] : '\0';

    public static ParsedFormula Parse(TomlValue value) => Parse(TextOf(value), value.Place);

    public static ParsedFormula Parse(string text, string place) => Parse(text, place, parser => parser.Sum());

    /// <summary>Reads a constraint, which may be a comparison, as a formula that holds where it is at most 0.</summary>
    public static ParsedFormula ParseLimit(TomlValue value) => Parse(TextOf(value), value.Place, parser => parser.Limit());

    private static string TextOf(TomlValue value) => value.Content is long or double ? value.AsSetting() : value.AsText();

    private static ParsedFormula Parse(string text, string place, Action<FormulaParser> rule)
    {
        if (text.Length > InputLimits.FormulaLength)
            throw new InputException(
                place, $"the formula is over {InputLimits.FormulaLength} characters long", "Split it with [let].");

        var parser = new FormulaParser(text, place);
        rule(parser);
        parser.ExpectEnd();
        return new ParsedFormula(parser.text, place, parser.instructions);
    }

    private void Limit()
    {
        Sum();
        var atLeast = Take(">=") || Take("≥");
        if (atLeast || Take("<=") || Take("≤"))
        {
            var left = instructions.Count;
            Sum();
            if (atLeast)
            {
                instructions.AddRange(instructions[..left]);
                instructions.RemoveRange(0, left);
            }

            instructions.Add(new Instruction.Operator('-'));
        }

        if (Comparisons.Contains(Next, StringComparison.Ordinal))
        {
            throw Error(
                $"an unexpected {NextQuoted()}",
                "Compare once, with <= or >=. A range is two constraints, and so is an equality, with its tolerance.");
        }
    }

    private void Sum()
    {
        Product();
        while (TakeAny("+-") is { } symbol)
        {
            Product();
            instructions.Add(new Instruction.Operator(symbol));
        }
    }

    private void Product()
    {
        Signed();
        while (TakeAny("*/") is { } symbol)
        {
            Signed();
            instructions.Add(new Instruction.Operator(symbol));
        }
    }

    // Every recursion passes through here, so this one count bounds the stack.
    private void Signed()
    {
        if (++nesting > InputLimits.FormulaNesting)
            throw Error($"nesting deeper than {InputLimits.FormulaNesting} levels", "Split it with [let].");

        if (TakeAny("+-") is { } sign)
        {
            Signed();
            if (sign == '-')
                instructions.Add(new Instruction.Negate());
        }
        else
        {
            Atom();
            if (Take("^") || Take("**"))
            {
                Signed();
                instructions.Add(new Instruction.Operator('^'));
            }
        }

        nesting--;
    }

    private void Atom()
    {
        if (Take("("))
        {
            Sum();
            ExpectClosing();
        }
        else if (char.IsAsciiDigit(Next) || Next == '.')
        {
            instructions.Add(new Instruction.Number(Number()));
        }
        else if (Name() is not { Length: > 0 } name)
        {
            throw Error(
                position < text.Length ? $"an unexpected {NextQuoted()}" : "nothing", "Put a number, a name or '(' there.");
        }
        else if (Take("("))
        {
            if (name.Equals("if", StringComparison.OrdinalIgnoreCase))
                Choice();
            else
                Call(name);
        }
        else if (Take("["))
        {
            instructions.AddRange(new Instruction.Variable(name), new Instruction.Reduce(Reduction.Element, 1, Index()));
        }
        else
        {
            instructions.Add(name == "pi" ? new Instruction.Number(Math.PI) : new Instruction.Variable(name));
        }
    }

    private void Call(string name)
    {
        var function = MathFunction.All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        var reduces = Enum.TryParse<Reduction>(name, ignoreCase: true, out var reduction) && reduction != Reduction.Element;
        if (function is null && !reduces)
        {
            throw InputException.Unknown(
                place, "function", name, [.. MathFunction.All.Select(known => known.Name), "sum", "mean", "if"]);
        }

        var (start, arguments) = (instructions.Count, 0);
        do
        {
            Sum();
            arguments++;
        }
        while (Take(","));

        if (arguments > 1 && function?.Arguments != 2)
            throw Error($"a wrong number of arguments to {name}", "Give it one.");
        ExpectClosing();

        // min(a, b, c) is min(a, min(b, c)).
        if (reduces && arguments == 1)
            instructions.Add(new Instruction.Reduce(reduction, instructions.Count - start));
        else
            instructions.AddRange(Enumerable.Repeat(new Instruction.Apply(function!), Math.Max(1, arguments - 1)));
    }

    private void Choice()
    {
        const string Remedy = "Write if(a <= b, value if so, value if not), with one of < <= > >= == !=.";
        Sum();
        var (sign, comparison) = Array.Find(Conditions, condition => Take(condition.Sign));
        if (sign is null)
            throw Error("no comparison in the condition of 'if'", Remedy);
        Sum();
        for (var branch = 0; branch < 2; branch++)
        {
            if (!Take(","))
                throw Error(Next is ')' or '\0' ? "too few arguments to 'if'" : $"an unexpected {NextQuoted()}", Remedy);
            Sum();
        }

        if (Next == ',')
            throw Error("too many arguments to 'if'", Remedy);
        ExpectClosing();
        instructions.Add(new Instruction.Choose(comparison));
    }

    private int Index()
    {
        SkipSpace();
        var start = position;
        while (char.IsAsciiDigit(Next))
            position++;
        return int.TryParse(text.AsSpan(start..position), CultureInfo.InvariantCulture, out var index) && Take("]")
            ? index
            : throw Error("an index that is not one whole number", "Write it as in stress[1], counting from 1.", start);
    }

    private double Number()
    {
        var start = position;
        while (char.IsAsciiDigit(Next) || Next == '.')
            position++;
        if (text.AsSpan(position) is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            position += 2;
            while (char.IsAsciiDigit(Next))
                position++;
        }

        var digits = text[start..position];
        return Numbers.TryParse(digits, out var value)
            ? value
            : throw Error($"{Names.Quote(digits)}, which is no finite number,", "Write numbers as in 0.05 or 2e6.", start);
    }

    // A point inside a name sets off a catalogue's column, as in section.mass.
    private string Name()
    {
        var start = position;
        bool ContinuesAt(int at) => at < text.Length && Rune.TryGetRuneAt(text, at, out var rune) && IsInName(rune);
        while (ContinuesAt(position) || (Next == '.' && ContinuesAt(position + 1)))
            position += char.IsHighSurrogate(Next) ? 2 : 1;
        return text[start..position];
    }

    private static bool IsInName(Rune rune) => Rune.IsLetterOrDigit(rune) || rune.Value is '_' or >= '₀' and <= '₉'
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private void ExpectClosing()
    {
        if (Take(")"))
            return;
        ExpectEnd();
        throw Error("no ')'", "Close every bracket.");
    }

    private void ExpectEnd()
    {
        if (position == text.Length)
            return;
        throw Error($"an unexpected {NextQuoted()}", Next switch
        {
            _ when Comparisons.Contains(Next, StringComparison.Ordinal) =>
                "Only a constraint of a file with format = 2 can compare; otherwise write a <= b as a - b.",
            ',' => "Write decimals with a point.",
            ')' => "Remove it, or add its '('.",
            _ when text[position..].Split(' ', '(')[0].ToLowerInvariant() is "and" or "&&" or "&" or "or" or "||" or "|" =>
                "There is no 'and' or 'or'. Give two constraints for both to hold, or min(a, b) <= 0 for either.",
            _ => "Put one of + - * / ^ between two values.",
        });
    }

    private char? TakeAny(string symbols)
    {
        SkipSpace();
        return symbols.Contains(Next, StringComparison.Ordinal) ? text[position++] : null;
    }

    private bool Take(string token)
    {
        SkipSpace();
        var found = text.AsSpan(position).StartsWith(token, StringComparison.Ordinal);
        position += found ? token.Length : 0;
        return found;
    }

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(Next))
            position++;
    }

    private string NextQuoted() => Names.Quote(StringInfo.GetNextTextElement(text, position));

    private InputException Error(string found, string remedy, int? at = null) =>
        new(place, $"the formula {Names.Quote(text)} has {found} at character {(at ?? position) + 1}", remedy);
}
