using System.Runtime.CompilerServices;
using Brote.Errors;
using Brote.Numerics;

namespace Brote.Simulation.Stochastic;

/// <summary>Statistics over runs, each laid out as a run is. One run has no deviations.</summary>
internal sealed record Statistics(double[] Means, double[]? Deviations, double[] Levels, double[][] Quantiles);

/// <summary>Makes a job's runs and reduces them to means, standard deviations and exact quantiles.</summary>
/// <remarks>Quantiles need every run's value. When those do not fit, the same runs are made again for each part of the output.</remarks>
internal static class Summarizer
{
    private const int MostValuesKept = 48_000_000;

    /// <summary>Points are gathered a cache line at a time from the rows of runs.</summary>
    private const int Tile = 8;

    public static double[] UsualLevels => [0.025, 0.25, 0.5, 0.75, 0.975];

    public static void CheckLevels(double[] levels, Place place, Problems problems)
    {
        for (int k = 0; k < levels.Length; k++)
        {
            if (levels[k] is not (>= 0 and <= 1))
                problems.Add(Code.ValueOutOfRange, place, $"the quantile {Wording.Number(levels[k])} is not from 0 to 1; write 95 % as 0.95");
            else if (Array.IndexOf(levels, levels[k]) < k)
                problems.Add(Code.ValueOutOfRange, place, $"the quantile {Wording.Number(levels[k])} is given twice; keep one");
        }
    }

    public static Statistics Run(EnsembleJob job, double[] levels, int mostValuesKept = MostValuesKept)
    {
        var problems = new Problems();
        CheckLevels(levels, new Place("quantiles"), problems);
        problems.ThrowIfErrors();

        int points = job.Layout.RunLength, runs = job.Runs, atOnce = levels.Length == 0 ? 0 : Math.Clamp(mostValuesKept / runs, 1, points);
        job.Passes = atOnce == 0 ? 1 : (points - 1) / atOnce + 1;
        if (job.Passes > 1)
        {
            job.Options.Warn?.Invoke(new Diagnostic(Code.QuantilesInPasses, job.Layout.Origin,
                $"exact quantiles of {(long)points * runs:#,0} values do not fit in memory, so the runs are made {job.Passes:#,0} times over; --quantiles none, --total or a longer output step is faster"));
        }

        double[] kept = GC.AllocateUninitializedArray<double>(atOnce * runs);
        double[][] quantiles = [.. levels.Select(_ => new double[points])];
        IMoments[] moments = NewMoments(job);
        for (int pass = 0; pass < job.Passes; pass++)
        {
            int first = pass * atOnce, count = Math.Min(atOnce, points - first);
            job.Run(0, runs, (worker, run, values) =>
            {
                if (first == 0)
                    moments[worker].Add(values);
                values.Slice(first, count).CopyTo(kept.AsSpan(run * count));
            });
            if (count > 0)
                job.OnEachThread(worker => FindQuantiles(job, worker, kept, first, count, levels, quantiles));
        }

        return OfSums(Total(moments.Select(own => own.Sums())), job.CountsWholePeople, runs) with { Levels = levels, Quantiles = quantiles };
    }

    /// <summary>The exact sums of some of a job's runs.</summary>
    public static Int128[] Sums(EnsembleJob job, int first, int last)
    {
        IMoments[] moments = NewMoments(job);
        job.Run(first, last, (worker, _, values) => moments[worker].Add(values));
        return Total(moments.Select(own => own.Sums()));
    }

    public static Int128[] Total(IEnumerable<Int128[]> parts) => parts.Aggregate((total, part) =>
    {
        for (int i = 0; i < total.Length; i++)
            total[i] += part[i];
        return total;
    });

    /// <summary>A summary with no quantiles.</summary>
    public static Statistics OfSums(Int128[] sums, bool areWhole, int runs)
    {
        (double[] means, double[] deviations) = areWhole ? Moments.Combine(sums, runs) : RealMoments.Combine(sums, runs);
        return new Statistics(means, runs > 1 ? deviations : null, [], []);
    }

    private static IMoments[] NewMoments(EnsembleJob job) =>
        [.. Enumerable.Range(0, job.Workers).Select(_ => job.CountsWholePeople ? (IMoments)new Moments(job.Layout.RunLength) : new RealMoments(job.Layout.RunLength))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindQuantiles(EnsembleJob job, int worker, double[] kept, int firstPoint, int points, double[] levels, double[][] quantiles)
    {
        int runs = job.Runs;
        double[] columns = new double[worker * Tile < points ? Math.Min(Tile, points) * runs : 0];
        for (int first = worker * Tile; first < points; first += job.Workers * Tile)
        {
            int width = Math.Min(Tile, points - first);
            for (int run = 0; run < runs; run++)
            {
                for (int k = 0; k < width; k++)
                    columns[k * runs + run] = kept[run * points + first + k];
            }

            for (int k = 0; k < width; k++)
            {
                job.ThrowIfStopped();
                Span<double> sorted = columns.AsSpan(k * runs, runs);
                Quantiles.Sort(sorted);
                for (int level = 0; level < levels.Length; level++)
                    quantiles[level][firstPoint + first + k] = Quantiles.OfSorted(sorted, levels[level]);
            }
        }
    }
}
