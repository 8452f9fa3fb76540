using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>Turns syntax into terms. A mistake is reported and stands for 1, so that the others are found too.</summary>
/// <param name="graph">Where the terms go.</param>
/// <param name="findName">Gives a name's meaning, or null after reporting that it has none.</param>
/// <param name="couple">Gives the term for one of <c>present</c>, <c>visited</c>, <c>contacts</c> and <c>total</c>.</param>
/// <param name="startDate">Day 0, from which dates are counted.</param>
/// <param name="problems">Takes the mistakes.</param>
internal sealed class Binder(Graph graph, Func<string, Func<Place>, Vocabulary.Entry?> findName, Func<string, Term, Term> couple, DateOnly? startDate, Problems problems)
{
    private static readonly string[] Functions = ["exp", "log", "sqrt", "sin", "cos", "abs", "min", "max", "if", "present", "visited", "contacts", "total", "near"];

    public Position? Position { get; init; }

    /// <summary>The value of an expression of numbers alone, such as <c>1/3</c>. Null after a mistake.</summary>
    public static double? Number(Formula formula, Problems problems, DateOnly? startDate = null)
    {
        var graph = new Graph();
        int errors = problems.ErrorCount;
        Vocabulary.Entry? OnlyPi(string name, Func<Place> place)
        {
            if (name is "pi" or "π")
                return new Vocabulary.Entry(Vocabulary.Kind.BuiltIn, graph.Constant(Math.PI));
            problems.Add(Code.NotANumber, place(), $"{Wording.Quote(formula.Source.Text)} is not a number; only a number can stand here");
            return null;
        }

        double value = new Evaluator(1).Number(new Binder(graph, OnlyPi, (_, x) => x, startDate, problems).Bind(formula));
        if (!double.IsFinite(value))
            problems.Add(Code.ValueOutOfRange, formula.Place, $"{Wording.Quote(formula.Source.Text)} is {Wording.Number(value)}; give a finite number");
        return problems.ErrorCount == errors ? value : null;
    }

    /// <param name="formula">The expression.</param>
    /// <param name="stateless">What the expression is, such as "a parameter", if it may not use the compartments.</param>
    /// <param name="count">Gives what <c>new</c> of a name means, where it has a meaning.</param>
    public Term Bind(Formula formula, string? stateless = null, Func<string, Place, Term>? count = null)
    {
        return Bind(formula.Syntax);

        Term Bind(Syntax syntax) => syntax switch
        {
            NumberSyntax number => graph.Constant(number.Value),
            DateSyntax date when startDate is { } start => graph.Constant(date.Date.DayNumber - start.DayNumber),
            DateSyntax => Mistake(Code.InvalidDate, formula, syntax, "a date needs the date of day 0; add 'start' under 'time'"),
            NameSyntax name => Name(formula, name, stateless),
            NegationSyntax negation => -Bind(negation.Operand),
            CallSyntax { Function: "new", Arguments: [NameSyntax flow] } when count is not null => count(flow.Name, formula.Source.At(flow.Position)),
            CallSyntax { Function: "new" } => Mistake(Code.InvalidCall, formula, syntax, "new counts a flow in the 'expect' of an observed series, and takes the flow's name, as in new(infection)"),
            CallSyntax call => Call(formula, call, [.. call.Arguments.Select(Bind)]),
            _ => Chain((ChainSyntax)syntax, [.. ((ChainSyntax)syntax).Operands.Select(Bind)]),
        };
    }

    private Term Name(Formula formula, NameSyntax name, string? stateless) => findName(name.Name, () => formula.Source.At(name.Position)) switch
    {
        null => graph.One,
        { Kind: Vocabulary.Kind.Compartment or Vocabulary.Kind.Define or Vocabulary.Kind.Hosts } entry when stateless is not null =>
            Mistake(Code.NameNotAllowedHere, formula, name, $"{stateless} cannot use {Wording.Quote(name.Name)}, which is {Vocabulary.Describe(entry.Kind)}; "
                + (entry.Kind == Vocabulary.Kind.Hosts ? "use 'population', or " : "") + "put what depends on the state under 'define' or in the flow"),
        { } entry => entry.Term,
    };

    private Term Chain(ChainSyntax chain, Term[] operands)
    {
        Term a = operands[0];
        for (int k = 1; k < operands.Length; k++)
        {
            Term b = operands[k];
            a = chain.Operators[k - 1] switch
            {
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "/" => a / b,
                "^" => graph.Apply(Op.Power, a, b),
                "<" => a.Below(b),
                ">" => b.Below(a),
                "<=" => a.AtMost(b),
                ">=" => b.AtMost(a),
                "==" => graph.Apply(Op.Equal, a, b),
                _ => graph.Apply(Op.NotEqual, a, b),
            };
        }

        return a;
    }

    private Term Call(Formula formula, CallSyntax call, Term[] arguments) => (call.Function, arguments.Length) switch
    {
        ("exp", 1) => graph.Apply(Op.Exp, arguments),
        ("log", 1) => graph.Apply(Op.Log, arguments),
        ("sqrt", 1) => graph.Apply(Op.Sqrt, arguments),
        ("sin", 1) => graph.Apply(Op.Sin, arguments),
        ("cos", 1) => graph.Apply(Op.Cos, arguments),
        ("abs", 1) => graph.Apply(Op.Abs, arguments),
        ("min", > 1) => arguments.Aggregate((a, b) => a.Min(b)),
        ("max", > 1) => arguments.Aggregate((a, b) => a.Max(b)),
        ("if", 3) => graph.Apply(Op.If, arguments),
        ("present" or "visited" or "contacts" or "total", 1) => couple(call.Function, arguments[0]),
        ("near", _) => Position?.Near(arguments, formula.Source.At(call.Position)) ?? Mistake(Code.InvalidCall, formula, call, "near is a bump on a map; add 'space' to the model"),
        (var name, var count) when Array.IndexOf(Functions, name) >= 0 => Mistake(Code.InvalidCall, formula, call, $"{name} has {Wording.Count(count, "argument")} here; write "
            + (name switch { "if" => "if(condition, then, otherwise)", "min" or "max" => $"{name}(a, b)", _ => $"{name}(x)" })),
        (var name, _) => Mistake(Code.InvalidCall, formula, call, $"unknown function {Wording.Quote(name)}; "
            + (name == "ln" ? "the natural logarithm is 'log'" : Wording.Suggest(name, Functions, $"for a product write {name} * (...); the functions are {Wording.List(Functions, 20)}"))),
    };

    private Term Mistake(Code code, Formula formula, Syntax syntax, string message)
    {
        problems.Add(code, formula.Source.At(syntax.Position), message);
        return graph.One;
    }
}
