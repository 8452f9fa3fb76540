using System.Runtime.CompilerServices;
using Brote.Kernels;
using Brote.Numerics;

namespace Brote.Simulation.Stepped;

/// <summary>Shares those who leave each cell among its destinations, as a multinomial.</summary>
/// <remarks>Crowds are thinned link by link with binomials, all lanes together. The last few of each choose one by one.</remarks>
internal sealed class Migrants(Destinations destinations, CellLayout layout, Samplers samplers, ArraySegment<double> keys)
{
    private const int Few = 4;

    private readonly int[] lanes = new int[layout.Cells];
    private readonly double[] left = new double[layout.Stride], shares = new double[layout.Stride], crowdKeys = new double[layout.Stride], drawn = new double[layout.Stride];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(ReadOnlySpan<double> leavers, Span<double> compartment, ulong label)
    {
        int count = 0;
        for (int lane = 0; lane < leavers.Length; lane++)
        {
            (lanes[count], left[count]) = (lane, leavers[lane]);
            count += leavers[lane] > 0 ? 1 : 0;
        }

        ulong alone = CounterRandom.Branch(label, -1);
        for (int round = 0; count > 0; round++)
        {
            int crowds = 0;
            for (int k = 0; k < count; k++)
            {
                (int cell, int run) = Math.DivRem(lanes[k], layout.Copies);
                (int link, double key) = (destinations.First(cell) + round, keys[lanes[k]]);
                if (left[k] > Few)
                    (lanes[crowds], left[crowds], shares[crowds], crowdKeys[crowds++]) = (lanes[k], left[k], destinations.Share(link), key);
                for (int person = 0; left[k] <= Few && person < left[k]; person++)
                    compartment[destinations.Pick(cell, link, CounterRandom.Uniform(BitConverter.DoubleToUInt64Bits(key), CounterRandom.Branch(alone, person))) * layout.Copies + run]++;
            }

            count = crowds;
            samplers.Binomial(left, shares, crowdKeys, CounterRandom.Branch(label, round), drawn.AsSpan(0, count));
            for (int k = 0; k < count; k++)
            {
                (int cell, int run) = Math.DivRem(lanes[k], layout.Copies);
                compartment[destinations.Targets[destinations.First(cell) + round] * layout.Copies + run] += drawn[k];
                left[k] -= drawn[k];
            }
        }
    }
}
