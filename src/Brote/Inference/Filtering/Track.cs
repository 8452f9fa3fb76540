using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>The counts of one series in one patch that have been seen so far, and what they say without a model.</summary>
internal sealed class Track(ObservedSeries series, bool inPeople)
{
    private const int BaselinePaths = 1000;

    /// <summary>The weight of the newest count in the size of the noise, which in an epidemic rises and falls with the counts.</summary>
    private const double Recency = 0.15;

    private double squares, weights;
    private bool isWhole = inPeople;

    public List<Count> Counts { get; } = [];

    /// <summary>For a series with no <c>sd</c>: that of each count about the line through its two neighbours, or a tenth of the last count until there are three. Whole counts add their rounding.</summary>
    public double Sd => Math.Sqrt((weights > 0 ? squares / weights : 0) + Math.Pow((weights > 0 ? 1e-4 : 0.1) * Counts[^1].Value, 2) + (isWhole ? 1.0 / 12 : 0));

    public void Add(Count count)
    {
        Counts.Add(count);
        isWhole &= double.IsInteger(count.Value);
        if (Counts is [.., var a, var b, var c] && (b.To - a.To) / (c.To - a.To) is var share)
        {
            double square = Math.Pow(b.Value - double.Lerp(a.Value, c.Value, share), 2) / (1 + share * share + (1 - share) * (1 - share));
            (squares, weights) = ((1 - Recency) * squares + square, (1 - Recency) * weights + 1);
        }
    }

    /// <summary>The baseline's quantiles at some later times: the last value, plus a random walk whose steps are the past changes with either sign.</summary>
    /// <remarks>A change over a longer or shorter gap than usual is scaled as a random walk's would be. The draws are the same whatever the seed.</remarks>
    public IEnumerable<double[]> Baseline(IEnumerable<double> times)
    {
        double[] changes = [.. Counts.Zip(Counts.Skip(1), (before, after) => (after.Value - before.Value) * Math.Sqrt(series.Spacing / (after.To - before.To))).SelectMany(change => new[] { change, -change }).DefaultIfEmpty().Order()];
        (double[] walks, int steps) = (new double[BaselinePaths], 0);
        foreach (double time in times)
        {
            double wanted = (time - Counts[^1].To) / series.Spacing;
            for (; steps < Math.Max(1, Math.Round(wanted)); steps++)
                Spans.AddScaled(walks, 1, Array.ConvertAll(new Draws(0, steps).Strata(BaselinePaths, atMiddles: true), share => changes[(int)(share * changes.Length)]));

            double[] sorted = [.. walks, .. walks.Select(walk => -walk)];
            Array.Sort(sorted);
            yield return [.. Forecast.Levels.Select(level => Math.Max(series.AllowsNegative ? double.NegativeInfinity : 0, Counts[^1].Value + Math.Sqrt(wanted / steps) * Quantiles.OfSorted(sorted, level)))];
        }
    }
}
