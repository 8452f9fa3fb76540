using System.Buffers;
using System.Runtime.CompilerServices;

namespace Brote.Numerics;

/// <summary>Statistics of a sample that is held whole.</summary>
internal static class Quantiles
{
    /// <summary>R's type 7.</summary>
    public static double OfSorted(ReadOnlySpan<double> sorted, double level)
    {
        // In decimals, so that the 0.025 quantile of 41 values is the second, and not a hair away from it.
        decimal rank = (decimal)level * (sorted.Length - 1);
        int below = (int)rank;
        return rank == below ? sorted[below]
            : !double.IsInteger(sorted[below]) || !double.IsInteger(sorted[below + 1]) || Math.Abs(sorted[below]) + Math.Abs(sorted[below + 1]) > 1e18 ? sorted[below] + (double)(rank - below) * (sorted[below + 1] - sorted[below])
            : (double)((decimal)(long)sorted[below] + (rank - below) * (long)(sorted[below + 1] - sorted[below]));
    }

    /// <summary>The standard deviation divides by one less than the count.</summary>
    public static (double Mean, double Sd) Moments(ReadOnlySpan<double> values)
    {
        (double mean, double squares) = (Spans.Sum(values) / values.Length, 0);
        foreach (double value in values)
            squares += (value - mean) * (value - mean);
        return (mean, Math.Sqrt(squares / Math.Max(1, values.Length - 1)));
    }

    /// <summary>Counts in a narrow range are sorted by tallying them, which is several times as fast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(Span<double> values)
    {
        (double least, double most, bool areWhole) = (double.PositiveInfinity, double.NegativeInfinity, true);
        foreach (double value in values)
            (least, most, areWhole) = (double.MinNative(least, value), double.MaxNative(most, value), areWhole & (value == Math.Floor(value)));
        if (!areWhole || !(most - least < Math.Min(8.0 * values.Length, 1e8)) || values.IsEmpty)
        {
            values.Sort();
            return;
        }

        int[] tally = ArrayPool<int>.Shared.Rent((int)(most - least) + 1);
        Array.Clear(tally, 0, (int)(most - least) + 1);
        foreach (double value in values)
            tally[(int)(value - least)]++;
        for (int k = 0, at = 0; k <= most - least; k++)
        {
            for (int end = at + tally[k]; at < end; at++)
                values[at] = least + k;
        }

        ArrayPool<int>.Shared.Return(tally);
    }
}
