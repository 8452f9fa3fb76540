using System.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>Exact sums and sums of squares of real numbers, each split into whole people and 2^40ths of one.</summary>
internal sealed class RealMoments(int points) : IMoments
{
    private const int Bits = 40, Kinds = 5;

    // For each point: the sums of the whole part, of the fraction, and of their three products.
    private readonly Int128[] sums = new Int128[checked(Kinds * points)];

    public void Add(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            long whole = (long)values[i], fraction = (long)Math.Round((values[i] - whole) * (1L << Bits));
            Span<Int128> own = sums.AsSpan(Kinds * i, Kinds);
            (own[0], own[1]) = (own[0] + whole, own[1] + fraction);
            (own[2], own[3], own[4]) = (own[2] + Math.BigMul(whole, whole), own[3] + Math.BigMul(whole, fraction), own[4] + Math.BigMul(fraction, fraction));
        }
    }

    public Int128[] Sums() => sums;

    public static (double[] Means, double[] Deviations) Combine(Int128[] sums, int runs)
    {
        double[] means = new double[sums.Length / Kinds], deviations = new double[means.Length];
        for (int i = 0; i < means.Length; i++)
        {
            BigInteger Total(int k) => sums[Kinds * i + k];
            BigInteger sum = (Total(0) << Bits) + Total(1), squares = (Total(2) << 2 * Bits) + (Total(3) << Bits + 1) + Total(4);
            (means[i], deviations[i]) = ((double)sum / runs / (1L << Bits), Math.Sqrt((double)(runs * squares - sum * sum) / runs / (runs - 1)) / (1L << Bits));
        }

        return (means, deviations);
    }
}
