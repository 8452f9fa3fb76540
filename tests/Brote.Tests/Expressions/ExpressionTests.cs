using Brote.Errors;
using Brote.Expressions;
using Brote.Models;
using CsCheck;

namespace Brote.Tests.Expressions;

public class ExpressionTests
{
    private static readonly (string, Func<double, double, double>)[] Leaves =
        [("x", (x, _) => x), ("y", (_, y) => y), ("x", (x, _) => x), ("1", (_, _) => 1), ("0", (_, _) => 0), ("0.7", (_, _) => 0.7)];

    /// <summary>Expressions of x and y that are finite for positive values, each with its meaning in C#.</summary>
    internal static readonly Gen<(string Text, Func<double, double, double> Value)> Random = Gen.Recursive<(string Text, Func<double, double, double> Value)>((depth, inner) =>
        depth > 3
            ? Gen.Int[0, Leaves.Length - 1].Select(k => Leaves[k])
            : Gen.Select(Gen.Int[0, 13], inner, inner, Combine));

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^-2", 0.25)]
    [InlineData("2^3^2", 512)]
    [InlineData("8 / 4 / 2", 1)]
    [InlineData("1 - 2 - 3", -4)]
    [InlineData("0/0", 0)]
    [InlineData("1 + 1 > 1", 1)]
    [InlineData("if(2 <= 1, 5, 6)", 6)]
    [InlineData("min(3, 2, 4) + max(1, .5e1)", 7)]
    [InlineData("3 × 2 − 1", 5)]
    [InlineData("1 - 0.9 - 0.1", 0)]
    public void Operators_bind_as_in_mathematics(string text, double expected) => Assert.Equal(expected, Number(text));

    [Theory]
    [InlineData("2 3", "B0201", 2)]
    [InlineData("(1 + 2", "B0201", 0)]
    [InlineData("2 ** 3", "B0201", 3)]
    [InlineData("0,5", "B0201", 1)]
    [InlineData("1 < 2 < 3", "B0201", 8)]
    [InlineData("16/03/2026", "B0201", 0)]
    [InlineData("(1 >= 15/03/2026)", "B0201", 6)]
    [InlineData("1 + ln(2)", "B0202", 4)]
    [InlineData("1 + exp(1, 2)", "B0202", 4)]
    public void A_mistake_is_pointed_at(string text, string code, int offset) =>
        Assert.EndsWith("\n    " + new string(' ', offset) + "^", Expect.Refused(() => Number(text), code).ToString());

    [Fact]
    public void Nesting_is_limited_to_200()
    {
        Assert.Equal(1, Number(new string('(', 200) + "1" + new string(')', 200)));
        Expect.Refused(() => Number(new string('(', 201) + "1" + new string(')', 201)), "B0108", "200");
    }

    [Fact]
    public void Simplifying_keeps_the_value() => Expect.ForAll(Gen.Select(Random, Gen.Double[0.1, 2], Gen.Double[0.1, 2]), 500, sample =>
    {
        (var expression, double a, double b) = sample;
        (Term term, Term x, Term y) = Bind(expression.Text);
        Expect.Close(expression.Value(a, b), new Evaluator(1).With(x, a).With(y, b).Number(term), 1e-11, 1e-11);
    });

    [Fact]
    public void Derivatives_match_central_differences() => Expect.ForAll(Random, 500, expression =>
    {
        const double A = 0.8312, B = 1.2741, Step = 1e-6;
        (Term term, Term x, Term y) = Bind(expression.Text);
        double difference = (expression.Value(A + Step, B) - expression.Value(A - Step, B)) / (2 * Step);
        Expect.Close(difference, new Evaluator(1).With(x, A).With(y, B).Number(Derivatives.Partial([term], x)[0]), 1e-6, 1e-7);
    });

    [Fact]
    public void Damaged_text_gives_a_value_or_a_coded_error() => Fuzz.Run(
        [.. new[] { "1.5e3 * (2 + 3) / 4 ^ -2", "if(pi >= 3, min(1, 2), exp(-abs(2)))", "sqrt(2) − 1×3", "2026-03-16 + 1" }.Select(text => text.ToCharArray())],
        "()+-*/^,.<>=!e019 xπ²\t\n\0\ud83d\u0301%".ToCharArray(), text => Number(new string(text)), text => new string(text));

    internal static (Term Term, Term X, Term Y) Bind(string text)
    {
        (var graph, var problems) = (new Graph(), new Problems());
        (Term x, Term y) = (graph.Variable("x", Tier.State), graph.Variable("y", Tier.State));
        var binder = new Binder(graph, (name, _) => new Vocabulary.Entry(Vocabulary.Kind.Compartment, name == "x" ? x : y), (name, operand) => name == "total" ? graph.Total(operand) : operand, null, problems);
        Term term = binder.Bind(Formula.Parse(SourceText.From("test", text), problems));
        problems.ThrowIfErrors();
        return (term, x, y);
    }

    private static double Number(string text)
    {
        var problems = new Problems();
        double? value = Binder.Number(Formula.Parse(SourceText.From("test", text), problems), problems);
        problems.ThrowIfErrors();
        return value!.Value;
    }

    private static (string, Func<double, double, double>) Combine(int kind, (string Text, Func<double, double, double> F) a, (string Text, Func<double, double, double> F) b) => kind switch
    {
        0 => ($"({a.Text} + {b.Text})", (x, y) => a.F(x, y) + b.F(x, y)),
        1 => ($"({a.Text} - {b.Text})", (x, y) => a.F(x, y) - b.F(x, y)),
        2 or 3 => ($"({a.Text} * {b.Text})", (x, y) => a.F(x, y) * b.F(x, y)),
        4 => ($"({a.Text} / (2 + cos({b.Text})))", (x, y) => a.F(x, y) / (2 + Math.Cos(b.F(x, y)))),
        5 => ($"exp(-{a.Text}^2)", (x, y) => Math.Exp(-Math.Pow(a.F(x, y), 2))),
        6 => ($"log(1 + {a.Text}^2)", (x, y) => Math.Log(1 + Math.Pow(a.F(x, y), 2))),
        7 => ($"sqrt(1 + {a.Text}^2)", (x, y) => Math.Sqrt(1 + Math.Pow(a.F(x, y), 2))),
        8 => ($"((2 + sin({a.Text}))^sin({b.Text}))", (x, y) => Math.Pow(2 + Math.Sin(a.F(x, y)), Math.Sin(b.F(x, y)))),
        9 => ($"min({a.Text}, {b.Text} + 0.013)", (x, y) => Math.Min(a.F(x, y), b.F(x, y) + 0.013)),
        10 => ($"max({a.Text}, {b.Text} + 0.013)", (x, y) => Math.Max(a.F(x, y), b.F(x, y) + 0.013)),
        11 => ($"abs({a.Text} - 0.37)", (x, y) => Math.Abs(a.F(x, y) - 0.37)),
        12 => ($"if(x < y, {a.Text}, {b.Text})", (x, y) => x < y ? a.F(x, y) : b.F(x, y)),
        _ => ($"((x >= y) * {a.Text})", (x, y) => x >= y ? a.F(x, y) : 0),
    };
}
