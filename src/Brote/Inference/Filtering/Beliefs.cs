using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Sums up what the members hold.</summary>
internal static class Beliefs
{
    private const int LeastDraws = 1000;

    public static Belief Of(double time, IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        (double mean, double sd) = Quantiles.Moments(sorted);
        return new Belief(time, mean, sd, [.. Forecast.Levels.Select(level => Quantiles.OfSorted(sorted, level))]);
    }

    /// <summary>Of a count with its noise, from several draws for each member. A count cannot be negative unless its series says so.</summary>
    public static Belief WithNoise(double time, ObservedSeries series, double[] means, double[] spreads, ulong key)
    {
        (int count, var random) = (Simd.RoundUp(LeastDraws, means.Length), new Draws(key, 0));
        double[] Row(Func<int, int, double> value) => [.. Enumerable.Range(0, Simd.RoundUp(count, Simd.MostLanes)).Select(k => value(k, k % means.Length))];
        (double[] keys, double[] draws, var samplers) = (Row((k, _) => BitConverter.UInt64BitsToDouble(CounterRandom.Branch(key, k + 1))), Row((_, _) => 0), Samplers.OfWidth(Simd.Width));
        if (series.Noise == Noise.Normal)
        {
            samplers.Normal(keys, 0, draws);
            draws = Row((k, member) => Math.Max(series.AllowsNegative ? double.NegativeInfinity : 0, means[member] + spreads[member] * draws[k]));
        }
        else
        {
            double[] chances = Row((_, member) => Math.Max(0, means[member]) * (series.Noise == Noise.Poisson ? 1 : random.Gamma(spreads[member])) / Samplers.Endless);
            samplers.Binomial(Row((_, _) => Samplers.Endless), chances, keys, 0, draws);
        }

        return Of(time, draws[..count]) with { Mean = means.Average() };
    }
}
