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
}
