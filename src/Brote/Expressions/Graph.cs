using System.Runtime.CompilerServices;
using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>Makes terms, simplifying each as it is made and never making one twice. One thread at a time may use a graph.</summary>
internal sealed class Graph
{
    private readonly HashSet<Term> terms = new(64, new SameComputation());
    private int count;

    public Graph() => (Zero, One) = (Constant(0), Constant(1));

    public Term Zero { get; }

    public Term One { get; }

    // Adding 0 turns −0 into 0.
    public Term Constant(double value) => Intern(Op.Constant, [], value + 0.0, null, Tier.Constant, true);

    /// <summary>A new variable, distinct from every other whatever its name.</summary>
    public Term Variable(string name, Tier tier, bool isUniform = false) => new(this, count++, Op.Variable, [], 0, name, tier, isUniform);

    /// <summary>One number for each cell.</summary>
    public Term Data(double[] values) =>
        Array.TrueForAll(values, value => value == values[0]) ? Constant(values[0]) : Intern(Op.Data, [], 0, values, Tier.Constant, false);

    public Term Lookup(Staircase steps, Term time) =>
        time.IsConstant ? Constant(steps.At(time.Value)) : Intern(Op.Lookup, [time], 0, steps, time.Tier, time.IsUniform);

    public Term Couple(Coupling coupling, Term x) => x.IsZero || coupling.Entries == 0 ? Zero : Intern(Op.Couple, [x], 0, coupling, x.Tier, false);

    public Term Total(Term x) => x.IsZero ? Zero : Intern(Op.Total, [x], 0, null, x.Tier, true);

    public Term Sum(IEnumerable<Term> parts) => parts.Aggregate(Zero, (sum, part) => sum + part);

    /// <summary>An operation within a cell.</summary>
    public Term Apply(Op op, params Term[] operands)
    {
        if (Simplifier.Simplify(this, op, operands) is { } simpler)
            return simpler;
        if (op is Op.Add or Op.Multiply or Op.Min or Op.Max or Op.Equal or Op.NotEqual && operands[0].Id > operands[1].Id)
            operands = [operands[1], operands[0]];

        (Tier tier, bool uniform) = (Tier.Constant, true);
        foreach (Term operand in operands)
            (tier, uniform) = (operand.Tier > tier ? operand.Tier : tier, uniform && operand.IsUniform);
        return Intern(op, operands, 0, null, tier, uniform);
    }

    /// <summary>The same operation as <paramref name="like"/>, on other operands.</summary>
    public Term Remake(Term like, Term[] operands) => like.Payload switch
    {
        _ when like.Graph == this && AreSame(operands, like.Operands) => like,
        _ when like.Op == Op.Constant => Constant(like.Value),
        _ when operands.Length == 0 => like,
        Staircase steps => Lookup(steps, operands[0]),
        Coupling coupling => Couple(coupling, operands[0]),
        _ => like.Op == Op.Total ? Total(operands[0]) : Apply(like.Op, operands),
    };

    private static bool AreSame(Term[] some, Term[] others)
    {
        bool same = some.Length == others.Length;
        for (int k = 0; same && k < some.Length; k++)
            same = some[k] == others[k];
        return same;
    }

    private Term Intern(Op op, Term[] operands, double value, object? payload, Tier tier, bool uniform)
    {
        var term = new Term(this, count, op, operands, value, payload, tier, uniform);
        if (terms.TryGetValue(term, out Term? known))
            return known;

        terms.Add(term);
        count++;
        return term;
    }

    private sealed class SameComputation : IEqualityComparer<Term>
    {
        public bool Equals(Term? x, Term? y) =>
            x!.Op == y!.Op && x.Value.Equals(y.Value) && x.Payload == y.Payload && AreSame(x.Operands, y.Operands);

        public int GetHashCode(Term term)
        {
            int hash = (int)term.Op ^ term.Value.GetHashCode() ^ RuntimeHelpers.GetHashCode(term.Payload);
            foreach (Term operand in term.Operands)
                hash = hash * -1521134295 + operand.Id;
            return hash;
        }
    }
}
