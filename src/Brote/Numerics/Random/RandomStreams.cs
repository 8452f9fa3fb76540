using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <summary>One xoshiro256++ generator (Blackman and Vigna) for each lane, advanced a vector at a time.</summary>
internal sealed class RandomStreams(int lanes)
{
    private readonly ArraySegment<double> words = Simd.Allocate(4 * lanes);

    /// <summary>Gives a lane the stream that belongs to this seed and number, whatever it drew before.</summary>
    public void Start(int lane, ulong seed, long stream)
    {
        Span<ulong> state = MemoryMarshal.Cast<double, ulong>(words.AsSpan());
        for (int word = 0; word < 4; word++)
            state[word * lanes + lane] = CounterRandom.Branch(seed + (ulong)word * CounterRandom.Golden, stream);
    }

    /// <summary>The next uniform number in (0, 1) of one lane.</summary>
    public double Next(int lane)
    {
        Span<ulong> state = MemoryMarshal.Cast<double, ulong>(words.AsSpan());
        ref ulong a = ref state[lane], b = ref state[lanes + lane], c = ref state[2 * lanes + lane], d = ref state[3 * lanes + lane];
        ulong result = BitOperations.RotateLeft(a + d, 23) + a, shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return CounterRandom.ToUniform(result);
    }

    /// <summary>Draws, for each of the first <paramref name="count"/> lanes, two uniform numbers, and takes the logarithm of the first.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void NextLogAndUniform<T>(ref double logs, ref double uniforms, int count)
        where T : struct, ILanes<T>
    {
        ref double state = ref MemoryMarshal.GetReference(words.AsSpan());
        int stride = lanes;
        for (int lane = 0; lane < count; lane += T.Count)
        {
            T a = T.Load(ref state, lane), b = T.Load(ref state, stride + lane);
            T c = T.Load(ref state, 2 * stride + lane), d = T.Load(ref state, 3 * stride + lane);
            Next(ref a, ref b, ref c, ref d).Store(ref logs, lane);
            Next(ref a, ref b, ref c, ref d).Store(ref uniforms, lane);
            a.Store(ref state, lane);
            b.Store(ref state, stride + lane);
            c.Store(ref state, 2 * stride + lane);
            d.Store(ref state, 3 * stride + lane);
        }

        TakeLogs<T>(ref logs, count);
    }

    // A method of its own: joined to the loop above, it would pass the JIT's budget for inlining.
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void TakeLogs<T>(ref double values, int count)
        where T : struct, ILanes<T>
    {
        for (int lane = 0; lane < count; lane += T.Count)
            LaneMath<T>.LogOfNormal(T.Load(ref values, lane)).Store(ref values, lane);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Next<T>(ref T a, ref T b, ref T c, ref T d)
        where T : struct, ILanes<T>
    {
        T sum = T.AddBits(a, d), result = T.AddBits(sum << 23 | sum >>> 41, a), shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = d << 45 | d >>> 19;
        return CounterRandom.ToUniform(result);
    }
}
