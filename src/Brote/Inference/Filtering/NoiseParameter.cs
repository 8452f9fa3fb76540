using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Learns a parameter that sets only the size of the noise, and so has no covariance with what is expected.</summary>
/// <remarks>Each member is weighed by how likely its noise makes the surprises. The members then take the weighted mean and spread.</remarks>
internal static class NoiseParameter
{
    /// <summary>Adds minus the log-likelihood of a surprise under each member's variance.</summary>
    public static void Weigh(Innovation count, double[] variances, double[] costs)
    {
        for (int member = 0; member < costs.Length; member++)
        {
            // The tails are those of Student's law, so that one wild count does not settle it.
            const double Freedom = 20;
            double variance = (variances[member] + count.Spread + 1e-200) * (Freedom - 2);
            costs[member] += (Math.Log(variance) + (Freedom + 1) * Math.Log(1 + count.Surprise * count.Surprise / variance)) / 2;
        }
    }

    public static void Update(double[] values, Unknown unknown, double[] costs)
    {
        // An sd or a size is positive, and is known to within a factor.
        bool isLog = values.Min() > 0;
        double least = costs.Min();
        double[] scaled = isLog ? Array.ConvertAll(values, Math.Log) : values, weights = Array.ConvertAll(costs, cost => Math.Exp(least - cost));
        Spans.Scale(weights, 1 / weights.Sum());
        (double mean, double sd) = Quantiles.Moments(scaled);
        double shift = Spans.Dot(weights, scaled) - mean, spread = Math.Sqrt(weights.Zip(scaled, (weight, x) => weight * Math.Pow(x - mean - shift, 2)).Sum() * values.Length / (values.Length - 1));

        // It is not narrowed while it is still on its way.
        double factor = sd > 0 ? Math.Clamp(double.Hypot(spread, shift) / sd, 0.5, 1.2) : 1;
        for (int member = 0; member < values.Length; member++)
        {
            double moved = mean + shift + factor * (scaled[member] - mean);
            values[member] = Members.Reflect(unknown, isLog ? Math.Exp(moved) : moved);
        }
    }
}
