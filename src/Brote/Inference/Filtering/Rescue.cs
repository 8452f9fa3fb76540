using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Brings back an ensemble in which infection has all but died out where the counts show that it has not.</summary>
/// <remarks>
/// A run of zeros drives every member down by orders of magnitude, and an update moves members only by about their own
/// spread. So where a count is far above all that they expect, each member's infected are first multiplied by its own
/// factor, from 1 to what would meet the count. Those people come from the largest compartment that can be infected.
/// </remarks>
internal sealed class Rescue(Members members, ulong seed)
{
    /// <summary>The ensemble is lost if a count is this many times its mean, and this many of the deviations that a count of that mean would have.</summary>
    private const double Times = 5, Deviations = 3;

    /// <summary>The most that is taken of a source.</summary>
    private const double MostShare = 0.05;

    /// <returns>True if any member was changed.</returns>
    public bool Apply(Sample sample, (double[] Means, double[] Spreads)[] read)
    {
        ObservedSeries series = members.Model.Draft.Observations[sample.Series];
        int[] lost = [.. Enumerable.Range(0, read.Length).Where(k => IsLost(series, sample.Counts[k].Value, read[k].Means, read[k].Spreads))];
        if (lost.Length == 0)
            return false;

        Action restore = members.Remember();
        double[] shares = new Draws(~seed, BitConverter.DoubleToInt64Bits(members.Time)).Strata(members.Count, atMiddles: true);
        foreach (int k in lost)
        {
            double gap = sample.Counts[k].Value / read[k].Means.Average();
            foreach (int cell in members.Model.Cells.Select(sample.Counts[k].Patch, -1))
                Multiply(cell, Array.ConvertAll(shares, share => double.Lerp(1, gap, share * share)));
        }

        // A series such as the recovered does not follow the infected at once, and would set this off again and again.
        (double[] Means, double[] Spreads)[] after = members.Read(sample);
        bool hasHelped = Array.TrueForAll(lost, k => after[k].Means.Sum() > 1.5 * read[k].Means.Sum());
        if (!hasHelped)
            restore();
        return hasHelped;
    }

    private static bool IsLost(ObservedSeries series, double count, double[] means, double[] spreads)
    {
        double mean = Spans.Sum(means) / means.Length;
        return mean > 1e-200 && count > Times * mean
            && count - mean > Deviations * Math.Sqrt(Math.Pow(Quantiles.Moments(means).Sd, 2) + (series.IsPlain ? double.IsInteger(count) ? mean : 0 : Likelihood.Variance(series.Noise, mean, spreads.Average())));
    }

    private void Multiply(int cell, double[] factors)
    {
        Structure structure = members.Model.Structure;
        double[][] rows = [.. Enumerable.Range(0, members.Rows).Select(_ => new double[members.Count])];
        for (int row = 0; row < rows.Length; row++)
            members.Exchange(row, cell, rows[row], write: false);

        Flow[] infections = Array.FindAll(structure.Flows, flow => structure.CarriesInfection(flow.Target) && flow.Source >= 0 && !structure.CarriesInfection(flow.Source));
        int[] infected = [.. Enumerable.Range(0, structure.IsInfected.Length).Where(structure.CarriesInfection)];
        int[] sources = Array.ConvertAll(infected, k => infections.Select(flow => flow.Source).Where(source => members.Families.Any(family => family.Contains(source) && family.Contains(k)))
            .OrderByDescending(source => rows[source].Sum()).FirstOrDefault(-1));
        for (int member = 0; member < factors.Length; member++)
        {
            double rise = infected.Zip(sources).Where(pair => pair.Second >= 0 && rows[pair.First][member] > 0)
                .Select(pair => MostShare * rows[pair.Second][member] / (infected.Length * rows[pair.First][member])).Append(factors[member] - 1).Min();
            foreach ((int k, int source) in infected.Zip(sources))
            {
                if (source >= 0)
                    rows[source][member] -= rise * rows[k][member];
                rows[k][member] *= 1 + rise;
            }

            for (int row = structure.Compartments.Length; row < rows.Length; row++)
                rows[row][member] *= structure.Flows[members.CountedFlow(row)] is var flow && (structure.CarriesInfection(flow.Source) || structure.CarriesInfection(flow.Target)) ? 1 + rise : 1;
        }

        for (int row = 0; row < rows.Length; row++)
            members.Exchange(row, cell, rows[row], write: true);
    }
}
