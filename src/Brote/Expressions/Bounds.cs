namespace Brote.Expressions;

/// <summary>Terms for the least and the most that a term can be while some of its parts range over intervals.</summary>
/// <param name="Low">The least.</param>
/// <param name="High">The most. It is the same term if nothing in it ranges.</param>
/// <param name="IsNonNegative">True if it is known never to be below 0, which makes its products simpler.</param>
internal sealed record Bounds(Term Low, Term High, bool IsNonNegative)
{
    /// <summary>Interval arithmetic, done once on the terms so that it can be compiled.</summary>
    /// <param name="roots">What to bound.</param>
    /// <param name="given">The bounds of a part that is not to be looked into, or null. It must give those of every variable.</param>
    public static Bounds[] Of(ReadOnlySpan<Term> roots, Func<Term, Bounds?> given)
    {
        Dictionary<Term, Bounds?> known = [];
        Bounds? Given(Term term) => known.TryGetValue(term, out Bounds? bounds) ? bounds : known[term] = given(term);
        return Walk.Fold<Bounds>(roots, (term, parts) => Given(term) ?? Combine(term, parts), term => Given(term) is not null);
    }

    private static Bounds Combine(Term term, Bounds[] parts)
    {
        bool isNonNegative = term.Op switch
        {
            Op.Constant => term.Value >= 0,
            Op.Add or Op.Divide or Op.Min or Op.Couple or Op.Total => Array.TrueForAll(parts, part => part.IsNonNegative),
            Op.Multiply => (parts[0].IsNonNegative && parts[1].IsNonNegative) || term.Operands[0] == term.Operands[1],
            Op.Max => parts[0].IsNonNegative || parts[1].IsNonNegative,
            Op.If => parts[1].IsNonNegative && parts[2].IsNonNegative,
            Op.Power => parts[0].IsNonNegative,
            _ => term.IsComparison || term.Op is Op.Exp or Op.Sqrt or Op.Abs,
        };
        if (Array.TrueForAll(parts, part => part.Low == part.High))
        {
            Term point = term.Graph.Remake(term, Array.ConvertAll(parts, part => part.Low));
            return new Bounds(point, point, isNonNegative);
        }

        (Term low, Term high) = Ends(term, parts[0], parts[Math.Min(1, parts.Length - 1)], parts[^1]);
        return new Bounds(low, high, isNonNegative);
    }

    private static (Term Low, Term High) Ends(Term term, Bounds a, Bounds b, Bounds c)
    {
        Graph graph = term.Graph;
        Term Same(params Term[] operands) => graph.Remake(term, operands);
        Term zero = graph.Zero, infinity = graph.Constant(double.PositiveInfinity);
        switch (term.Op)
        {
            case Op.Subtract:
            case Op.Divide when a.IsNonNegative && b.IsNonNegative:
                return (Same(a.Low, b.High), Same(a.High, b.Low));
            case Op.Less or Op.LessOrEqual:
                return (Same(a.High, b.Low), Same(a.Low, b.High));
            case Op.Negate:
                return (-a.High, -a.Low);
            case Op.Abs:
                return (a.Size().Low, a.Size().High);
            case Op.Multiply when term.Operands[0] == term.Operands[1]:
                return (a.Size().Low * a.Size().Low, a.Size().High * a.Size().High);
            case Op.Multiply when !(a.IsNonNegative && b.IsNonNegative):
                return Corners(a, b, Same);
            case Op.Divide:
                Term passesZero = b.Low == b.High ? zero : b.Low.AtMost(zero) * zero.AtMost(b.High) * zero.Below(a.Size().High);
                return (passesZero.Choose(-infinity, Corners(a, b, Same).Low), passesZero.Choose(infinity, Corners(a, b, Same).High));
            case Op.Power:
                (Term least, Term most) = Corners(a.Size(), b, Same);
                return (a.IsNonNegative ? least : a.Low.Below(zero).Choose(-most, least), most);
            case Op.Sqrt or Op.Log:
                return (Same(a.Low.Max(zero)), Same(a.High));
            case Op.Sin or Op.Cos:
                Term middle = Same(0.5 * (a.Low + a.High)), reach = 0.5 * (a.High - a.Low);
                return ((middle - reach).Max(-graph.One), (middle + reach).Min(graph.One));
            case Op.Equal or Op.NotEqual:
                Term must = a.High.AtMost(b.Low) * b.High.AtMost(a.Low), may = a.Low.AtMost(b.High) * b.Low.AtMost(a.High);
                return term.Op == Op.Equal ? (must, may) : (1 - may, 1 - must);
            case Op.If:
                return (a.Size().Low.Choose(b.Low, a.Size().High.Choose(b.Low.Min(c.Low), c.Low)), a.Size().Low.Choose(b.High, a.Size().High.Choose(b.High.Max(c.High), c.High)));
            default:
                // What is left rises with each operand.
                return term.Operands.Length == 1 ? (Same(a.Low), Same(a.High)) : (Same(a.Low, b.Low), Same(a.High, b.High));
        }
    }

    private static (Term Low, Term High) Corners(Bounds a, Bounds b, Func<Term[], Term> operation)
    {
        Term[] corners = [.. new[] { operation([a.Low, b.Low]), operation([a.Low, b.High]), operation([a.High, b.Low]), operation([a.High, b.High]) }.Distinct()];
        return (corners.Aggregate((x, y) => x.Min(y)), corners.Aggregate((x, y) => x.Max(y)));
    }

    /// <summary>The bounds of the absolute value.</summary>
    private Bounds Size() => IsNonNegative ? this : new(Low.Max(-High).Max(Low.Graph.Zero), High.Max(-Low), true);
}
