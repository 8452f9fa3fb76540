using Brote.Errors;

namespace Brote.Expressions;

/// <summary>An expression's text with its syntax tree.</summary>
internal sealed record Formula(SourceText Source, Syntax Syntax)
{
    /// <summary>Parses the text. After a mistake, which goes to <paramref name="problems"/>, the formula stands for 1.</summary>
    public static Formula Parse(SourceText text, Problems problems) =>
        new(text, problems.Attempt(() => Parser.Parse(text)) ?? new NumberSyntax(0, 1));

    /// <summary>A number that came from the call or default which <paramref name="label"/> names.</summary>
    public static Formula Of(double value, string label) => new(SourceText.From(label, Wording.Number(value)), new NumberSyntax(0, value));

    public Place Place => Source.Place;

    /// <summary>Every part of the syntax tree.</summary>
    public IEnumerable<Syntax> Parts()
    {
        for (Stack<Syntax> pending = new([Syntax]); pending.TryPop(out Syntax? part);)
        {
            yield return part;
            foreach (Syntax inner in part switch { CallSyntax call => call.Arguments, ChainSyntax chain => chain.Operands, NegationSyntax negation => [negation.Operand], _ => [] })
                pending.Push(inner);
        }
    }

    public bool Mentions(Func<Syntax, bool> test) => Parts().Any(test);

    public override string ToString() => Source.Text;
}
