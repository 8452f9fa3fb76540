using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <summary>Random numbers as a function of a key and a label, with no state.</summary>
/// <remarks>
/// A draw depends on nothing that was drawn before it or beside it. So lanes can be skipped and regrouped freely, and two
/// scenarios with one seed meet the same number at the same step, flow and cell.
/// </remarks>
internal static class CounterRandom
{
    public const ulong Golden = 0x9E3779B97F4A7C15;

    private const ulong OneBits = 0x3FF0000000000000, First = 0xBF58476D1CE4E5B9, Second = 0x94D049BB133111EB;

    // Maps [1, 2) onto the midpoints of 2^52 equal cells of (0, 1), so that a draw is never 0 or 1.
    private const double JustBelowOne = 1 - 1.0 / (1L << 53);

    /// <summary>A key or label for one part of what <paramref name="whole"/> stands for.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong Branch(ulong whole, long part) => Mix(Mix(whole + Golden) + (ulong)part * Golden);

    [MethodImpl(AggressiveInlining)]
    public static double Uniform(ulong key, ulong label) => ToUniform(Mix(key ^ label));

    /// <summary>The same as <see cref="Uniform(ulong, ulong)"/>, for lanes that hold the bits of keys.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Uniform<T>(T keys, ulong label)
        where T : struct, ILanes<T>
    {
        T z = keys ^ T.OfBits(label);
        z = T.MultiplyBits(z ^ z >>> 30, First);
        z = T.MultiplyBits(z ^ z >>> 27, Second);
        return ToUniform(z ^ z >>> 31);
    }

    [MethodImpl(AggressiveInlining)]
    public static double ToUniform(ulong bits) => BitConverter.UInt64BitsToDouble(bits >>> 12 | OneBits) - JustBelowOne;

    [MethodImpl(AggressiveInlining)]
    public static T ToUniform<T>(T bits)
        where T : struct, ILanes<T> => (bits >>> 12 | T.OfBits(OneBits)) - T.Of(JustBelowOne);

    /// <summary>The SplitMix64 finaliser: a bijection that spreads each bit over the word.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ z >>> 30) * First;
        z = (z ^ z >>> 27) * Second;
        return z ^ z >>> 31;
    }
}
