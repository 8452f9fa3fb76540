using Brote.Numerics;
using MathNet.Numerics.Distributions;

namespace Brote.Tests.Numerics;

public class SamplerTests
{
    private const int Draws = 400_000;

    private static readonly double[] Keys = [.. Enumerable.Range(0, Draws).Select(k => BitConverter.UInt64BitsToDouble(CounterRandom.Branch(1, k)))];

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(5, 0.9)]
    [InlineData(27, 0.5)]
    [InlineData(28, 0.5)]
    [InlineData(40, 0.6)]
    [InlineData(1000, 0.01399)]
    [InlineData(1000, 0.01401)]
    [InlineData(1000, 0.9995)]
    [InlineData(1e6, 0.3)]
    [InlineData(1e12, 1e-15)]
    [InlineData(1e12, 3e-12)]
    [InlineData(1e12, 2e-11)]
    [InlineData(1e12, 0.5)]
    [InlineData(1e12, 1 - 1e-10)]
    [InlineData(Samplers.Endless, 0.7 / Samplers.Endless)]
    [InlineData(Samplers.Endless, 14.5 / Samplers.Endless)]
    [InlineData(Samplers.Endless, 1e9 / Samplers.Endless)]
    public void Binomial_and_poisson_draws_fit_their_exact_laws(double trials, double chance)
    {
        // Each probability from its neighbour's, outwards from the mode, which needs no factorial.
        double mode = Math.Floor((trials + 1) * chance), reach = Math.Ceiling(7 * Math.Sqrt(trials * chance * (1 - chance))) + 12, first = Math.Max(0, mode - reach);
        double[] weights = new double[(int)(Math.Min(trials, mode + reach) - first) + 1];
        weights[0] = 1;
        for (int k = 1; k < weights.Length; k++)
            weights[k] = weights[k - 1] * (trials - first - k + 1) / (first + k) * chance / (1 - chance);
        double sum = weights.Sum();
        Law.Fits(Binomials(8, Spans.Filled(Draws, trials), Spans.Filled(Draws, chance)), weights.Select((weight, k) => (first + k, weight / sum)));
    }

    [Fact]
    public void Certain_outcomes_are_exact() => Assert.Equal([0, 0, 0, 7, 1e12, 0, 0, 1], Binomials(8, [0, 0, 7, 7, 1e12, 1e12, 0, 1], [0.3, 1, 0, 1, 1, 0, 0, 1]));

    [Fact]
    public void A_lane_draws_the_same_at_every_width_whatever_is_beside_it()
    {
        double[] trials = [.. Spans.Irregular(4000).Select(x => Math.Floor(Math.Pow(10, 6 * (x - 0.5))))], chances = [.. Spans.Irregular(4000).Select((x, k) => k * 0.37 % 1 * (x - 0.5))];
        double[] draws = Binomials(8, trials, chances);
        Assert.Equal(draws, Binomials(4, trials, chances));
        Assert.Equal(draws.Select((k, lane) => lane % 3 == 0 ? k : 0), Binomials(2, [.. trials.Select((n, lane) => lane % 3 == 0 ? n : 0)], chances));
    }

    [Fact]
    public void Normal_draws_fit_their_law_and_differ_by_label()
    {
        double[] first = new double[Draws], second = new double[Draws];
        Samplers.OfWidth(8).Normal(Keys, 1, first);
        Samplers.OfWidth(2).Normal(Keys, 2, second);
        IEnumerable<(double, double)> law = Enumerable.Range(-300, 600).Select(k => ((double)k, Normal.CDF(0, 40, k + 1) - Normal.CDF(0, 40, k)));
        Law.Fits([.. first.Select(z => Math.Floor(40 * z))], law);
        Law.Fits([.. first.Zip(second, (a, b) => Math.Floor(40 * (a + b) / Math.Sqrt(2)))], law);
    }

    private static double[] Binomials(int width, double[] trials, double[] chances)
    {
        double[] draws = new double[trials.Length];
        Samplers.OfWidth(width).Binomial(trials, chances, Keys, 7, draws);
        return draws;
    }
}
