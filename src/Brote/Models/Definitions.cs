using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>Gives what a symbol is to stand for in place of its value. Whatever derives from it follows.</summary>
internal delegate Term Restatement(Term symbol, Term value);

/// <summary>What each symbol stands for, in terms of the others. Nothing is filled in until the end, so derived values follow a change.</summary>
internal sealed class Definitions(Graph graph, Problems problems)
{
    private readonly Dictionary<Term, Term> meanings = [];
    private readonly Dictionary<Term, Place> places = [];

    public Term Declare(string name, Place place)
    {
        Term symbol = graph.Variable(name, Tier.Unresolved);
        (meanings[symbol], places[symbol]) = (graph.One, place);
        return symbol;
    }

    public Term Declare(string name, Place place, Term meaning)
    {
        Term symbol = Declare(name, place);
        Define(symbol, meaning);
        return symbol;
    }

    public void Define(Term symbol, Term meaning) => meanings[symbol] = meaning;

    /// <summary>Gives symbols new values where <paramref name="condition"/> holds or, if it <paramref name="isShare"/>, moves them that share of the way.</summary>
    /// <remarks>
    /// The new values are worked out as if this change had not been made, so <c>beta = 0.5 * beta</c> is no circle. They
    /// still follow later changes to other symbols: halving beta and then doubling the R0 that it derives from do both.
    /// </remarks>
    public void Change(IReadOnlyDictionary<Term, Term> values, Term condition, bool isShare = false)
    {
        Dictionary<Term, Term> before = [];
        foreach (Term symbol in InOrder(values.Values))
        {
            if (values.ContainsKey(symbol) || Uses(meanings[symbol]).Exists(before.ContainsKey))
                before[symbol] = meanings[symbol].Substitute(before);
        }

        foreach ((Term symbol, Term value) in values)
            meanings[symbol] = isShare ? (1 - condition) * meanings[symbol] + condition * value.Substitute(before) : condition.Choose(value.Substitute(before), meanings[symbol]);
    }

    /// <summary>Every symbol's value, with no symbol left in it unless <paramref name="restate"/> keeps one.</summary>
    public Dictionary<Term, Term> Resolve(Restatement? restate = null)
    {
        Dictionary<Term, Term> resolved = new(meanings.Count);
        foreach (Term symbol in InOrder(meanings.Keys))
            resolved[symbol] = meanings[symbol].Substitute(resolved) is var value && restate is null ? value : restate(symbol, value);
        return resolved;
    }

    private static List<Term> Uses(Term term) => term.Tier != Tier.Unresolved ? [] : term.Op == Op.Variable ? [term] :
        Walk.InOrder([term], part => part.Tier != Tier.Unresolved).FindAll(part => part is { Op: Op.Variable, Tier: Tier.Unresolved });

    /// <summary>The symbols that these terms need, each after those that it uses. A circle is reported, and broken.</summary>
    private List<Term> InOrder(IEnumerable<Term> terms)
    {
        List<Term> order = new(meanings.Count), path = [];
        HashSet<Term> done = new(meanings.Count), open = [];
        Stack<Term> pending = new(terms.SelectMany(Uses).Reverse());
        while (pending.TryPeek(out Term? symbol))
        {
            if (done.Contains(symbol))
            {
                pending.Pop();
            }
            else if (open.Add(symbol))
            {
                path.Add(symbol);
                List<Term> used = Uses(meanings[symbol]);
                if (used.Find(open.Contains) is { } start)
                    BreakCircle(path[path.LastIndexOf(start)..]);
                else
                    used.ForEach(pending.Push);
            }
            else
            {
                open.Remove(symbol);
                path.RemoveAt(path.Count - 1);
                done.Add(symbol);
                order.Add(symbol);
            }
        }

        return order;
    }

    private void BreakCircle(List<Term> circle)
    {
        string names = string.Join(" -> ", circle.Take(12).Append(circle[0]).Select(symbol => symbol.Payload));
        problems.Add(Code.CircularDefinition, places[circle[0]], $"{Wording.Quote((string)circle[0].Payload!)} is defined by itself ({names}); give one of these a value of its own");
        meanings[circle[^1]] = graph.One;
    }
}
