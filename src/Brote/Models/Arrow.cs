using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary><c>source -> target</c>. No source is a birth and no target a death.</summary>
internal sealed record Arrow(SourceText? Source, SourceText? Target)
{
    public static Arrow? Parse(SourceText text, Problems problems)
    {
        string plain = Typography.PlainSigns(text.Text);
        int head = plain.AsSpan().IndexOfAny(">→⟶➔➝");
        int tail = head < 0 ? -1 : plain.AsSpan(0, head).TrimEnd('-').Length;
        if (head < 0 || (plain[head] == '>' && tail == head))
        {
            problems.Add(Code.InvalidFlow, text.Place, $"{Wording.Quote(text.Text)} has no arrow; write source -> target, such as S -> I");
            return null;
        }

        SourceText source = text.Slice(0, tail), target = text.Slice(head + 1, plain.Length);
        if (source.Text != target.Text)
            return new Arrow(source.Text.Length > 0 ? source : null, target.Text.Length > 0 ? target : null);

        problems.Add(Code.InvalidFlow, text.Place, "the two ends of this arrow are the same; name a source, a target, or two different compartments");
        return null;
    }

    public override string ToString() => $"{Source} -> {Target}".Trim();
}

/// <summary><c>name: source -> target @ rate</c>, with the rate in people a day.</summary>
internal sealed record FlowDraft(SourceText Name, Arrow Arrow, Formula Rate)
{
    public static FlowDraft? Parse(SourceText name, SourceText text, Problems problems)
    {
        int at = text.Text.IndexOf('@');
        if (at < 0)
        {
            problems.Add(Code.InvalidFlow, text.Place, $"the flow {Wording.Quote(name.Text)} has no rate; write source -> target @ rate, such as I -> R @ gamma * I");
            return null;
        }

        var rate = Formula.Parse(text.Slice(at + 1, text.Text.Length), problems);
        return Arrow.Parse(text.Slice(0, at), problems) is { } arrow ? new FlowDraft(name, arrow, rate) : null;
    }
}
