using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <inheritdoc/>
/// <remarks>
/// A binomial is drawn for the smaller of p and 1 − p, a block of lanes at a time:
/// <list type="number">
/// <item>Every lane takes the cheap test that settles most draws: no success at all, or the squeeze of step 3.</item>
/// <item>The lanes left with a small mean are packed together and inverted.</item>
/// <item>The rest are packed together and take Hörmann's transformed rejection (BTRS, 1993), again and again until none is left.</item>
/// </list>
/// The loops are short because the JIT stops inlining in long ones.
/// </remarks>
internal sealed class Samplers<T> : Samplers
    where T : struct, ILanes<T>
{
    private const int Block = 512, Row = Block + 8, MostSuccesses = 120, SmallFactorials = 9;
    private const double SmallMean = 14;

    // The rows of the packed lanes.
    private const int Trials = 0, Chance = Row, Key = 2 * Row, Draw = 3 * Row, Height = 4 * Row, Bound = 5 * Row, Mode = 6 * Row;

    // For each set of lanes, their numbers in order.
    private static readonly Vector128<ushort>[] LanesOf = ListLanes();

    // What Stirling's series lacks for the first factorials.
    private readonly double[] shortfalls = Shortfalls();
    private readonly ArraySegment<double> packed = Simd.Allocate(7 * Row);
    private readonly ushort[] small = new ushort[Row], large = new ushort[Row];

    private ref double Packed => ref packed.Array![packed.Offset];

    [MethodImpl(AggressiveOptimization)]
    public override void Binomial(ReadOnlySpan<double> trials, ReadOnlySpan<double> chances, ReadOnlySpan<double> keys, ulong label, Span<double> draws)
    {
        for (int first = 0; first < draws.Length; first += Block)
        {
            int count = Math.Min(Block, draws.Length - first);
            ref double n = ref First(trials, first, count), p = ref First(chances, first, count), key = ref First(keys, first, count), k = ref draws[first];
            (int smalls, int larges) = Settle(ref n, ref p, ref key, ref k, count, Label(label, 0), Label(label, 1));
            if (smalls > 0)
            {
                Pack(small, smalls, ref n, ref p, ref key);
                ChanceOfNone(smalls);
                Invert(smalls, Label(label, 0));
                Unpack(small, smalls, ref n, ref p, ref k);
            }

            for (int attempt = 0; larges > 0; attempt += 2)
            {
                Pack(large, larges, ref n, ref p, ref key);
                Propose(larges, Label(label, attempt), Label(label, attempt + 1));
                AddLogarithms(larges);
                AddStirlingTails(larges);
                larges = Unpack(large, larges, ref n, ref p, ref k);
            }
        }
    }

    /// <remarks>Box and Muller's method, with the sine of an angle from −π/2 to π/2 by its series.</remarks>
    [MethodImpl(AggressiveOptimization)]
    public override void Normal(ReadOnlySpan<double> keys, ulong label, Span<double> draws)
    {
        ref double key = ref First(keys, 0, draws.Length), z = ref MemoryMarshal.GetReference(draws);
        (ulong radial, ulong angular) = (Label(label, 0), Label(label, 1));
        for (int i = 0; i < draws.Length; i += T.Count)
        {
            T keyLanes = T.Load(ref key, i), angle = (CounterRandom.Uniform(keyLanes, angular) - T.Of(0.5)) * T.Of(Math.PI), square = angle * angle, sine = T.Of(1);
            for (int power = 20; power > 0; power -= 2)
                sine = T.Of(1) - square * T.Of(1.0 / (power * (power + 1))) * sine;
            (T.Sqrt(T.Of(-2) * LaneMath<T>.LogOfNormal(CounterRandom.Uniform(keyLanes, radial))) * angle * sine).Store(ref z, i);
        }
    }

    private static Vector128<ushort>[] ListLanes()
    {
        var lists = new Vector128<ushort>[1 << T.Count];
        for (int set = 1; set < lists.Length; set++)
            lists[set] = lists[set & ~(1 << BitOperations.Log2((uint)set))].WithElement(BitOperations.PopCount((uint)set) - 1, (ushort)BitOperations.Log2((uint)set));
        return lists;
    }

    private static double[] Shortfalls()
    {
        double[] shortfalls = new double[SmallFactorials];
        for ((int j, double factorial) = (0, 1); j < SmallFactorials; factorial *= ++j)
        {
            double z = 1.0 / (j + 1), series = z * (1.0 / 12 - z * z * (1.0 / 360 - z * z * (1.0 / 1260 - z * z / 1680)));
            shortfalls[j] = Math.Log(factorial) - ((j + 0.5) * Math.Log(j + 1) - (j + 1) + 0.5 * Math.Log(Math.Tau)) - series;
        }

        return shortfalls;
    }

    [MethodImpl(AggressiveInlining)]
    private static ref double First(ReadOnlySpan<double> row, int first, int count) => ref MemoryMarshal.GetReference(row.Slice(first, (count + T.Count - 1) & -T.Count));

    [MethodImpl(AggressiveInlining)]
    private static ulong Label(ulong label, int draw) => CounterRandom.Mix(label + (ulong)draw * CounterRandom.Golden);

    /// <summary>Adds some of a vector's lanes to a list, with no branch.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int Append(ref ushort list, int count, ref Vector128<ushort> lanesOf, ulong lanes, int first)
    {
        (Unsafe.Add(ref lanesOf, (nint)lanes) + Vector128.Create((ushort)first)).StoreUnsafe(ref list, (nuint)count);
        return count + BitOperations.PopCount(lanes);
    }

    /// <summary>The candidate that a uniform number from −1/2 to 1/2 gives, with the constants of its hat.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Candidate(T mean, T p, T u, out T spread, out T b, out T slope, out T edge)
    {
        spread = T.Sqrt(mean * (T.Of(1) - p));
        b = T.Of(1.15) + T.Of(2.53) * spread;
        edge = T.Of(0.5) - (u & T.OfBits(long.MaxValue));
        slope = (T.Of(-0.0873) + T.Of(0.0248) * b + T.Of(0.01) * p) / edge;
        return T.Floor((slope + slope + b) * u + mean + T.Of(0.5));
    }

    /// <summary>ln(1 + x), right also where 1 + x rounds.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Log1p(T x)
    {
        T sum = T.Of(1) + x;
        return LaneMath<T>.LogOfNormal(sum) + (x - (sum - T.Of(1))) / sum;
    }

    /// <summary>ln j! less Stirling's formula at j + 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Tail(T j)
    {
        T z = T.Of(1) / (j + T.Of(1)), w = z * z;
        return z * (T.Of(1.0 / 12) - w * (T.Of(1.0 / 360) - w * (T.Of(1.0 / 1260) - w * T.Of(1.0 / 1680))));
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private (int Smalls, int Larges) Settle(ref double trials, ref double chances, ref double keys, ref double draws, int count, ulong first, ulong second)
    {
        ref Vector128<ushort> lanesOf = ref LanesOf[0];
        ref ushort smallList = ref small[0], largeList = ref large[0];
        (int smalls, int larges) = (0, 0);
        for (int i = 0; i < count; i += T.Count)
        {
            T n = T.Load(ref trials, i), given = T.Load(ref chances, i), p = T.IfLess(T.Of(0.5), given, T.Of(1) - given, given), mean = n * p, k = T.Of(0);
            ulong some = T.Less(T.Of(0), mean) & (count - i < T.Count ? (1ul << count - i) - 1 : ulong.MaxValue);
            if (some != 0)
            {
                T key = T.Load(ref keys, i), u = CounterRandom.Uniform(key, first);
                ulong few = T.Less(mean, T.Of(SmallMean));
                smalls = Append(ref smallList, smalls, ref lanesOf, some & few & T.Less(T.Of(1) - mean, u), i);
                if ((some & ~few) != 0)
                {
                    k = T.IfLess(mean, T.Of(SmallMean), k, Candidate(mean, p, u - T.Of(0.5), out _, out T b, out _, out T edge));
                    ulong squeezed = T.Less(T.Of(0.07), edge) & T.Less(T.Of(4.2), (T.Of(0.92) - CounterRandom.Uniform(key, second)) * b);
                    larges = Append(ref largeList, larges, ref lanesOf, some & ~few & ~squeezed, i);
                }
            }

            T.IfLess(T.Of(0.5), given, n - k, k).Store(ref draws, i);
        }

        return (smalls, larges);
    }

    /// <summary>Copies the listed lanes side by side, and fills the last vector up with the last of them.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Pack(ushort[] list, int count, ref double trials, ref double chances, ref double keys)
    {
        ref double to = ref Packed;
        Vector128.Create(list[count - 1]).StoreUnsafe(ref list[count]);
        foreach (ushort lane in list.AsSpan(0, (count + T.Count - 1) & -T.Count))
        {
            double p = Unsafe.Add(ref chances, lane);
            (Unsafe.Add(ref to, Trials), Unsafe.Add(ref to, Chance), Unsafe.Add(ref to, Key)) = (Unsafe.Add(ref trials, lane), double.MinNative(p, 1 - p), Unsafe.Add(ref keys, lane));
            to = ref Unsafe.Add(ref to, 1);
        }
    }

    /// <summary>Writes the packed draws back, and keeps in the list the lanes whose bound is negative, as it is after a rejection.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private int Unpack(ushort[] list, int count, ref double trials, ref double chances, ref double draws)
    {
        ref double from = ref Packed;
        int left = 0;
        foreach (ushort lane in list.AsSpan(0, count))
        {
            double k = Unsafe.Add(ref from, Draw);
            Unsafe.Add(ref draws, lane) = Unsafe.Add(ref chances, lane) > 0.5 ? Unsafe.Add(ref trials, lane) - k : k;
            list[left] = lane;
            left += (int)(BitConverter.DoubleToUInt64Bits(Unsafe.Add(ref from, Bound)) >> 63);
            from = ref Unsafe.Add(ref from, 1);
        }

        return left;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void ChanceOfNone(int count)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
            LaneMath<T>.ExpOfModerate(T.Load(ref rows, Trials + i) * Log1p(T.Of(0) - T.Load(ref rows, Chance + i))).Store(ref rows, Height + i);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Invert(int count, ulong label)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
        {
            T n = T.Load(ref rows, Trials + i), p = T.Load(ref rows, Chance + i), odds = p / (T.Of(1) - p);
            T mass = T.Load(ref rows, Height + i), u = CounterRandom.Uniform(T.Load(ref rows, Key + i), label), k = T.Of(0), left = n;
            for (double j = 1; j < MostSuccesses && T.Less(mass, u) != 0; j++)
            {
                (k, u) = (T.IfLess(mass, u, T.Of(j), k), u - mass);
                (mass, left) = (mass * (left * odds * T.Of(1 / j)), left - T.Of(1));
            }

            T.IfLess(n, k, n, k).Store(ref rows, Draw + i);
        }
    }

    /// <summary>Makes a candidate, and the height under the hat that its probability, as a share of the mode's, must reach.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Propose(int count, ulong first, ulong second)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
        {
            T n = T.Load(ref rows, Trials + i), p = T.Load(ref rows, Chance + i), key = T.Load(ref rows, Key + i), mode = T.Floor((n + T.Of(1)) * p);
            T k = Candidate(n * p, p, CounterRandom.Uniform(key, first) - T.Of(0.5), out T spread, out T b, out T slope, out T edge);
            T height = CounterRandom.Uniform(key, second) * (T.Of(2.83) * b + T.Of(5.1)) * spread * edge / (b * (slope + b * edge));

            // A candidate out of range becomes the mode, at a height that nothing reaches.
            T room = T.IfLess(k, n - k, k, n - k);
            T.IfLess(room, T.Of(0), mode, k).Store(ref rows, Draw + i);
            T.IfLess(room, T.Of(0), T.Of(2), height).Store(ref rows, Height + i);
            mode.Store(ref rows, Mode + i);
        }
    }

    /// <summary>The logarithm of that share by Stirling's formula, less that of the height, in terms that do not cancel at 10^12 trials.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddLogarithms(int count)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
        {
            T n = T.Load(ref rows, Trials + i), k = T.Load(ref rows, Draw + i), m = T.Load(ref rows, Mode + i);
            ((n - m + T.Of(0.5)) * Log1p((k - m) / (n - k + T.Of(1))) - (m + T.Of(0.5)) * Log1p((k - m) / (m + T.Of(1)))).Store(ref rows, Bound + i);
        }

        AddRemainingLogarithms(count);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddRemainingLogarithms(int count)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
        {
            T p = T.Load(ref rows, Chance + i), k = T.Load(ref rows, Draw + i), ratio = p * (T.Load(ref rows, Trials + i) - k + T.Of(1)) / ((T.Of(1) - p) * (k + T.Of(1)));
            T more = (k - T.Load(ref rows, Mode + i)) * LaneMath<T>.LogOfNormal(ratio) - LaneMath<T>.LogOfNormal(T.Load(ref rows, Height + i));
            (T.Load(ref rows, Bound + i) + more).Store(ref rows, Bound + i);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddStirlingTails(int count)
    {
        ref double rows = ref Packed;
        for (int i = 0; i < count; i += T.Count)
        {
            T n = T.Load(ref rows, Trials + i), k = T.Load(ref rows, Draw + i), m = T.Load(ref rows, Mode + i);
            (T.Load(ref rows, Bound + i) + (Tail(m) + Tail(n - m) - Tail(k) - Tail(n - k))).Store(ref rows, Bound + i);
            for (ulong few = T.Less(T.IfLess(k, n - k, k, n - k), T.Of(SmallFactorials)); few != 0; few &= few - 1)
            {
                ref double lane = ref Unsafe.Add(ref rows, i + BitOperations.TrailingZeroCount(few));
                Unsafe.Add(ref lane, Bound) -= shortfalls[(int)double.MinNative(Unsafe.Add(ref lane, Draw), Unsafe.Add(ref lane, Trials) - Unsafe.Add(ref lane, Draw))];
            }
        }
    }
}
