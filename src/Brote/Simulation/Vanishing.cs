using Brote.Expressions;

namespace Brote.Simulation;

/// <summary>Tells from a rate's form whether it falls to 0 with its source, fast enough never to empty it.</summary>
/// <remarks>A false "no" only costs a little time, so the rules are cautious.</remarks>
internal static class Vanishing
{
    /// <summary>True for gamma * I and beta * S * I / N. False for 1000, for sqrt(S), and for 1000 * S / (S + R), whose divisor can empty too.</summary>
    public static bool WithSource(Term rate, Term source)
    {
        HashSet<Term> together = [source];
        foreach (Term quotient in Walk.InOrder([rate]).Where(term => term.Op == Op.Divide))
        {
            if (quotient.Operands[1].Variables().FindAll(variable => variable.Tier == Tier.State) is var below && below.Contains(source))
                together.UnionWith(below);
        }

        return Order(rate, [source]) >= 1 && Order(rate, together) >= 1;
    }

    /// <summary>The power of ε that a term goes as, when these variables all go as ε.</summary>
    private static double Order(Term root, HashSet<Term> small) => Walk.Fold<double>([root], (term, orders) => term.Op switch
    {
        Op.Variable => small.Contains(term) ? 1 : 0,
        Op.Constant => term.IsZero ? double.PositiveInfinity : 0,
        Op.Add or Op.Subtract or Op.Max => Math.Min(orders[0], orders[1]),
        Op.Min => Math.Max(orders[0], orders[1]),
        Op.Multiply => orders[0] + orders[1],
        Op.Divide => orders[0] - orders[1],
        Op.Negate or Op.Abs or Op.Sin => orders[0],
        Op.Sqrt => orders[0] / 2,
        Op.Power when term.Operands[1].IsConstant => orders[0] * term.Operands[1].Value,
        Op.Power or Op.Log when orders[0] != 0 => double.NegativeInfinity,
        Op.If => Math.Min(orders[1], orders[2]),
        _ => 0,
    })[0];
}
