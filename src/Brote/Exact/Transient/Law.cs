using System.Numerics;
using System.Runtime.CompilerServices;
using Brote.Exact.States;

namespace Brote.Exact.Transient;

/// <summary>The probability of each state of a space, and what can be read from it.</summary>
internal sealed class Law
{
    private readonly Dictionary<(Tally, bool), double[]> indicators = [];

    public Law(RateTable rates, IEnumerable<(int[] Point, double Chance)> masses)
    {
        Support = new Support(Generator = new Generator(rates));
        (Mass, Next) = (Support.NewVector(), Support.NewVector());
        foreach ((int[] point, double chance) in masses)
            Mass.AsSpan()[Space.Find(point)] += chance;
        Support.Trim(Mass, 0);
    }

    public Generator Generator { get; }

    public Support Support { get; }

    public RateTable Rates => Generator.Rates;

    public StateSpace Space => Rates.Space;

    public ArraySegment<double> Mass { get; private set; }

    /// <summary>Where a step leaves its result, until that is accepted.</summary>
    public ArraySegment<double> Next { get; private set; }

    /// <summary>The states that have mass.</summary>
    public IEnumerable<(int[] Point, double Chance)> Masses => Enumerable.Range(0, Space.Count).Where(state => Mass[state] > 0).Select(state => (Space.Point(state), Mass[state]));

    public void Accept() => (Mass, Next) = (Next, Mass);

    /// <summary>1 in the states where a tally is 0, or else in those where it is not.</summary>
    public double[] Where(Tally tally, bool isZero)
    {
        if (indicators.TryGetValue((tally, isZero), out double[]? marks))
            return marks;

        Space.Read(Space.Chain.Axes[tally], 0, marks = new double[Mass.Count]);
        foreach (ref double mark in marks.AsSpan())
            mark = (mark == 0) == isZero ? 1 : 0;
        return indicators[(tally, isZero)] = marks;
    }

    /// <summary>The chance that a tally is 0, or else that it is not.</summary>
    public double Chance(Tally tally, bool isZero) => Math.Min(1, Support.Sum(Mass, Where(tally, isZero)));

    /// <summary>Each tally's mean and standard deviation. Runs of states are merged by Chan's rule, in which nothing large cancels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Means, double[] Deviations) Moments(Tally[] tallies)
    {
        (Reading[] readings, double[] means, double[] squares, double total) = (Array.ConvertAll(tallies, tally => Space.Chain.Axes[tally]), new double[tallies.Length], new double[tallies.Length], 0);
        for (int rank = 0; rank < Space.Rows; rank++)
        {
            ReadOnlySpan<double> masses = Mass.AsSpan(Space.Row(rank, out ReadOnlySpan<int> corner, out ulong states), BitOperations.PopCount(states));
            (double weight, double centre, double spread, ulong lanes) = (0, 0, 0, states);
            foreach (double mass in masses)
                (weight, centre, lanes) = (weight + mass, centre + mass * BitOperations.TrailingZeroCount(lanes), lanes & (lanes - 1));
            if (weight == 0)
                continue;

            (centre, total) = (centre / weight, total + weight);
            for (int k = 0; k < masses.Length; k++, states &= states - 1)
                spread += masses[k] * (BitOperations.TrailingZeroCount(states) - centre) * (BitOperations.TrailingZeroCount(states) - centre);
            for (int k = 0; k < readings.Length; k++)
            {
                double slope = readings[k].Factors[^1], away = readings[k].At(corner) + slope * centre - means[k];
                means[k] += away * (weight / total);
                squares[k] += slope * slope * spread + away * away * weight * ((total - weight) / total);
            }
        }

        return (Array.ConvertAll(means, mean => Math.Max(0, mean)), Array.ConvertAll(squares, sum => Math.Sqrt(sum / total)));
    }

    /// <summary>The joint law of some tallies, in the order of their values. Those that have no mass are left out.</summary>
    public List<(long[] Counts, double Chance)> Joint(Tally[] tallies)
    {
        // Each state's counts become the digits of one number.
        (int[] held, var digits) = ([.. Support.Blocks.SelectMany(block => Enumerable.Range(block * Generator.Block, Generator.Block)).Where(state => Mass[state] > 0)], new (long Low, long Range)[tallies.Length]);
        var keys = new UInt128[held.Length];
        for (int k = 0; k < tallies.Length; k++)
        {
            double[] all = Space.Read(tallies[k]);
            long[] counts = Array.ConvertAll(held, state => (long)all[state]);
            digits[k] = (counts.Min(), counts.Max() - counts.Min() + 1);
            for (int i = 0; i < keys.Length; i++)
                keys[i] = checked(keys[i] * (ulong)digits[k].Range + (ulong)(counts[i] - digits[k].Low));
        }

        Dictionary<UInt128, double> chances = [];
        for (int i = 0; i < keys.Length; i++)
            chances[keys[i]] = chances.GetValueOrDefault(keys[i]) + Mass[held[i]];

        long[] Counts(UInt128 key)
        {
            long[] counts = new long[digits.Length];
            for (int k = digits.Length - 1; k >= 0; key /= (ulong)digits[k--].Range)
                counts[k] = digits[k].Low + (long)(key % (ulong)digits[k].Range);
            return counts;
        }

        return [.. chances.Keys.Order().Select(key => (Counts(key), Math.Min(1, chances[key])))];
    }
}
