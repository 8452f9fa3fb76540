using System.Globalization;
using Brote.Errors;
using Parlot;

namespace Brote.Expressions;

/// <summary>Turns an expression's text into its syntax tree.</summary>
/// <remarks>
/// <code>
/// comparison = sum [("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=") sum]
/// sum        = product {("+" | "-") product}
/// product    = signed {("*" | "/") signed}
/// signed     = ("+" | "-") signed | atom ["^" signed]
/// atom       = date | number | name ["(" comparison {"," comparison} ")"] | "(" comparison ")"
/// </code>
/// </remarks>
internal sealed class Parser
{
    public const int DeepestNesting = 200;

    private readonly SourceText source;
    private readonly Scanner scanner;
    private int depth;

    private Parser(SourceText source) => (this.source, scanner) = (source, new Scanner(Typography.PlainSigns(source.Text)));

    private int Offset => scanner.Cursor.Offset;

    private ReadOnlySpan<char> Rest => scanner.Cursor.Span;

    /// <exception cref="InputException">The text is not an expression.</exception>
    public static Syntax Parse(SourceText text)
    {
        var parser = new Parser(text);
        parser.RefuseLocalDate(0, text.Text.Trim());

        Syntax syntax = parser.Comparison();
        return parser.scanner.Cursor.Eof ? syntax : throw parser.Unexpected();
    }

    /// <summary>16/03/2026 and 2026-3-16 are valid arithmetic, and never meant as such.</summary>
    private static bool LooksLikeLocalDate(string text)
    {
        string[] parts = text.Split(text.Contains('/') ? '/' : '-');
        if (parts.Length != 3 || !Array.TrueForAll(parts, part => part.Length is > 0 and <= 4 && !part.AsSpan().ContainsAnyExceptInRange('0', '9')))
            return false;

        int[] n = Array.ConvertAll(parts, part => int.Parse(part, CultureInfo.InvariantCulture));
        bool padded = parts[1] is ['0', _] || parts[0] is ['0', _];
        return n[0] is >= 1800 and <= 2200 ? n[1] <= 12 && n[2] <= 31 && !StartsWithDate(text)
            : n[0] <= 31 && n[1] <= 31 && (padded || (Math.Min(n[0], n[1]) <= 12 && n[2] is >= 1800 and <= 2200));
    }

    private static bool StartsWithDate(ReadOnlySpan<char> text) =>
        text is [_, _, _, _, '-', >= '0' and <= '9', >= '0' and <= '9', '-', >= '0' and <= '9', >= '0' and <= '9', ..]
        && !text[..4].ContainsAnyExceptInRange('0', '9');

    private void RefuseLocalDate(int offset, string text)
    {
        if (LooksLikeLocalDate(text))
            throw Mistake(offset, $"{Wording.Quote(text)} looks like a date; write a date as year-month-day, such as 2026-03-16, or arithmetic with spaces in it");
    }

    private Syntax Comparison()
    {
        Syntax comparison = Chain(Sum, "<=", ">=", "==", "!=", "<", ">", "≤", "≥", "≠");
        return comparison is ChainSyntax { Operators: [_, not ("+" or "-" or "*" or "/"), ..] } chain
            ? throw Mistake(chain.Operands[2].Position, "comparisons do not chain; for a < b < c write (a < b) * (b < c)")
            : comparison;
    }

    private Syntax Sum() => Chain(Product, "+", "-");

    private Syntax Product() => Chain(Signed, "*", "/");

    private Syntax Chain(Func<Syntax> operand, params ReadOnlySpan<string> signs)
    {
        Syntax first = operand();
        if (Read(signs) is not { } sign)
            return first;

        List<Syntax> operands = [first];
        List<string> operators = [];
        for (string? next = sign; next is not null; next = Read(signs))
        {
            operators.Add(next switch { "≤" => "<=", "≥" => ">=", "≠" => "!=", _ => next });
            operands.Add(operand());
        }

        return new ChainSyntax(first.Position, operands, operators);
    }

    private Syntax Signed()
    {
        scanner.SkipWhiteSpaceOrNewLine();
        int start = Offset;
        if (depth++ > DeepestNesting)
            throw new InputException(Code.LimitExceeded, source.At(start), $"the expression nests deeper than the limit of {DeepestNesting}; name its parts under 'define'");

        Syntax result = Read("-", "+") switch
        {
            "-" => new NegationSyntax(start, Signed()),
            "+" => Signed(),
            _ => Power(Atom()),
        };
        depth--;
        return result;
    }

    private Syntax Power(Syntax atom) => Read("^", "²", "³") switch
    {
        "^" => new ChainSyntax(atom.Position, [atom, Signed()], ["^"]),
        { } raised => new ChainSyntax(atom.Position, [atom, new NumberSyntax(Offset - 1, raised == "²" ? 2 : 3)], ["^"]),
        null => atom,
    };

    private Syntax Atom()
    {
        int start = Offset;
        if (scanner.ReadChar('('))
        {
            Syntax inner = Comparison();
            Close(start);
            return inner;
        }

        if (StartsWithDate(Rest))
            return Date();
        if (Rest is [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..])
            return Number();
        if (!Typography.StartsName(scanner.Cursor.Current) || !scanner.ReadWhile(Typography.ContinuesName, out ReadOnlySpan<char> letters))
        {
            throw Mistake(start, scanner.Cursor.Eof ? "a number, a name or '(' is missing at the end"
                : Rest[0] == '*' && start > 0 && source.Text[start - 1] == '*' ? "'**' is not an operator; write a power with ^"
                : $"expected a number, a name or '(' but found {Wording.Quote(Rest[..1])}");
        }

        string name = Typography.Name(letters.ToString());
        return Read("(") is null ? new NameSyntax(start, name) : new CallSyntax(start, name, Arguments(Offset - 1));
    }

    private List<Syntax> Arguments(int opening)
    {
        List<Syntax> arguments = [];
        if (Read(")") is not null)
            return arguments;

        do
            arguments.Add(Comparison());
        while (Read(",") is not null);
        Close(opening);
        return arguments;
    }

    private DateSyntax Date()
    {
        int start = Offset;
        ReadOnlySpan<char> text = Rest[..10];
        scanner.Cursor.Advance(text.Length);
        return DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? new DateSyntax(start, date)
            : throw new InputException(Code.InvalidDate, source.At(start), $"there is no date {text}; write year-month-day");
    }

    private NumberSyntax Number()
    {
        int start = Offset;
        if (Rest is [_, '/', ..] or [_, _, '/', ..])
            RefuseLocalDate(start, Rest[..Math.Min(12, Rest.IndexOfAnyExceptInRange('.', '9') is >= 0 and int end ? end : Rest.Length)].ToString());

        scanner.ReadWhile(char.IsAsciiDigit);
        if (scanner.ReadChar('.'))
            scanner.ReadWhile(char.IsAsciiDigit);
        if (Rest is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            scanner.Cursor.Advance(2);
            scanner.ReadWhile(char.IsAsciiDigit);
        }

        double value = double.Parse(scanner.Buffer.AsSpan(start..Offset), NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? new NumberSyntax(start, value) : throw Mistake(start, "this number is too large; the largest is about 1.8e308");
    }

    private void Close(int opening)
    {
        if (Read(")") is null)
            throw scanner.Cursor.Eof ? Mistake(opening, "this '(' is never closed; add a ')'") : Unexpected();
    }

    private string? Read(params ReadOnlySpan<string> signs)
    {
        scanner.SkipWhiteSpaceOrNewLine();
        foreach (string sign in signs)
        {
            if (scanner.ReadText(sign))
                return sign;
        }

        return null;
    }

    /// <summary>Explains what stands where an operator or the end should.</summary>
    private InputException Unexpected() => Mistake(Offset, Rest switch
    {
        [')', ..] => "this ')' closes nothing; remove it or add a '('",
        [',', >= '0' and <= '9', ..] or [' ' or '.', >= '0' and <= '9', ..] or [>= '0' and <= '9', ..] when char.IsAsciiDigit(source.Text.AsSpan(0, Offset).TrimEnd()[^1])
            => "a number takes a decimal point and no thousands marks here, as in 1234.5",
        ['=', ..] => "'=' is not an operator; compare with ==",
        ['%', ..] => "'%' is not an operator; write a share as a fraction, such as 0.3",
        [var c, ..] when c == '(' || char.IsAsciiDigit(c) || Typography.StartsName(c) => "an operator is missing here; write a product with *",
        _ => $"{Wording.Quote(Rest[..1])} cannot stand here; the operators are + - * / ^ < <= > >= == !=",
    });

    private InputException Mistake(int offset, string message) => new(Code.InvalidExpression, source.At(offset), message);
}
