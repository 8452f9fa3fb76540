namespace Brote.Expressions;

/// <summary>The rules that <see cref="Graph"/> applies to each new term. None reorders a sum, so none costs a digit.</summary>
internal static class Simplifier
{
    private const int LargestUnrolledPower = 16;

    /// <summary>A simpler term for this operation, or null.</summary>
    public static Term? Simplify(Graph graph, Op op, Term[] operands)
    {
        Term a = operands[0], b = operands[Math.Min(1, operands.Length - 1)], c = operands[^1];
        if (a.IsConstant && b.IsConstant && c.IsConstant)
            return graph.Constant(Arithmetic.ApplyToDecimals(op, a.Value, b.Value, c.Value));

        return op switch
        {
            Op.Add when a.IsZero => b,
            Op.Add or Op.Subtract when b.IsZero => a,
            Op.Add when b.Op == Op.Negate => a - b.Operands[0],
            Op.Add when a.Op == Op.Negate => b - a.Operands[0],
            Op.Subtract when a.IsZero => -b,
            Op.Subtract when a == b => graph.Zero,
            Op.Subtract when b.Op == Op.Negate => a + b.Operands[0],
            Op.Negate when a.Op == Op.Negate => a.Operands[0],
            Op.Multiply => Product(a, b) ?? Product(b, a),
            Op.Divide when a.IsZero || b.Is(1) => a,
            Op.Power when b.IsConstant => Power(a, b.Value),
            Op.Min or Op.Max when a == b => a,
            Op.If when a.IsConstant => a.IsZero ? c : b,
            Op.If when b == c => b,
            _ => null,
        };
    }

    private static Term? Product(Term a, Term b) => a switch
    {
        { IsZero: true } => a,
        { IsConstant: true, Value: 1 } => b,
        { IsConstant: true, Value: -1 } => -b,

        // beta / N * S is infinity × 0 in an empty patch, where beta * S / N is 0/0 and so harmless.
        { Op: Op.Divide, Operands: [{ Tier: < Tier.State } above, { IsUniform: false } or { IsZero: true }] }
            when b.Tier == Tier.State && a.Tier <= Tier.State => above * b / a.Operands[1],
        _ => null,
    };

    private static Term? Power(Term x, double exponent)
    {
        if (exponent == 0.5)
            return x.Graph.Apply(Op.Sqrt, x);
        if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestUnrolledPower)
            return null;

        Term result = x.Graph.One;
        for (int bits = (int)Math.Abs(exponent); bits > 0; bits >>= 1, x *= x)
            result = (bits & 1) == 1 ? result * x : result;
        return exponent < 0 ? x.Graph.One / result : result;
    }
}
