using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <summary>Elementary functions of each lane, within two units in the last place.</summary>
/// <remarks>The framework's vector functions fuse operations where they can, so their last bit depends on the processor.</remarks>
internal static class LaneMath<T>
    where T : struct, ILanes<T>
{
    // ln 2 in two parts. The first has 32 bits, so that its product with an exponent is exact.
    private const double Ln2High = 0.6931471803691238, Ln2Low = 1.9082149292705877e-10;
    private const double TwoToThe52 = 4503599627370496;

    /// <summary>The logarithm of normal positive numbers.</summary>
    /// <remarks>With x = 2^k (1 + f) and s = f / (2 + f), ln(1 + f) = 2 atanh s = f − s (f − 2s²/3 − 2s⁴/5 − …).</remarks>
    [MethodImpl(AggressiveInlining)]
    public static T LogOfNormal(T x)
    {
        const ulong One = 0x3FF0000000000000, RootHalf = 0x3FE6A09E667F3BCD, Mantissa = 0x000FFFFFFFFFFFFF;
        T shifted = T.AddBits(x, T.OfBits(One - RootHalf));
        T k = ((shifted >>> 52) | T.Of(TwoToThe52)) - T.Of(TwoToThe52 + 1023);
        T f = T.AddBits(shifted & T.OfBits(Mantissa), T.OfBits(RootHalf)) - T.Of(1);
        T s = f / (f + T.Of(2)), z = s * s, w = z * z;
        T odd = T.Of(2.0 / 3) + w * (T.Of(2.0 / 7) + w * (T.Of(2.0 / 11) + w * (T.Of(2.0 / 15) + w * T.Of(2.0 / 19))));
        T even = T.Of(2.0 / 5) + w * (T.Of(2.0 / 9) + w * (T.Of(2.0 / 13) + w * T.Of(2.0 / 17)));
        return k * T.Of(Ln2High) + (f - (s * (f - (z * odd + w * even)) - k * T.Of(Ln2Low)));
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Log(ref double lanes)
    {
        T x = T.Load(ref lanes, 0);
        LogOfNormal(x).Store(ref lanes, 0);
        ulong ordinary = T.Less(T.Of(1e-300), x) & T.Less(x, T.Of(1e300));
        if (ordinary != (1ul << T.Count) - 1)
            Mend(x, ordinary, ref lanes, Math.Log);
    }

    /// <summary>The exponential of numbers from −700 to 700.</summary>
    /// <remarks>With x = k ln 2 + r, e^x = 2^k e^r, and |r| ≤ 0.35 needs 14 terms of the series.</remarks>
    [MethodImpl(AggressiveInlining)]
    public static T ExpOfModerate(T x)
    {
        T rounder = T.Of(1.5 * TwoToThe52);
        T rounded = x * T.Of(1.4426950408889634) + rounder, k = rounded - rounder;
        T r = x - k * T.Of(Ln2High) - k * T.Of(Ln2Low), z = r * r;
        T even = T.Of(1.0 / 2) + z * (T.Of(1.0 / 24) + z * (T.Of(1.0 / 720) + z * (T.Of(1.0 / 40320) + z * (T.Of(1.0 / 3628800) + z * T.Of(1.0 / 479001600)))));
        T odd = T.Of(1.0 / 6) + z * (T.Of(1.0 / 120) + z * (T.Of(1.0 / 5040) + z * (T.Of(1.0 / 362880) + z * (T.Of(1.0 / 39916800) + z * T.Of(1.0 / 6227020800)))));
        return T.AddBits(T.Of(1) + (r + z * (even + r * odd)), rounded << 52);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Exp(ref double lanes)
    {
        T x = T.Load(ref lanes, 0);
        ExpOfModerate(x).Store(ref lanes, 0);
        ulong ordinary = T.Less(T.Of(-700), x) & T.Less(x, T.Of(700));
        if (ordinary != (1ul << T.Count) - 1)
            Mend(x, ordinary, ref lanes, Math.Exp);
    }

    public static void Sin(ref double lanes) => Mend(T.Load(ref lanes, 0), 0, ref lanes, Math.Sin);

    public static void Cos(ref double lanes) => Mend(T.Load(ref lanes, 0), 0, ref lanes, Math.Cos);

    public static void Power(ref double lanes, ref double exponents)
    {
        for (int lane = 0; lane < T.Count; lane++)
            Unsafe.Add(ref lanes, lane) = Math.Pow(Unsafe.Add(ref lanes, lane), Unsafe.Add(ref exponents, lane));
    }

    /// <summary>Computes the lanes outside <paramref name="done"/> one by one.</summary>
    private static void Mend(T x, ulong done, ref double lanes, Func<double, double> function)
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            if ((done >> lane & 1) == 0)
                Unsafe.Add(ref lanes, lane) = function(Unsafe.Add(ref Unsafe.As<T, double>(ref x), lane));
        }
    }
}
