using Brote.Numerics;

namespace Brote.Expressions;

/// <summary>What each operation within a cell means, on numbers and on ranges of them.</summary>
internal static class Arithmetic
{
    public static double Apply(Op op, double a, double b, double c) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a == 0 ? 0 : a / b,
        Op.Negate => -a,
        Op.Power => Math.Pow(a, b),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Abs => Math.Abs(a),
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.NotEqual => a != b ? 1 : 0,
        Op.If => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "not an operation within a cell"),
    };

    /// <summary>As <see cref="Apply(Op, double, double, double)"/>, but a sum of short decimals is exact.</summary>
    /// <remarks>In binary 1 − 0.9 − 0.1 is below zero, and a rate with that factor would be refused as negative.</remarks>
    public static double ApplyToDecimals(Op op, double a, double b, double c)
    {
        double result = Apply(op, a, b, c);
        if (op is not (Op.Add or Op.Subtract))
            return result;

        const double Places = 1e9, Largest = 1e6;
        double x = Math.Round(a * Places), y = Math.Round(b * Places);
        return Math.Abs(a) < Largest && Math.Abs(b) < Largest && x / Places == a && y / Places == b ? Apply(op, x, y, 0) / Places : result;
    }

    public static Interval Apply(Op op, Interval a, Interval b, Interval c)
    {
        if (a.IsPoint && b.IsPoint && c.IsPoint)
            return Interval.Point(Apply(op, a.Low, b.Low, c.Low));

        Interval yes = Interval.Point(1), no = Interval.Point(0), either = new(0, 1);
        return op switch
        {
            Op.Add => a + b,
            Op.Subtract => a + -b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Power => a.Power(b),
            Op.Exp => a.Through(Math.Exp),
            Op.Log => a.Through(Math.Log),
            Op.Sqrt => a.Through(Math.Sqrt),
            Op.Sin => a.Sin(),
            Op.Cos => a.Cos(),
            Op.Abs => a.Abs(),
            Op.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Op.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Op.Less => a.High < b.Low ? yes : a.Low >= b.High ? no : either,
            Op.LessOrEqual => a.High <= b.Low ? yes : a.Low > b.High ? no : either,
            Op.Equal => a.High < b.Low || b.High < a.Low ? no : either,
            Op.NotEqual => a.High < b.Low || b.High < a.Low ? yes : either,
            Op.If => a == no ? c : a.Contains(0) ? b.Join(c) : b,
            _ => Interval.Everything,
        };
    }
}
