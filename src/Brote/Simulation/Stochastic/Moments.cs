using System.Numerics;
using System.Runtime.CompilerServices;

namespace Brote.Simulation.Stochastic;

/// <summary>One worker's share of the sums behind a summary.</summary>
internal interface IMoments
{
    void Add(ReadOnlySpan<double> values);

    /// <summary>The sums. Those of other workers, or of other shards, can be added to them.</summary>
    Int128[] Sums();
}

/// <summary>Exact sums and sums of squares of counts, so that a summary has the same bits in whatever order the runs come.</summary>
/// <remarks>Doubles add whole numbers exactly below 2^53, and in vectors. The sums move to 128-bit integers before they could pass that.</remarks>
internal sealed class Moments(int points) : IMoments
{
    private const double Exact = 1L << 53;

    private readonly double[] sums = new double[points], squares = new double[points];
    private readonly Int128[] wideSums = new Int128[points], wideSquares = new Int128[points];
    private double bound;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> counts)
    {
        double largest = Largest(counts), square = largest * largest;
        if (bound + square >= Exact)
            Widen();
        if (square >= Exact)
        {
            AddWide(counts);
            return;
        }

        bound += square;
        int i = 0;
        for (; i <= counts.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var x = new Vector<double>(counts[i..]);
            (new Vector<double>(sums, i) + x).CopyTo(sums, i);
            (new Vector<double>(squares, i) + x * x).CopyTo(squares, i);
        }

        for (; i < counts.Length; i++)
            (sums[i], squares[i]) = (sums[i] + counts[i], squares[i] + counts[i] * counts[i]);
    }

    /// <summary>For each point its sum, and then for each the sum of its squares.</summary>
    public Int128[] Sums()
    {
        Widen();
        return [.. wideSums, .. wideSquares];
    }

    public static (double[] Means, double[] Deviations) Combine(Int128[] all, int runs)
    {
        double[] means = new double[all.Length / 2], deviations = new double[means.Length];
        for (int i = 0; i < means.Length; i++)
        {
            (Int128 sum, Int128 square) = (all[i], all[means.Length + i]);

            // The squares are taken about the mean's whole part in integers, so nothing cancels in rounded numbers.
            (Int128 whole, Int128 rest) = Int128.DivRem(sum, runs);
            means[i] = (double)sum / runs;
            deviations[i] = Math.Sqrt(((double)(square - whole * (sum + rest) - rest) + (double)(rest * (runs - rest)) / runs) / (runs - 1));
        }

        return (means, deviations);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Largest(ReadOnlySpan<double> counts)
    {
        Vector<double> lanes = default;
        for (; counts.Length >= Vector<double>.Count; counts = counts[Vector<double>.Count..])
            lanes = Vector.MaxNative(lanes, new Vector<double>(counts));

        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            largest = Math.Max(largest, Math.Max(lanes[lane], lane < counts.Length ? counts[lane] : 0));
        return largest;
    }

    private void AddWide(ReadOnlySpan<double> counts)
    {
        for (int i = 0; i < counts.Length; i++)
            (wideSums[i], wideSquares[i]) = (wideSums[i] + (long)counts[i], wideSquares[i] + Math.BigMul((long)counts[i], (long)counts[i]));
    }

    private void Widen()
    {
        for (int i = 0; i < sums.Length; i++)
            (wideSums[i], wideSquares[i], sums[i], squares[i]) = (wideSums[i] + (long)sums[i], wideSquares[i] + (long)squares[i], 0, 0);
        bound = 0;
    }
}
