using System.Runtime.CompilerServices;

namespace Brote.Numerics;

/// <summary>A number that is not negative, with a double's digits and an exponent that does not run out. The default is 0.</summary>
internal readonly struct Wide
{
    // It is digits × Unit^(scale − Bias), with the digits within a factor of √Unit of 1. The bias puts 0 below every other number.
    private const int Bias = 1 << 29;
    private const double Root = (double)(1ul << 32) * (1ul << 32) * (1ul << 32) * (1ul << 32), Unit = Root * Root;

    private readonly double digits;
    private readonly int scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide(double digits, int scale) => (this.digits, this.scale) = digits is >= 1 / Root and < Root ? (digits, scale) : Normal(digits, scale);

    public bool IsZero => digits == 0;

    public double Log10 => Math.Log10(digits) + (scale - Bias) * Math.Log10(Unit);

    /// <summary>The nearest double, which may be 0 or infinite.</summary>
    public double Value => Math.ScaleB(digits, 256 * Math.Clamp(scale - Bias, -8, 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Of(double value) => value > 0 ? new Wide(value, Bias) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => (a.scale - b.scale) switch
    {
        0 => new Wide(a.digits + b.digits, a.scale),
        1 => new Wide(a.digits + b.digits * (1 / Unit), a.scale),
        -1 => new Wide(b.digits + a.digits * (1 / Unit), b.scale),
        > 0 => a,
        _ => b,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => new(a.digits * b.digits, a.scale + b.scale - Bias);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, double b) => a * Of(b);

    /// <summary>The divisor must not be 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator /(Wide a, Wide b) => new(a.digits / b.digits, a.scale - b.scale + Bias);

    public static Wide Sum(IEnumerable<Wide> parts) => parts.Aggregate(default(Wide), (sum, part) => sum + part);

    private static (double Digits, int Scale) Normal(double digits, int scale)
    {
        for (; digits is > 0 and < 1 / Root; scale--)
            digits *= Unit;
        for (; digits is >= Root and < double.PositiveInfinity; scale++)
            digits /= Unit;
        return (digits, digits == 0 ? 0 : scale);
    }
}
