namespace Brote.Inference.Filtering;

/// <summary>The factor by which an ensemble is spread before an update, so that it stays as unsure as its recent errors show it should be.</summary>
/// <remarks>Its logarithm is the likeliest one given the new counts and the last value, which fades towards none (after Anderson, 2007).</remarks>
internal sealed class Inflation(double? stated)
{
    /// <summary>The share of the logarithm that is kept from one update to the next, the standard deviation of its change, and the largest factor.</summary>
    private const double Memory = 0.8, Freedom = 0.3, Most = 2;

    private double level;

    public double Next(IReadOnlyList<(Innovation Count, double Weight)> counts)
    {
        // The counts of one day err together, so all of them weigh as one.
        (double expected, double total) = (Memory * level, counts.Sum(each => each.Weight));
        double Slope(double trial)
        {
            (double slope, double factor) = ((trial - expected) / (Freedom * Freedom), Math.Exp(2 * trial));
            foreach ((Innovation count, double weight) in counts)
            {
                double variance = factor * count.Spread + count.Variance + 1e-200;
                slope += weight / total * factor * count.Spread / variance * (1 - count.Surprise * count.Surprise / variance);
            }

            return slope;
        }

        (double low, double high) = (0, Math.Log(Most));
        for (int halving = 0; halving < 10 && stated is null; halving++)
            (low, high) = Slope((low + high) / 2) < 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        level = low;
        return stated ?? Math.Exp(level);
    }
}
