using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Sums up what the members hold.</summary>
internal static class Beliefs
{
    private const int LeastDraws = 1000;

    [ThreadStatic]
    private static Samplers? samplers;

    public static Belief Of(double time, IEnumerable<double> values) => OfUnsorted(time, [.. values]);

    /// <summary>Of a count with its noise, from several draws for each member. A count cannot be negative unless its series says so.</summary>
    public static Belief WithNoise(double time, ObservedSeries series, double[] means, double[] spreads, ulong key)
    {
        (int count, var random) = (Simd.RoundUp(LeastDraws, means.Length), new Draws(key, 0));
        int length = Simd.RoundUp(count, Simd.MostLanes);
        (double[] keys, double[] draws, double least) = (new double[length], new double[length], series.AllowsNegative ? double.NegativeInfinity : 0);
        for (int k = 0; k < length; k++)
            keys[k] = BitConverter.UInt64BitsToDouble(CounterRandom.Branch(key, k + 1));
        samplers ??= Samplers.OfWidth(Simd.Width);
        if (series.Noise != Noise.Poisson)
            samplers.Normal(keys, 1, draws);
        for (int k = 0, member = 0; k < length; k++, member = member + 1 == means.Length ? 0 : member + 1)
        {
            draws[k] = series.Noise == Noise.Normal ? Math.Max(least, means[member] + spreads[member] * draws[k])
                : Math.Max(0, means[member]) * (series.Noise == Noise.Poisson ? 1 : random.Gamma(spreads[member], draws[k])) / Samplers.Endless;
        }

        if (series.Noise != Noise.Normal)
            samplers.Binomial(Spans.Filled(length, Samplers.Endless), [.. draws], keys, 0, draws);
        return OfUnsorted(time, draws.AsSpan(0, count)) with { Mean = means.Average() };
    }

    private static Belief OfUnsorted(double time, Span<double> values)
    {
        Quantiles.Sort(values);
        ((double mean, double sd), double[] quantiles) = (Quantiles.Moments(values), new double[Forecast.Levels.Count]);
        for (int k = 0; k < quantiles.Length; k++)
            quantiles[k] = Quantiles.OfSorted(values, Forecast.Levels[k]);
        return new Belief(time, mean, sd, quantiles);
    }
}
