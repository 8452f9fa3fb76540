using Brote.Errors;
using Brote.Exact.States;
using Brote.Simulation.Stochastic;

namespace Brote.Exact.Transient;

/// <summary>For rates that hold still: p(t) = Σ w_k (1 + Q/Λ)^k p(0), with Λ at least every rate of leaving in the support.</summary>
/// <remarks>
/// The weights are Poisson in continuous time, and binomial for the discrete-time chain, whose idle steps so cost nothing.
/// Every term is positive and every short cut only loses mass, so 1 − Σ p is the whole error but for rounding.
/// </remarks>
internal sealed class Uniformisation(Law law) : IStepper
{
    /// <summary>More jumps in a stretch waste less on the weights' tail; fewer let Λ and the support follow the mass.</summary>
    private const double JumpsInStretch = 800, MostJumps = 1e11;

    private const double Epsilon = 1.0 / (1L << 53), MostNeglected = 1e-14;

    private readonly ArraySegment<double>[] powers = [law.Support.NewVector(), law.Support.NewVector()];
    private double margin = 1.5;

    /// <summary>A state with less mass is not followed. It starts far too low, and rises while little is lost.</summary>
    private double least = 1e-20;

    private Events Events => law.Space.Chain.Horizon.Events;

    public Stretch Advance(int epoch, double from, double to, double allowance, double[] watched)
    {
        // The discrete-time chain takes smooth rates at the start of each step.
        double step = Events.StepIn(epoch), steps = step == 0 ? 0 : Math.Round((to - from) / step);
        if (Events.ChangesInTime && steps > 1)
            (steps, to) = (1, from + (to - from) / steps);
        law.Rates.Load(epoch, from);

        double before = law.Support.Sum(law.Mass);
        law.Support.Trim(law.Mass, least);
        for (double first = law.Support.Fastest, room = margin; ; room = 1.2)
        {
            if (LongestStep.IsTooLong(step, law.Support.Fastest))
                throw LongestStep.Refusal(Events.Grid!, law.Support.Fastest, 1, ", and later states may allow less");

            double rate = Math.Max(law.Support.Fastest, Math.Min(Math.Min(room * law.Support.Fastest, law.Rates.Fastest), 1 / step));
            if (rate * (to - from) > MostJumps)
                throw new ComputationException(Code.SolverFailed, Events.Dynamics.Model.Draft.Origin, $"at time {Wording.Number(from)} events come at {Wording.Number(rate)} a day, too fast to follow to the next output time; look for growth without bound, or a rate in the wrong unit");

            double parts = Math.Max(1, Math.Ceiling(rate * (to - from) / JumpsInStretch)), taken = Math.Ceiling(steps / parts), length = step == 0 ? (to - from) / parts : taken * step;
            double[] weights = step == 0 ? Weights(rate * length, k => rate * length / (k + 1))
                : rate * step >= 1 ? [.. new double[(int)taken], 1]
                : Weights(Math.Min(taken, (taken + 1) * rate * step), k => (taken - k) / (k + 1) * (rate * step / (1 - rate * step)));
            if (Sum(weights, rate, Math.Min(1e-12, allowance * length / 2), watched) is { } result)
            {
                double lost = before - law.Support.Sum(law.Next), rounding = result.Products * (law.Rates.Jumps + 3) * Epsilon;
                least = Math.Clamp(least * (lost > 2 * allowance * length + rounding ? 0.1 : lost < allowance * length ? 4 : 1), 1e-24, Math.Min(MostNeglected, Math.Max(1e-20, allowance * length / 100)));
                margin = Math.Clamp(first == 0 ? 1 : 1.02 * law.Support.Fastest / first, 1.02, 1.5);
                return new Stretch(parts == 1 || taken == steps && step > 0 ? to : from + length, rounding,
                    rate == 0 && watched.Length > 0 ? length * law.Support.Sum(law.Mass, watched) : result.Dwell);
            }
        }
    }

    /// <summary>A law on 0, 1, 2 … from its mode and the ratio of each chance to the one before.</summary>
    private static double[] Weights(double mode, Func<int, double> ratio)
    {
        List<double> weights = [.. new double[(int)mode], 1];
        for (int k = weights.Count - 2; k >= 0 && weights[k + 1] > 1e-25; k--)
            weights[k] = weights[k + 1] / ratio(k);
        while (weights[^1] > 1e-25)
            weights.Add(weights[^1] * ratio(weights.Count - 1));

        double sum = weights.Sum();
        return [.. weights.Select(weight => weight / sum)];
    }

    /// <returns>Null if the mass came to a state that is left faster than <paramref name="rate"/>.</returns>
    private (int Products, double Dwell)? Sum(double[] weights, double rate, double cut, double[] watched)
    {
        double[] beyond = new double[weights.Length];
        for (int k = weights.Length - 2; k >= 0; k--)
            beyond[k] = beyond[k + 1] + weights[k + 1];

        (Support support, ArraySegment<double> power, double dwell, double head, int products) = (law.Support, law.Mass, 0, weights[0], 0);
        int last = Array.FindIndex(beyond, tail => tail <= cut / 2);

        // The powers are added to the sum two at a time, to spare the memory, and those with next to no weight not at all.
        support.Combine(law.Next, [], 1, [last % 2 == 0 ? weights[0] : 0], [law.Mass]);
        for (; products < last; products++)
        {
            law.Space.Chain.Horizon.Options.CancellationToken.ThrowIfCancellationRequested();
            support.Spread(power, least / beyond[products]);
            if (support.Fastest > rate)
                return null;

            dwell += watched.Length == 0 ? 0 : support.Sum(power, watched) * beyond[products] / rate;
            head += weights[products + 1];
            law.Generator.Apply(support.Blocks, power, powers[products % 2], rate, 1 / rate, head > cut / 2 && (last - products) % 2 == 1 ? law.Next : default, (weights[products], weights[products + 1]));
            power = powers[products % 2];
        }

        return (products, dwell);
    }
}
