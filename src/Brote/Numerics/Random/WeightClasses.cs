using System.Runtime.CompilerServices;

namespace Brote.Numerics;

/// <summary>Picks among items by weights that change, at a cost that does not grow with their number.</summary>
/// <remarks>
/// Each weight is rounded up to one of four classes in each power of two, so a pick is a short search for the class and
/// then an index. The caller makes up for the rounding by rejection.
/// </remarks>
internal sealed class WeightClasses(int items)
{
    private const int Shift = 50, Classes = 1 << 13;

    private readonly int[] classOf = new int[items], positions = new int[items], counts = new int[Classes];
    private readonly int[][] members = new int[Classes][];
    private readonly double[] sums = new double[Classes];
    private int top, bottom = Classes, changes;
    private double total, highest;

    /// <summary>The sum of the rounded weights.</summary>
    public double Total => total;

    public void Clear()
    {
        Array.Clear(classOf);
        for (int k = bottom; k <= top; k++)
            (counts[k], sums[k]) = (0, 0);
        (top, bottom, changes, total, highest) = (0, Classes, 0, 0, 0);
    }

    /// <summary>Gives an item a weight, which must be from 0 to 1e300.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int item, double weight)
    {
        int old = classOf[item], next = weight > 0 ? (int)((BitConverter.DoubleToInt64Bits(weight) - 1) >> Shift) + 1 : 0;
        if (next == old)
            return;

        if (old > 0)
        {
            int last = members[old][--counts[old]];
            (members[old][positions[item]], positions[last], sums[old]) = (last, positions[item], counts[old] * Weight(old));
        }

        if (next > 0)
        {
            if (counts[next] == (members[next]?.Length ?? 0))
                Array.Resize(ref members[next], 2 * counts[next] + 8);
            members[next][positions[item] = counts[next]++] = item;
            (sums[next], top, bottom) = (counts[next] * Weight(next), Math.Max(top, next), Math.Min(bottom, next));
        }

        // The running total is summed afresh before its rounding errors could matter.
        (classOf[item], total) = (next, total + (Weight(next) - Weight(old)));
        if (++changes == 1024 || total < (highest = Math.Max(highest, total)) / 4)
            Recount();
        while (top > 0 && counts[top] == 0)
            top--;
    }

    /// <summary>The item at a point from 0 to <see cref="Total"/>, with its rounded weight; or −1 if rounding has put the point past the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(double point, out double weight)
    {
        int k = top;
        for (; k >= bottom && point >= sums[k]; k--)
            point -= sums[k];
        weight = Weight(k);
        return k < bottom ? -1 : members[k][Math.Min(double.ConvertToIntegerNative<int>(point / weight), counts[k] - 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weight(int k) => BitConverter.Int64BitsToDouble((long)k << Shift);

    private void Recount()
    {
        while (bottom <= top && counts[bottom] == 0)
            bottom++;
        (total, changes) = (0, 0);
        for (int k = bottom; k <= top; k++)
            total += sums[k];
        highest = total;
    }
}
