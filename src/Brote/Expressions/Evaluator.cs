using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>Computes terms without compiling them, for what is needed once: the start, constants and error messages.</summary>
/// <remarks>A value is one number for each cell, or a single number if the term is uniform.</remarks>
internal sealed class Evaluator(int cells, Evaluator? constants = null)
{
    /// <summary>Recursion is quickest for the usual shallow term. What lies deeper is put in order first, which needs no stack.</summary>
    private const int MostDepth = 24;

    private readonly Dictionary<Term, double[]> known = new(17);

    /// <summary>Gives a variable its value. Do so before evaluating anything that uses it.</summary>
    public Evaluator With(Term variable, params double[] values)
    {
        known[variable] = values;
        return this;
    }

    /// <summary>An evaluator for other values of the variables, which shares the constants that this one computes. Each thread may have its own.</summary>
    public Evaluator Branch() => new(cells, constants ?? this);

    public double Number(Term term) => Values(term)[0];

    public double At(Term term, int cell) => At(Values(term), cell);

    /// <summary>The value in every cell, in a new array.</summary>
    public double[] PerCell(Term term) => Spread(Values(term), copy: true);

    public double[] Values(Term term) => Values(term, MostDepth);

    private static double At(double[] values, int cell) => values[values.Length == 1 ? 0 : cell];

    private double[] Values(Term term, int depth)
    {
        if (known.TryGetValue(term, out double[]? values))
            return values;
        if (IsShared(term))
            return known[term] = constants!.Shared(term);

        foreach (Term part in depth > 0 ? term.Operands : PartsInOrder(term))
            Values(part, depth > 0 ? depth - 1 : 1);
        return known[term] = Compute(term);
    }

    private Term[] PartsInOrder(Term term) => [.. Walk.InOrder(term.Operands, part => known.ContainsKey(part) || IsShared(part))];

    private double[] Shared(Term term)
    {
        lock (known)
            return Values(term);
    }

    private bool IsShared(Term term) => constants is not null && term.Tier == Tier.Constant;

    private double[] Compute(Term term)
    {
        if (term.Operands.Length == 0)
        {
            return term.Op == Op.Variable ? throw new InvalidOperationException($"{term.Payload} has no value")
                : term.Payload as double[] ?? [term.Value];
        }

        double[] a = known[term.Operands[0]], b = known[term.Operands[Math.Min(1, term.Operands.Length - 1)]], c = known[term.Operands[^1]];
        if (term.Op == Op.Total)
            return [Spans.Sum(Spread(a))];

        double[] result = new double[term.Op == Op.Couple ? cells : Math.Max(a.Length, Math.Max(b.Length, c.Length))];
        if (term.Payload is Coupling coupling)
        {
            coupling.Apply(Spread(a), result, once: true);
            return result;
        }

        for (int cell = 0; cell < result.Length; cell++)
        {
            result[cell] = term.Payload is Staircase steps ? steps.At(a[cell])
                : term.Tier == Tier.Constant ? Arithmetic.ApplyToDecimals(term.Op, At(a, cell), At(b, cell), At(c, cell))
                : Arithmetic.Apply(term.Op, At(a, cell), At(b, cell), At(c, cell));
        }

        return result;
    }

    private double[] Spread(double[] values, bool copy = false)
    {
        if (values.Length == cells)
            return copy ? (double[])values.Clone() : values;

        double[] spread = new double[cells];
        Array.Fill(spread, values[0]);
        return spread;
    }
}
