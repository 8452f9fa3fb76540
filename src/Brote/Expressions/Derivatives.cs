using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>Exact derivatives, as new terms.</summary>
internal static class Derivatives
{
    /// <summary>The derivative of each root along a direction, which gives the change in each variable that changes.</summary>
    /// <param name="roots">What to differentiate.</param>
    /// <param name="direction">Each variable's change: 1 for a partial derivative, or another variable for a Jacobian-vector product.</param>
    public static Term[] Along(ReadOnlySpan<Term> roots, IReadOnlyDictionary<Term, Term> direction) =>
        Walk.Fold<Term>(roots, (term, changes) => direction.GetValueOrDefault(term) ?? Change(term, changes, withinCell: false));

    /// <summary>The derivative by one variable. <paramref name="withinCell"/> holds constant whatever is coupled in from other cells.</summary>
    public static Term[] Partial(ReadOnlySpan<Term> roots, Term variable, bool withinCell = false) =>
        Walk.Fold<Term>(roots, (term, changes) => term == variable ? term.Graph.One : Change(term, changes, withinCell));

    private static Term Change(Term term, Term[] changes, bool withinCell) =>
        Array.TrueForAll(changes, change => change.IsZero) || (withinCell && term.Op is Op.Couple or Op.Total) ? term.Graph.Zero : Chain(term, changes);

    private static Term Chain(Term f, Term[] changes)
    {
        Graph graph = f.Graph;
        Term a = f.Operands[0], b = f.Operands[^1], da = changes[0], db = changes[^1];
        return f.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => da * b + a * db,
            Op.Divide when b.IsConstant && !b.IsZero => da / b,

            // An empty patch stays harmless: where 0/0 stands for 0, so does its derivative.
            Op.Divide => (da - f * db) * b.Choose(graph.One / b, graph.Zero),
            Op.Negate => -da,

            // Written as quotients, so that at a = 0 an operand that does not change gives 0 and not infinity × 0.
            Op.Power => b * da / graph.Apply(Op.Power, a, 1 - b) + a.Choose(f * graph.Apply(Op.Log, a), graph.Zero) * db,
            Op.Sqrt => da / (2 * f),
            Op.Log => da / a,
            Op.Exp => f * da,
            Op.Sin => graph.Apply(Op.Cos, a) * da,
            Op.Cos => -(graph.Apply(Op.Sin, a) * da),
            Op.Abs => a.Below(graph.Zero).Choose(-da, da),

            // At a tie the operand that changes more often wins: max(I, 0) has slope 1 at I = 0.
            Op.Min => (a.Tier > b.Tier ? a.AtMost(b) : a.Below(b)).Choose(da, db),
            Op.Max => (a.Tier > b.Tier ? b.AtMost(a) : b.Below(a)).Choose(da, db),
            Op.If => a.Choose(changes[1], changes[2]),
            Op.Couple => graph.Couple((Coupling)f.Payload!, da),
            Op.Total => graph.Total(da),
            _ => graph.Zero,
        };
    }
}
