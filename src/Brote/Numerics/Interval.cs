namespace Brote.Numerics;

/// <summary>A range that holds every value a quantity can take, up to rounding.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsPoint => Low == High;

    public static Interval operator +(Interval a, Interval b) => Between(a.Low + b.Low, a.High + b.High);

    public static Interval operator -(Interval a) => new(-a.High, -a.Low);

    public static Interval operator *(Interval a, Interval b) =>
        Between(a.Low * b.Low, a.Low * b.High).Join(Between(a.High * b.Low, a.High * b.High));

    public static Interval operator /(Interval a, Interval b) =>
        a == Point(0) ? a
        : b.Contains(0) ? Everything
        : Between(a.Low / b.Low, a.Low / b.High).Join(Between(a.High / b.Low, a.High / b.High));

    public static Interval Point(double x) => Between(x, x);

    /// <summary>The range between two values in either order. If one is undefined, nothing is known.</summary>
    public static Interval Between(double a, double b) => double.IsNaN(a) || double.IsNaN(b) ? Everything : new(Math.Min(a, b), Math.Max(a, b));

    public bool Contains(double x) => Low <= x && x <= High;

    public Interval Join(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>The range of a monotonic function.</summary>
    public Interval Through(Func<double, double> function) => Between(function(Low), function(High));

    public Interval Abs() => Contains(0) ? new(0, Math.Max(-Low, High)) : Through(Math.Abs);

    public Interval Sin() => Wave(Math.Sin, crest: Math.PI / 2);

    public Interval Cos() => Wave(Math.Cos, crest: 0);

    public Interval Power(Interval exponent)
    {
        if (Low < 0 && !(exponent.IsPoint && double.IsInteger(exponent.Low)))
            return Everything;

        Interval corners = Between(Math.Pow(Low, exponent.Low), Math.Pow(High, exponent.Low))
            .Join(Between(Math.Pow(Low, exponent.High), Math.Pow(High, exponent.High)));
        return Low >= 0 || High < 0 ? corners : exponent.Low > 0 ? corners.Join(Point(0)) : Everything;
    }

    private Interval Wave(Func<double, double> wave, double crest)
    {
        if (!(High - Low < Math.Tau))
            return new(-1, 1);

        Interval ends = Through(wave);
        return new(Passes(crest + Math.PI) ? -1 : ends.Low, Passes(crest) ? 1 : ends.High);
    }

    private bool Passes(double phase) => !IsPoint && Math.Ceiling((Low - phase) / Math.Tau) <= Math.Floor((High - phase) / Math.Tau);
}
