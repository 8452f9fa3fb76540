using Brote.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Brote.Sweeps;

/// <summary>Partial rank correlations: that of an outcome with one input, once the ranks of the other inputs are regressed out of both.</summary>
internal static class PartialRanks
{
    /// <returns>With its two-sided p-value. Null if there are too few points, or nothing is left to correlate.</returns>
    public static (double Coefficient, double PValue)? Of(double[][] inputs, int input, double[] outcome)
    {
        int freedom = outcome.Length - inputs.Length - 1;
        if (freedom < 1)
            return null;

        // Gram and Schmidt's method, from the constant on.
        List<double[]> basis = [Spans.Filled(outcome.Length, 1 / Math.Sqrt(outcome.Length))];
        double[]? Residual(double[] values)
        {
            double[] left = values.Ranks();
            basis.ForEach(unit => Spans.AddScaled(left, -Spans.WeightedSum(unit, left), unit));
            double length = Math.Sqrt(Spans.WeightedSum(left, left));
            return length > 1e-9 * Math.Pow(left.Length, 1.5) ? Array.ConvertAll(left, value => value / length) : null;
        }

        foreach (double[] other in inputs.Where((_, k) => k != input))
            basis.AddRange(Residual(other) is { } unit ? [unit] : []);
        if ((Residual(inputs[input]), Residual(outcome)) is not ({ } x, { } y))
            return null;

        double r = Math.Clamp(Spans.WeightedSum(x, y), -1, 1);
        return (r, Math.Abs(r) == 1 ? 0 : 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(r) * Math.Sqrt(freedom / (1 - r * r))));
    }
}
